import { ByteReader } from '../../base/byte-reader.js';
import { checkedInteger, checkedList, checkedOctets, checkedRecord } from '../../base/encode-checks.js';
import { EncodeError } from '../../base/errors.js';
import type { Variant } from '../mtp/point-code.js';
import { addressOctets, readAddress } from './address-cache.js';
import { addressPart, assemble, assembleLong, dataPart, longPointer } from './parts.js';
import type { SccpAddress } from './service.js';

/** Q.713 §4. A service message has a return cause for its class. An extended one has hops and an optional part. */
export const MESSAGES = {
  UDT: { code: 0x09, service: false, extended: false, long: false },
  UDTS: { code: 0x0a, service: true, extended: false, long: false },
  XUDT: { code: 0x11, service: false, extended: true, long: false },
  XUDTS: { code: 0x12, service: true, extended: true, long: false },
  LUDT: { code: 0x13, service: false, extended: true, long: true },
  LUDTS: { code: 0x14, service: true, extended: true, long: true },
} as const;

export type SccpType = keyof typeof MESSAGES;

/** The bit of the protocol class octet that asks for the message back on error (§3.6). */
export const RETURN_ON_ERROR = 0x80;
export const MAX_HOPS = 15;

/** The causes of §3.12 that this stack gives. */
export const RETURN_CAUSES = {
  noTranslationForNature: 0,
  noTranslationForAddress: 1,
  subsystemFailure: 3,
  unequippedUser: 4,
  mtpFailure: 5,
  networkCongestion: 6,
  errorInMessageTransport: 8,
  errorInLocalProcessing: 9,
  cannotReassemble: 10,
  sccpFailure: 11,
  hopCounterViolation: 12,
  segmentationNotSupported: 13,
  segmentationFailure: 14,
} as const;

export type ReturnCause = keyof typeof RETURN_CAUSES;

const NOTHING = Buffer.alloc(0);
const END_OF_OPTIONAL = 0x00;
const SEGMENTATION = 0x10;
const IMPORTANCE = 0x12;

/** §3.17. */
export interface Segmentation {
  first: boolean;
  /** Whether the user asked for class 1; segments themselves always travel in class 1. */
  inSequence: boolean;
  remaining: number;
  localReference: number;
}

/** A connectionless message. Octets are views of the decoded buffer. */
export interface SccpMessage {
  type: SccpType;
  /** UDT, XUDT and LUDT. */
  protocolClass?: number;
  returnOnError?: boolean;
  /** Service messages. */
  returnCause?: number;
  /** This and what follows `data`: all but UDT and UDTS. */
  hopCounter?: number;
  called: SccpAddress;
  calling: SccpAddress;
  data: Buffer;
  segmentation?: Segmentation;
  importance?: number;
  unknown?: { tag: number; value: Buffer }[];
}

type Head = Omit<SccpMessage, 'called' | 'calling' | 'data'>;

const TYPES = new Map<number, SccpType>(Object.entries(MESSAGES).map(([name, { code }]) => [code, name as SccpType]));

export function isConnectionless(code: number): boolean {
  return TYPES.has(code);
}

/** Reads a connectionless message, or throws `DecodeError`. */
export function decodeSccp(bytes: Buffer, variant: Variant = 'itu'): SccpMessage {
  const reader: ByteReader = new ByteReader(bytes, 'sccp');
  const code = reader.u8('type');
  const type = TYPES.get(code);
  if (!type) reader.fail('type', `is 0x${code.toString(16)}, which is no SCCP message that is known here`, 0);
  const { service, extended, long } = MESSAGES[type];
  const head: Head = { type };
  if (service) {
    head.returnCause = reader.u8('returnCause');
  } else {
    const octet = reader.u8('protocolClass');
    head.protocolClass = octet & 0x0f;
    if (head.protocolClass > 1) reader.fail('protocolClass', `is ${head.protocolClass}, not 0 or 1`, 1);
    head.returnOnError = (octet & RETURN_ON_ERROR) !== 0;
  }
  if (extended) head.hopCounter = reader.u8('hopCounter');
  if (long) return readLongParts(reader, head, variant);
  const pointerAt = reader.skip(3, 'pointers');
  const message: SccpMessage = Object.assign(head, {
    called: addressPart(bytes, pointerAt, 'sccp.called', variant),
    calling: addressPart(bytes, pointerAt + 1, 'sccp.calling', variant),
    data: dataPart(bytes, pointerAt + 2),
  });
  const optionalPointer = extended ? reader.u8('optional') : 0;
  if (optionalPointer > 0) {
    reader.skip(optionalPointer - 1, 'optional');
    readOptional(reader, message);
  }
  return message;
}

