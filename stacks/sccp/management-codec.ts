import { ByteReader } from '../../base/byte-reader.js';
import { checkedInteger, checkedRecord } from '../../base/encode-checks.js';
import { EncodeError } from '../../base/errors.js';
import { MAX_POINT_CODES, type Variant } from '../mtp/point-code.js';

/** The format identifiers of Q.713 §5.1.1. The last three are ANSI's. */
export const MANAGEMENT_MESSAGES = { SSA: 1, SSP: 2, SST: 3, SOR: 4, SOG: 5, SSC: 6, SBR: 0xfd, SNR: 0xfe, SRT: 0xff };

export type ManagementType = keyof typeof MANAGEMENT_MESSAGES;

/** SCMG: what is said or asked of the subsystem `ssn` at `pointCode`. */
export interface ManagementMessage {
  type: ManagementType;
  ssn: number;
  pointCode: number;
  multiplicity?: number;
  /** SSC only. */
  congestionLevel?: number;
}

const TYPES = new Map(Object.entries(MANAGEMENT_MESSAGES).map(([name, code]) => [code, name as ManagementType]));
const pointCodeLength = (variant: Variant): number => (variant === 'ansi' ? 3 : 2);

/** Throws `DecodeError`. */
export function decodeManagement(bytes: Buffer, variant: Variant = 'itu'): ManagementMessage {
  const reader: ByteReader = new ByteReader(bytes, 'sccp.management');
  const type = TYPES.get(reader.u8('type'));
  if (!type) reader.fail('type', `is ${bytes[0]}, which is no management message`, 0);
  const length = pointCodeLength(variant);
  const message: ManagementMessage = {
    type,
    ssn: reader.u8('ssn'),
    pointCode: bytes.readUIntLE(reader.skip(length, 'pointCode'), length) & MAX_POINT_CODES[variant],
    multiplicity: reader.u8('multiplicity') & 0x03,
  };
  if (type === 'SSC') message.congestionLevel = reader.u8('congestionLevel') & 0x0f;
  return message;
}

/** Throws `EncodeError`. */
export function encodeManagement(message: ManagementMessage, variant: Variant = 'itu'): Buffer {
  const path = 'sccp.management';
  const { type, ssn, pointCode, multiplicity = 0, congestionLevel } = checkedRecord(message, path);
  if (typeof type !== 'string' || !Object.hasOwn(MANAGEMENT_MESSAGES, type)) {
    throw new EncodeError(`must be one of ${Object.keys(MANAGEMENT_MESSAGES).join(', ')}`, `${path}.type`);
  }
  const code = checkedInteger(pointCode, MAX_POINT_CODES[variant], `${path}.pointCode`);
  return Buffer.of(
    MANAGEMENT_MESSAGES[message.type],
    checkedInteger(ssn, 255, `${path}.ssn`),
    ...[code & 0xff, (code >> 8) & 0xff, code >> 16].slice(0, pointCodeLength(variant)),
    checkedInteger(multiplicity, 3, `${path}.multiplicity`),
    ...(type === 'SSC' ? [checkedInteger(congestionLevel, 15, `${path}.congestionLevel`)] : []),
  );
}
