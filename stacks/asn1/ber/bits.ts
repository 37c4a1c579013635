import { boundsCheck, describe, fail, wrongType } from '../fault.js';
import { MAX_NAMED_BITS } from '../limits.js';
import type { Bounds, DefinitionOf, Numbering } from '../schema.js';
import type { Code } from './code.js';
import type { BerReader } from './reader.js';
import { universalTag } from './shape.js';
import type { BerWriter } from './writer.js';

const BIT_STRING = universalTag('bitString');
const OCTET_TEXTS = Array.from({ length: 256 }, (_, octet) => octet.toString(2).padStart(8, '0'));

function partText(bytes: Buffer, start: number, end: number, last: boolean, offset: number): string {
  const unused = bytes[start]!;
  if (start === end || unused > 7 || (unused > 0 && (!last || end - start === 1))) {
    fail('the count of unused bits is wrong', offset);
  }
  let text = '';
  for (let at = start + 1; at < end - 1; at++) text += OCTET_TEXTS[bytes[at]!]!;
  return end - start > 1 ? text + OCTET_TEXTS[bytes[end - 1]!]!.slice(0, 8 - unused) : text;
}

function readBits(reader: BerReader): string {
  const at = reader.at;
  if (!reader.constructed) return partText(reader.bytes, reader.start, reader.end, true, at);
  const parts = reader.segments(BIT_STRING, BIT_STRING);
  return parts.map((part, index) => partText(part, 0, part.length, index === parts.length - 1, at)).join('');
}

/** Writes `count` clear bits, and gives the offset of their first octet. */
function writeClearBits(writer: BerWriter, count: number): number {
  for (let written = 0; written < count; written += 8) writer.u8(0);
  writer.u8(-count & 7);
  return writer.buffer.length - writer.length + 1;
}

function setBit(writer: BerWriter, start: number, bit: number): void {
  writer.buffer[start + (bit >> 3)]! |= 0x80 >> (bit & 7);
}

function plainBitsCode(size: Bounds | undefined): Code {
  const check = boundsCheck('size', size);
  return {
    decode(reader) {
      const at = reader.at;
      const bits = readBits(reader);
      check(bits.length, at);
      return bits;
    },
    encode(writer, value) {
      if (typeof value !== 'string' || /[^01]/.test(value)) wrongType('bits such as "0110"', value);
      check(value.length);
      const start = writeClearBits(writer, value.length);
      for (let bit = 0; bit < value.length; bit++) if (value[bit] === '1') setBit(writer, start, bit);
    },
  };
}

/** Trailing clear bits mean nothing where bits have names (X.680 22.7), so only set bits can break the size. */
function namedBitsCode(size: Bounds | undefined, numbering: Numbering): Code {
  const numbers = new Map<unknown, number>(Object.entries(numbering));
  const names = new Map(Object.entries(numbering).map(([name, bit]) => [bit, name]));
  const least = size?.min ?? 0;
  const most = Math.min(size && !size.extensible ? size.max : Infinity, MAX_NAMED_BITS);

  function bitOf(item: unknown): number {
    const bit = numbers.get(item) ?? item;
    if (typeof bit === 'number' && Number.isInteger(bit) && bit >= 0 && bit < most) return bit;
    fail(`${describe(item)} is not one of ${Object.keys(numbering).join(', ')}, or a bit number below ${most}`);
  }

  return {
    decode(reader) {
      const at = reader.at;
      const bits = readBits(reader);
      const set: (string | number)[] = [];
      for (let bit = 0; bit < bits.length; bit++) {
        if (bits[bit] !== '1') continue;
        if (bit >= most) fail(`bit ${bit} is set, but the size is at most ${most}`, at);
        set.push(names.get(bit) ?? bit);
      }
      // Some peers and tools do tell lengths apart, so a value encodes as it came.
      const usual = bits.length === Math.max(least, bits.lastIndexOf('1') + 1) || bits.length > MAX_NAMED_BITS;
      return usual ? set : Object.defineProperty(set, 'bitLength', { value: bits.length });
    },
    encode(writer, value) {
      if (!Array.isArray(value)) wrongType('an array of bit names', value);
      let count = (value as { bitLength?: number }).bitLength ?? least;
      for (const item of value) count = Math.max(count, bitOf(item) + 1);
      const start = writeClearBits(writer, count);
      for (const item of value) setBit(writer, start, bitOf(item));
    },
  };
}

export function bitStringCode({ size, names }: DefinitionOf<'bitString'>): Code {
  return names ? namedBitsCode(size, names) : plainBitsCode(size);
}