function readLongParts(reader: ByteReader, head: Head, variant: Variant): SccpMessage {
  const bytes = reader.buffer;
  const pointerAt = reader.skip(8, 'pointers');
  const part = (index: number, field: string): ByteReader => {
    const at = longPointer(bytes, pointerAt + 2 * index);
    if (at < reader.offset || at > bytes.length) reader.fail(field, 'its pointer leads nowhere', pointerAt + 2 * index);
    return new ByteReader(bytes, 'sccp', at, bytes.length);
  };
  const address = (index: number, field: string): SccpAddress => {
    const from = part(index, field);
    return readAddress(bytes, from.skip(from.u8(field), field), from.offset, `sccp.${field}`, variant);
  };
  const data = part(2, 'data');
  const message: SccpMessage = Object.assign(head, {
    called: address(0, 'called'),
    calling: address(1, 'calling'),
    data: data.bytes(data.u16le('data'), 'data'),
  });
  if (longPointer(bytes, pointerAt + 6)) readOptional(part(3, 'optional'), message);
  return message;
}

function readOptional(reader: ByteReader, message: SccpMessage): void {
  while (reader.remaining > 0) {
    const tag = reader.u8('optional');
    if (tag === END_OF_OPTIONAL) return;
    const body = reader.section(reader.u8('optional'), 'optional');
    if (tag === SEGMENTATION) {
      const at = body.skip(4, 'segmentation');
      const flags = body.buffer[at]!;
      message.segmentation = {
        first: (flags & 0x80) !== 0,
        inSequence: (flags & 0x40) !== 0,
        remaining: flags & 0x0f,
        localReference: body.buffer.readUIntLE(at + 1, 3),
      };
    } else if (tag === IMPORTANCE) {
      message.importance = body.u8('importance') & 0x07;
    } else {
      (message.unknown ??= []).push({ tag, value: body.bytes(body.remaining, 'optional') });
    }
  }
}

/** Throws `EncodeError`. Octets may be given as hex. */
export function encodeSccp(message: SccpMessage, variant: Variant = 'itu'): Buffer {
  const { type } = checkedRecord(message, 'sccp');
  if (typeof type !== 'string' || !Object.hasOwn(MESSAGES, type)) {
    throw new EncodeError(
      'must be UDT, UDTS, XUDT, XUDTS, LUDT, LUDTS or a connection-oriented type, such as CR',
      'sccp.type',
    );
  }
  const { code, service, extended, long } = MESSAGES[message.type];
  const optional = optionalPart(message);
  if (!extended && optional.length > 0) throw new EncodeError(`a ${type} has no optional part; use X${type}`, 'sccp');
  const called = addressOctets(message.called, 'sccp.called', variant);
  const calling = addressOctets(message.calling, 'sccp.calling', variant);
  const data = checkedOctets(message.data, 'sccp.data');
  const bytes = long
    ? assembleLong(called, calling, data, optional)
    : assemble(extended ? 3 : 2, called, calling, data, extended ? optional : undefined);
  bytes[0] = code;
  bytes[1] = service
    ? checkedInteger(message.returnCause, 255, 'sccp.returnCause')
    : checkedInteger(message.protocolClass ?? 0, 1, 'sccp.protocolClass') |
      (message.returnOnError ? RETURN_ON_ERROR : 0);
  if (extended) bytes[2] = checkedInteger(message.hopCounter ?? MAX_HOPS, 255, 'sccp.hopCounter');
  return bytes;
}

/** With its end mark; empty when there is nothing to say. */
export function optionalPart({ segmentation, importance, unknown }: SccpMessage): Buffer {
  if (segmentation === undefined && importance === undefined && unknown === undefined) return NOTHING;
  const octets: number[] = [];
  if (segmentation !== undefined) {
    const { first, inSequence, remaining, localReference } = checkedRecord(segmentation, 'sccp.segmentation');
    const flags = (first ? 0x80 : 0) | (inSequence ? 0x40 : 0);
    const reference = checkedInteger(localReference, 0xffffff, 'sccp.segmentation.localReference');
    octets.push(SEGMENTATION, 4, flags | checkedInteger(remaining, 15, 'sccp.segmentation.remaining'));
    octets.push(reference & 0xff, (reference >> 8) & 0xff, reference >> 16);
  }
  if (importance !== undefined) octets.push(IMPORTANCE, 1, checkedInteger(importance, 7, 'sccp.importance'));
  for (const parameter of checkedList(unknown ?? [], 'sccp.unknown')) {
    const { tag, value } = checkedRecord(parameter, 'sccp.unknown');
    const bytes = checkedOctets(value, 'sccp.unknown.value');
    if (tag === END_OF_OPTIONAL) throw new EncodeError('must not be 0, which ends the part', 'sccp.unknown.tag');
    octets.push(checkedInteger(tag, 255, 'sccp.unknown.tag'), checkedInteger(bytes.length, 255, 'sccp.unknown.length'));
    octets.push(...bytes);
  }
  if (octets.length > 0) octets.push(END_OF_OPTIONAL);
  return Buffer.from(octets);
}
