import { boundsCheck, describe, fail, wrongType } from '../fault.js';
import type { DefinitionOf } from '../schema.js';
import type { Code } from './code.js';
import type { BerReader } from './reader.js';
import type { BerWriter } from './writer.js';

export const booleanCode: Code = {
  decode(reader) {
    if (reader.primitive() !== 1) fail('a BOOLEAN has one octet', reader.at);
    return reader.bytes[reader.start] !== 0;
  },
  encode(writer, value) {
    if (typeof value !== 'boolean') wrongType('true or false', value);
    writer.u8(value ? 0xff : 0);
  },
};

export const nullCode: Code = {
  decode(reader) {
    if (reader.primitive() !== 0) fail('a NULL has no contents', reader.at);
    return null;
  },
  encode(_writer, value) {
    if (value !== null) wrongType('null', value);
  },
};

function readInteger(reader: BerReader): number {
  const length = reader.primitive();
  if (length === 0) fail('an integer has at least one octet', reader.at);
  const { bytes, start, end } = reader;
  let value = (bytes[start]! << 24) >> 24;
  for (let at = start + 1; at < end; at++) value = value * 256 + bytes[at]!;
  if (length > 6 && !Number.isSafeInteger(value)) fail('the integer does not fit in 53 bits', reader.at);
  return value;
}

function writeInteger(writer: BerWriter, value: number): void {
  for (; value > 127 || value < -128; value = Math.floor(value / 256)) writer.u8(value & 0xff);
  writer.u8(value & 0xff);
}

export function integerCode({ range }: DefinitionOf<'integer'>): Code {
  const check = boundsCheck('value', range);
  return {
    decode(reader) {
      const value = readInteger(reader);
      check(value, reader.at);
      return value;
    },
    encode(writer, value) {
      if (!Number.isSafeInteger(value)) wrongType('an integer', value);
      check(value as number);
      writeInteger(writer, value as number);
    },
  };
}

export function enumeratedCode({ values, marker }: DefinitionOf<'enumerated'>): Code {
  const numbers = new Map<unknown, number>(Object.entries(values));
  const names = new Map(Object.entries(values).map(([name, number]) => [number, name]));
  const extensible = marker !== undefined;
  const refuse = (value: unknown, offset?: number): never =>
    fail(`${describe(value)} is not one of ${Object.keys(values).join(', ')}`, offset);
  return {
    decode(reader) {
      const number = readInteger(reader);
      return names.get(number) ?? (extensible ? number : refuse(number, reader.at));
    },
    encode(writer, value) {
      const unknown = extensible && Number.isSafeInteger(value);
      writeInteger(writer, unknown ? (value as number) : (numbers.get(value) ?? refuse(value)));
    },
  };
}
