import { copyBytes } from '../../base/byte-writer.js';
import { DecodeError, EncodeError } from '../../base/errors.js';
import type { Variant } from '../mtp/point-code.js';
import { readAddress, type AddressOctets } from './address-cache.js';
import type { SccpAddress } from './service.js';
import { MAX_DATA } from './settings.js';

// Every connectionless message has the same three variable parts behind pointers (Q.713 §1.4): called, calling, data.

/** Follows a pointer to a part that lies within the message, and gives the offset of the part's length octet. */
function partAt(bytes: Buffer, pointerAt: number, path: string): number {
  if (pointerAt >= bytes.length) throw new DecodeError('the message ends before its pointer', path, pointerAt);
  const at = pointerAt + bytes[pointerAt]!;
  if (at === pointerAt || at >= bytes.length) throw new DecodeError('its pointer leads nowhere', path, pointerAt);
  const left = bytes.length - at - 1;
  if (bytes[at]! > left) throw new DecodeError(`needs ${bytes[at]} octets, ${left} are left`, path, at);
  return at;
}

export function addressPart(bytes: Buffer, pointerAt: number, path: string, variant: Variant): SccpAddress {
  const at = partAt(bytes, pointerAt, path);
  return readAddress(bytes, at + 1, at + 1 + bytes[at]!, path, variant);
}

export function dataPart(bytes: Buffer, pointerAt: number): Buffer {
  const at = partAt(bytes, pointerAt, 'sccp.data');
  return bytes.subarray(at + 1, at + 1 + bytes[at]!);
}

/**
 * Makes a message whose first pointer is at `pointerAt`, and leaves the octets before that to the caller.
 * `optional` is the whole optional part, for a type that has a pointer to one.
 */
export function assemble(
  pointerAt: number,
  called: AddressOctets,
  calling: AddressOctets,
  data: Uint8Array,
  optional: Uint8Array | undefined,
): Buffer {
  const calledAt = pointerAt + (optional ? 4 : 3);
  const callingAt = calledAt + 1 + called.length;
  const dataAt = callingAt + 1 + calling.length;
  const optionalAt = dataAt + 1 + data.length;
  const optionalPointer = optional?.length ? optionalAt - pointerAt - 3 : 0;
  if (data.length > 255) throw new EncodeError(`is ${data.length} octets long, and 255 is the most`, 'sccp.data');
  if (dataAt - pointerAt - 2 > 255 || optionalPointer > 255) {
    throw new EncodeError('the addresses and data are too long for one-octet pointers', 'sccp');
  }
  const bytes = Buffer.allocUnsafe(optionalAt + (optional?.length ?? 0));
  bytes[pointerAt] = calledAt - pointerAt;
  bytes[pointerAt + 1] = callingAt - pointerAt - 1;
  bytes[pointerAt + 2] = dataAt - pointerAt - 2;
  putAddress(bytes, calledAt, called);
  putAddress(bytes, callingAt, calling);
  bytes[dataAt] = data.length;
  copyBytes(data, 0, data.length, bytes, dataAt + 1);
  if (optional) {
    bytes[pointerAt + 3] = optionalPointer;
    bytes.set(optional, optionalAt);
  }
  return bytes;
}

/** Where a two-octet pointer leads, or 0. It counts from its second octet (Q.713 §2.3). */
export function longPointer(bytes: Buffer, pointerAt: number): number {
  const pointer = bytes.readUInt16LE(pointerAt);
  return pointer && pointerAt + 1 + pointer;
}

/** As `assemble`, for LUDT and LUDTS, whose pointers and data length have two octets. */
export function assembleLong(
  called: AddressOctets,
  calling: AddressOctets,
  data: Uint8Array,
  optional: Uint8Array,
): Buffer {
  const calledAt = 11;
  const callingAt = calledAt + 1 + called.length;
  const dataAt = callingAt + 1 + calling.length;
  const optionalAt = dataAt + 2 + data.length;
  if (data.length > MAX_DATA)
    throw new EncodeError(`is ${data.length} octets long, and ${MAX_DATA} is the most`, 'sccp.data');
  const bytes = Buffer.alloc(optionalAt + optional.length);
  for (const [index, at] of [calledAt, callingAt, dataAt, optional.length && optionalAt].entries()) {
    if (at) bytes.writeUInt16LE(at - 4 - 2 * index, 3 + 2 * index);
  }
  putAddress(bytes, calledAt, called);
  putAddress(bytes, callingAt, calling);
  bytes.writeUInt16LE(data.length, dataAt);
  bytes.set(data, dataAt + 2);
  bytes.set(optional, optionalAt);
  return bytes;
}

function putAddress(bytes: Buffer, at: number, octets: AddressOctets): void {
  bytes[at] = octets.length;
  for (let i = 0; i < octets.length; i++) bytes[at + 1 + i] = octets.charCodeAt(i);
}
