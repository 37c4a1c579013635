import { ByteReader } from '../../base/byte-reader.js';
import { ByteWriter } from '../../base/byte-writer.js';
import { checkedInteger, checkedRecord } from '../../base/encode-checks.js';
import { EncodeError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import type { Framing } from '../transport/framing.js';
import { parameterList, type M3uaParameters } from './parameters.js';

export const VERSION = 1;
export const HEADER_LENGTH = 8;

/** On TCP, messages follow each other with only the common header's length to part them. */
export const M3UA_FRAMING: Framing = {
  headerLength: HEADER_LENGTH,
  maxLength: 65_536,
  alignment: 4,
  lengthOf: (buffer, at) => buffer.readUInt32BE(at + 4),
};

type Row = readonly [messageClass: number, messageType: number, mandatory?: keyof M3uaParameters, ...more: Mandatory];
type Mandatory = (keyof M3uaParameters)[];

/** RFC 4666 §3.1.2. */
export const MESSAGES = {
  ERR: [0, 0, 'errorCode'],
  NTFY: [0, 1, 'status'],
  DATA: [1, 1, 'protocolData'],
  DUNA: [2, 1, 'affectedPointCodes'],
  DAVA: [2, 2, 'affectedPointCodes'],
  DAUD: [2, 3, 'affectedPointCodes'],
  SCON: [2, 4, 'affectedPointCodes'],
  DUPU: [2, 5, 'affectedPointCodes', 'userCause'],
  DRST: [2, 6, 'affectedPointCodes'],
  ASPUP: [3, 1],
  ASPDN: [3, 2],
  BEAT: [3, 3],
  ASPUP_ACK: [3, 4],
  ASPDN_ACK: [3, 5],
  BEAT_ACK: [3, 6],
  ASPAC: [4, 1],
  ASPIA: [4, 2],
  ASPAC_ACK: [4, 3],
  ASPIA_ACK: [4, 4],
  REG_REQ: [9, 1, 'routingKeys'],
  REG_RSP: [9, 2, 'registrationResults'],
  DEREG_REQ: [9, 3, 'routingContext'],
  DEREG_RSP: [9, 4, 'deregistrationResults'],
} as const satisfies Record<string, Row>;

export type M3uaType = keyof typeof MESSAGES;

/** A message: its type, and its parameters in wire order. Octets are views of the decoded buffer. */
export interface M3uaMessage extends M3uaParameters {
  /** The class and type codes stand for a type that RFC 4666 does not name. */
  type: M3uaType | { messageClass: number; messageType: number };
}

const TYPES = new Map(Object.entries(MESSAGES).map(([name, row]) => [(row[0] << 8) | row[1], name as M3uaType]));

export function typeOf(messageClass: number, messageType: number): M3uaType | undefined {
  return TYPES.get((messageClass << 8) | messageType);
}

/** Reads one whole message, or throws `DecodeError`. Whether it is complete is for `missingParameter` to say. */
export function decodeM3ua(bytes: Buffer): M3uaMessage {
  const reader = new ByteReader(bytes, 'm3ua');
  const version = reader.u8('version');
  if (version !== VERSION) reader.fail('version', `is ${version}, not ${VERSION}`, 0);
  reader.skip(1, 'reserved');
  const messageClass = reader.u8('messageClass');
  const messageType = reader.u8('messageType');
  const length = reader.u32('length');
  if (length < HEADER_LENGTH || bytes.length < length || bytes.length > length + (-length & 3)) {
    reader.fail('length', `is ${length}, but the message has ${bytes.length} octets`, 4);
  }
  const type = typeOf(messageClass, messageType) ?? { messageClass, messageType };
  return { type, ...parameterList.read(reader, '') };
}

/** Throws `EncodeError`. Octets may be given as hex. */
export function encodeM3ua(message: M3uaMessage): Buffer {
  const { type, ...parameters } = checkedRecord(message, 'm3ua');
  const writer = new ByteWriter(64);
  writer.u16(VERSION << 8);
  writer.u16(codeOf(type));
  writer.reserve(4);
  parameterList.write(writer, parameters, 'm3ua');
  writer.setU32(4, writer.length);
  return writer.take();
}

/** The answer to a sound BEAT. Its parameters go back octet for octet (§3.5.6), which decoded text would not. */
export function beatAck(beat: Buffer): Buffer {
  const ack = Buffer.concat([beat], (beat.length + 3) & ~3);
  ack[1] = 0;
  ack[3] = MESSAGES.BEAT_ACK[1];
  ack.writeUInt32BE(ack.length, 4);
  return ack;
}

/** The first mandatory parameter that a message of this type lacks, or has as an empty list. */
export function missingParameter(type: M3uaType, parameters: M3uaParameters): string | undefined {
  return (MESSAGES[type].slice(2) as Mandatory).find((name) => {
    const value = parameters[name];
    return value === undefined || (Array.isArray(value) && value.length === 0);
  });
}

function codeOf(type: unknown): number {
  const path = 'm3ua.type';
  if (typeof type === 'object') {
    const { messageClass, messageType } = checkedRecord(type, path);
    return (checkedInteger(messageClass, 255, path) << 8) | checkedInteger(messageType, 255, path);
  }
  const name = typeof type === 'string' ? type : '';
  if (!Object.hasOwn(MESSAGES, name)) {
    throw new EncodeError(`'${name}' is not a message type. ${suggest(name, TYPES.values())}`, path);
  }
  const [messageClass, messageType] = MESSAGES[name as M3uaType];
  return (messageClass << 8) | messageType;
}
