import { ByteReader } from '../../base/byte-reader.js';
import { checkedInteger, checkedList, checkedOctets, checkedRecord } from '../../base/encode-checks.js';
import { EncodeError } from '../../base/errors.js';
import type { Variant } from '../mtp/point-code.js';
import { addressOctets, readAddress } from './address-cache.js';
import type { SccpAddress } from './service.js';

/** The numbers of Q.713 §3, by their length in octets. They are little-endian. */
const NUMBERS = {
  destinationReference: 3,
  sourceReference: 3,
  protocolClass: 1,
  /** Bit 1 says that more data follows. */
  segmenting: 1,
  /** P(S) in bits 2 to 8, the more-data bit in bit 9, and P(R) in bits 10 to 16. */
  sequencing: 2,
  /** P(R), in bits 2 to 8. */
  receiveSequence: 1,
  credit: 1,
  releaseCause: 1,
  resetCause: 1,
  errorCause: 1,
  refusalCause: 1,
  hopCounter: 1,
  importance: 1,
} as const;

type NumberName = keyof typeof NUMBERS;
const TAGS = { called: 0x03, calling: 0x04, credit: 0x09, data: 0x0f, hopCounter: 0x11, importance: 0x12 } as const;
type Name = NumberName | keyof typeof TAGS;

interface Layout {
  readonly code: number;
  readonly fixed: readonly NumberName[];
  readonly variable?: 'called' | 'data';
  readonly optional?: readonly (keyof typeof TAGS)[];
}

const [TO, FROM] = ['destinationReference', 'sourceReference'] as const;

/** Q.713 §4. */
export const CONNECTION_MESSAGES = {
  CR: {
    code: 0x01,
    fixed: [FROM, 'protocolClass'],
    variable: 'called',
    optional: ['credit', 'calling', 'data', 'hopCounter', 'importance'],
  },
  CC: { code: 0x02, fixed: [TO, FROM, 'protocolClass'], optional: ['credit', 'called', 'data', 'importance'] },
  CREF: { code: 0x03, fixed: [TO, 'refusalCause'], optional: ['called', 'data', 'importance'] },
  RLSD: { code: 0x04, fixed: [TO, FROM, 'releaseCause'], optional: ['data', 'importance'] },
  RLC: { code: 0x05, fixed: [TO, FROM] },
  DT1: { code: 0x06, fixed: [TO, 'segmenting'], variable: 'data' },
  DT2: { code: 0x07, fixed: [TO, 'sequencing'], variable: 'data' },
  AK: { code: 0x08, fixed: [TO, 'receiveSequence', 'credit'] },
  ED: { code: 0x0b, fixed: [TO], variable: 'data' },
  EA: { code: 0x0c, fixed: [TO] },
  RSR: { code: 0x0d, fixed: [TO, FROM, 'resetCause'] },
  RSC: { code: 0x0e, fixed: [TO, FROM] },
  ERR: { code: 0x0f, fixed: [TO, 'errorCause'] },
  IT: { code: 0x10, fixed: [TO, FROM, 'protocolClass', 'sequencing', 'credit'] },
} as const satisfies Record<string, Layout>;

export type ConnectionType = keyof typeof CONNECTION_MESSAGES;

/** A connection-oriented message. Octets are views of the decoded buffer. */
export interface ConnectionMessage extends Partial<Record<NumberName, number>> {
  type: ConnectionType;
  called?: SccpAddress;
  calling?: SccpAddress;
  data?: Buffer;
  unknown?: { tag: number; value: Buffer }[];
}

const TYPES = new Map<number | undefined, ConnectionType>(
  Object.entries(CONNECTION_MESSAGES).map(([name, { code }]) => [code, name as ConnectionType]),
);

export function isConnectionOriented(code: number | undefined): boolean {
  return TYPES.has(code);
}

