import type { ByteReader } from '../../base/byte-reader.js';
import type { ByteWriter } from '../../base/byte-writer.js';
import { checkedInteger, checkedList, checkedOctets, checkedRecord } from '../../base/encode-checks.js';
import { EncodeError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';

/** The layout of a parameter's value. */
interface Format<T> {
  read(reader: ByteReader, field: string): T;
  write(writer: ByteWriter, value: unknown, path: string): void;
}

interface Parameter<T> {
  readonly tag: number;
  readonly format: Format<T>;
  /** It may occur several times, and its value is the list of them. */
  readonly repeats?: true;
}

type Table = Readonly<Record<string, Parameter<unknown>>>;

/** A parameter that the table lacks, or a second one of a kind that occurs once. */
export interface UnknownParameter {
  tag: number;
  value: Buffer;
}

type Values<T extends Table> = {
  -readonly [Name in keyof T]?: T[Name] extends Parameter<infer V>
    ? T[Name]['repeats'] extends true
      ? V[]
      : V
    : never;
} & { unknown?: UnknownParameter[] };

/** An integer in `size` octets, after `reserved` octets of zero. */
const integer = (size: number, reserved = 0): Format<number> => ({
  read: (reader, field) => reader.buffer.readUIntBE(reader.skip(reserved + size, field) + reserved, size),
  write(writer, value, path) {
    const checked = checkedInteger(value, 256 ** size - 1, path);
    const at = writer.reserve(reserved + size);
    writer.buffer.writeUIntBE(checked, at, reserved + size);
  },
});
const [u8, u16, u24, u32] = [integer(1), integer(2), integer(3), integer(4)];

const octets: Format<Buffer> = {
  read: (reader, field) => reader.bytes(reader.remaining, field),
  write: (writer, value, path) => writer.bytes(checkedOctets(value, path)),
};

const text: Format<string> = {
  read: (reader, field) => octets.read(reader, field).toString(),
  write(writer, value, path) {
    if (typeof value !== 'string') throw new EncodeError('must be text', path);
    writer.bytes(Buffer.from(value));
  },
};

const listOf = <T>(item: Format<T>): Format<T[]> => ({
  read(reader, field) {
    const items = [];
    while (reader.remaining > 0) items.push(item.read(reader, field));
    return items;
  },
  write: (writer, value, path) => checkedList(value, path).forEach((v, i) => item.write(writer, v, `${path}[${i}]`)),
});

function record<T extends object>(formats: { [Name in keyof T]: Format<T[Name]> }): Format<T> {
  const fields = Object.entries<Format<unknown>>(formats);
  return {
    read: (reader, field) =>
      Object.fromEntries(fields.map(([name, format]) => [name, format.read(reader, `${field}.${name}`)])) as T,
    write(writer, value, path) {
      for (const [name, format] of fields) format.write(writer, checkedRecord(value, path)[name], `${path}.${name}`);
    },
  };
}

/** A 32-bit code, shown by its name when it has one. */
function named<Name extends string>(codes: Readonly<Record<Name, number>>): Format<Name | number> {
  const names = new Map(Object.entries<number>(codes).map(([name, code]) => [code, name as Name]));
  return {
    read(reader, field) {
      const code = reader.u32(field);
      return names.get(code) ?? code;
    },
    write(writer, value, path) {
      if (typeof value !== 'string') return u32.write(writer, value, path);
      if (Object.hasOwn(codes, value)) return writer.u32(codes[value as Name]);
      throw new EncodeError(`'${value}' is not known. ${suggest(value, names.values())}`, path);
    },
  };
}

function writeParameter(writer: ByteWriter, { tag, format }: Parameter<unknown>, value: unknown, path: string): void {
  const start = writer.reserve(4);
  format.write(writer, value, path);
  const length = writer.length - start;
  if (length > 0xffff) throw new EncodeError(`is ${length} octets long, and 65535 is the most`, path);
  writer.setU16(start, tag);
  writer.setU16(start + 2, length);
  for (let padding = -length & 3; padding > 0; padding--) writer.u8(0);
}

/** Tagged parameters (RFC 4666 §3.2). The order of the value's keys is their order on the wire. */
function group<T extends Table>(table: T): Format<Values<T>> {
  const byName = new Map(Object.entries(table));
  const byTag = new Map([...byName].map(([name, parameter]) => [parameter.tag, { name, ...parameter }]));
  return {
    read(reader, field) {
      const values: Record<string, unknown> = {};
      const append = (name: string, value: unknown): number => ((values[name] ??= []) as unknown[]).push(value);
      const prefix = field && `${field}.`;
      while (reader.remaining > 0) {
        const tag = reader.u16(`${prefix}tag`);
        const known = byTag.get(tag);
        const path = prefix + (known?.name ?? 'unknown');
        const length = reader.u16(path);
        if (length < 4) reader.fail(path, `has a length of ${length}, less than its own header`, reader.offset - 2);
        const body = reader.section(length - 4, path);
        if (known?.repeats) append(known.name, known.format.read(body, path));
        else if (known && !(known.name in values)) values[known.name] = known.format.read(body, path);
        else append('unknown', { tag, value: octets.read(body, path) });
        if (body.remaining > 0) body.fail(path, `has ${body.remaining} octets too many`);
        // The last parameter's padding may be left out (§3.1.4).
        reader.skip(Math.min(-length & 3, reader.remaining), path);
      }
      return values as Values<T>;
    },
    write(writer, values, parent) {
      for (const [name, value] of Object.entries(checkedRecord(values, parent))) {
        if (value === undefined) continue;
        const path = `${parent}.${name}`;
        const known = byName.get(name);
        if (known) {
          for (const one of known.repeats ? checkedList(value, path) : [value])
            writeParameter(writer, known, one, path);
        } else if (name === 'unknown') {
          for (const one of checkedList(value, path).map((item) => checkedRecord(item, path))) {
            writeParameter(writer, { tag: checkedInteger(one.tag, 0xffff, path), format: octets }, one.value, path);
          }
        } else {
          throw new EncodeError(`is not a parameter. ${suggest(name, byName.keys())}`, path);
        }
      }
    },
  };
}

const TRAFFIC_MODES = { override: 1, loadshare: 2, broadcast: 3 } as const;
export type TrafficMode = keyof typeof TRAFFIC_MODES;

/** §3.8.1. */
const ERROR_CODES = {
  invalidVersion: 0x01,
  unsupportedMessageClass: 0x03,
  unsupportedMessageType: 0x04,
  unsupportedTrafficMode: 0x05,
  unexpectedMessage: 0x06,
  protocolError: 0x07,
  invalidStreamIdentifier: 0x09,
  refusedManagementBlocking: 0x0d,
  aspIdentifierRequired: 0x0e,
  invalidAspIdentifier: 0x0f,
  invalidParameterValue: 0x11,
  parameterFieldError: 0x12,
  unexpectedParameter: 0x13,
  destinationStatusUnknown: 0x14,
  invalidNetworkAppearance: 0x15,
  missingParameter: 0x16,
  invalidRoutingContext: 0x19,
  noConfiguredAsForAsp: 0x1a,
} as const;
export type ErrorCode = keyof typeof ERROR_CODES;

/** §3.8.2: the status type in the upper half, the status information in the lower. */
const STATUSES = {
  asInactive: 0x1_0002,
  asActive: 0x1_0003,
  asPending: 0x1_0004,
  insufficientAspResources: 0x2_0001,
  alternateAspActive: 0x2_0002,
  aspFailure: 0x2_0003,
} as const;
export type Status = keyof typeof STATUSES;

/** §3.6.2, in the order of their codes. */
export const REGISTRATION_STATUSES = [
  'registered',
  'unknown',
  'invalidDpc',
  'invalidNetworkAppearance',
  'invalidRoutingKey',
  'permissionDenied',
  'cannotSupportUniqueRouting',
  'notProvisioned',
  'insufficientResources',
  'unsupportedParameter',
  'unsupportedTrafficMode',
  'changeRefused',
  'alreadyRegistered',
] as const;

/** §3.6.4, likewise. */
export const DEREGISTRATION_STATUSES = [
  'deregistered',
  'unknown',
  'invalidRoutingContext',
  'permissionDenied',
  'notRegistered',
  'aspActive',
] as const;

const maskedPointCode = record({ mask: u8, pointCode: u24 });
const routingContext = { tag: 0x0006, format: listOf(u32) };
const trafficMode = { tag: 0x000b, format: named(TRAFFIC_MODES) };
const networkAppearance = { tag: 0x0200, format: u32 };
const localRoutingKeyId = { tag: 0x020a, format: u32 };

const routingKey = group({
  localRoutingKeyId,
  routingContext,
  trafficMode,
  destinationPointCode: { tag: 0x020b, format: maskedPointCode },
  networkAppearance,
  serviceIndicators: { tag: 0x020c, format: listOf(u8) },
  originatingPointCodes: { tag: 0x020e, format: listOf(maskedPointCode) },
});
const registrationResult = group({
  localRoutingKeyId,
  registrationStatus: { tag: 0x0212, format: u32 },
  routingContext,
});
const deregistrationResult = group({ routingContext, deregistrationStatus: { tag: 0x0213, format: u32 } });

export const PARAMETERS = {
  infoString: { tag: 0x0004, format: text },
  routingContext,
  diagnosticInformation: { tag: 0x0007, format: octets },
  heartbeatData: { tag: 0x0009, format: octets },
  trafficMode,
  errorCode: { tag: 0x000c, format: named(ERROR_CODES) },
  status: { tag: 0x000d, format: named(STATUSES) },
  aspIdentifier: { tag: 0x0011, format: u32 },
  affectedPointCodes: { tag: 0x0012, format: listOf(maskedPointCode) },
  correlationId: { tag: 0x0013, format: u32 },
  networkAppearance,
  userCause: { tag: 0x0204, format: record({ cause: u16, user: u16 }) },
  congestionLevel: { tag: 0x0205, format: integer(1, 3) },
  concernedDestination: { tag: 0x0206, format: integer(3, 1) },
  routingKeys: { tag: 0x0207, format: routingKey, repeats: true },
  registrationResults: { tag: 0x0208, format: registrationResult, repeats: true },
  deregistrationResults: { tag: 0x0209, format: deregistrationResult, repeats: true },
  protocolData: { tag: 0x0210, format: record({ opc: u32, dpc: u32, si: u8, ni: u8, mp: u8, sls: u8, data: octets }) },
} as const satisfies Table;

export type M3uaParameters = Values<typeof PARAMETERS>;

export const parameterList: Format<M3uaParameters> = group(PARAMETERS);