/** Throws `DecodeError`. */
export function decodeConnection(bytes: Buffer, variant: Variant = 'itu'): ConnectionMessage {
  const reader: ByteReader = new ByteReader(bytes, 'sccp');
  const type = TYPES.get(reader.u8('type'));
  if (!type) reader.fail('type', 'is not connection-oriented', 0);
  const { fixed, variable, optional }: Layout = CONNECTION_MESSAGES[type];
  const message: ConnectionMessage = { type };
  const read = (name: Name, from: ByteReader): void => {
    if (name === 'data') message.data = from.bytes(from.remaining, name);
    else if (name === 'called' || name === 'calling') {
      message[name] = readAddress(bytes, from.offset, from.end, `sccp.${name}`, variant);
    } else message[name] = bytes.readUIntLE(from.skip(NUMBERS[name], name), NUMBERS[name]);
  };
  const follow = (field: string): ByteReader | undefined => {
    const [at, pointer] = [reader.offset, reader.u8(field)];
    if (at + pointer > bytes.length) reader.fail(field, 'its pointer leads nowhere', at);
    return pointer > 0 ? new ByteReader(bytes, 'sccp', at + pointer, bytes.length) : undefined;
  };

  for (const name of fixed) read(name, reader);
  if (variable) {
    const part = follow(variable) ?? reader.fail(variable, 'its pointer leads nowhere');
    read(variable, part.section(part.u8(variable), variable));
  }
  const rest = optional && follow('optional');
  while (rest?.remaining) {
    const tag = rest.u8('optional');
    if (tag === 0) break;
    const body = rest.section(rest.u8('optional'), 'optional');
    const name = optional!.find((one) => TAGS[one] === tag);
    if (name) read(name, body);
    else (message.unknown ??= []).push({ tag, value: body.bytes(body.remaining, 'optional') });
  }
  return message;
}

/** Throws `EncodeError`. Octets may be given as hex. */
export function encodeConnection(message: ConnectionMessage, variant: Variant = 'itu'): Buffer {
  const { code, fixed, variable, optional }: Layout = CONNECTION_MESSAGES[message.type];
  const octetsOf = (name: Name): Iterable<number> => {
    const path = `sccp.${name}`;
    if (name === 'data') return checkedOctets(message.data, path);
    if (name === 'called' || name === 'calling')
      return Buffer.from(addressOctets(message[name]!, path, variant), 'latin1');
    const value = checkedInteger(message[name], 256 ** NUMBERS[name] - 1, path);
    return [value & 0xff, (value >> 8) & 0xff, value >> 16].slice(0, NUMBERS[name]);
  };
  const known: readonly unknown[] = [...fixed, variable, ...(optional ?? []), optional && 'unknown'];
  for (const name of [...Object.keys(NUMBERS), ...Object.keys(TAGS), 'unknown'] as Name[]) {
    if (message[name] !== undefined && !known.includes(name)) {
      throw new EncodeError(`a ${message.type} has no such parameter`, `sccp.${name}`);
    }
  }

  const part = variable ? withLength(octetsOf(variable), variable) : [];
  const rest = (optional ?? [])
    .filter((name) => message[name] !== undefined)
    .flatMap((name) => [TAGS[name], ...withLength(octetsOf(name), name)]);
  for (const parameter of checkedList(message.unknown ?? [], 'sccp.unknown')) {
    const { tag, value } = checkedRecord(parameter, 'sccp.unknown');
    if (tag === 0) throw new EncodeError('must not be 0, which ends the part', 'sccp.unknown.tag');
    rest.push(checkedInteger(tag, 255, 'sccp.unknown.tag'));
    rest.push(...withLength(checkedOctets(value, 'sccp.unknown.value'), 'unknown.value'));
  }
  if (rest.length > 0) rest.push(0);
  const pointers: number[] = variable ? [optional ? 2 : 1] : [];
  if (optional) pointers.push(rest.length && checkedInteger(1 + part.length, 255, 'sccp.optional'));
  return Buffer.from([code, ...fixed.flatMap((name) => [...octetsOf(name)]), ...pointers, ...part, ...rest]);
}

function withLength(value: Iterable<number>, field: string): number[] {
  const octets = [...value];
  if (octets.length > 255)
    throw new EncodeError(`is ${octets.length} octets long, and 255 is the most`, `sccp.${field}`);
  return [octets.length, ...octets];
}
