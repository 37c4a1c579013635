import { isUtf8 } from 'node:buffer';
import { boundsCheck, describe, fail, wrongType } from '../fault.js';
import type { DefinitionOf, StringType } from '../schema.js';
import type { Code } from './code.js';
import type { BerReader } from './reader.js';
import { universalTag } from './shape.js';

const OCTET_STRING = universalTag('octetString');

const FORBIDDEN: Record<StringType, RegExp> = {
  UTF8String: /\p{Surrogate}/u,
  NumericString: /[^0-9 ]/,
  PrintableString: /[^A-Za-z0-9 '()+,\-./:=?]/,
  IA5String: /[\x80-\uffff]/,
  VisibleString: /[^ -~]/,
  GraphicString: /[\u0100-\uffff]/,
  GeneralString: /[\u0100-\uffff]/,
  ObjectDescriptor: /[\u0100-\uffff]/,
  BMPString: /(?!)/,
};

/** X.690 8.23 tags the parts of a character string as OCTET STRING. Some encoders repeat the string's own tag. */
function readOctets(reader: BerReader, ownTag: number): Buffer {
  return reader.constructed
    ? Buffer.concat(reader.segments(OCTET_STRING, ownTag))
    : reader.view(reader.start, reader.end);
}

export function octetStringCode({ size }: DefinitionOf<'octetString'>): Code {
  const check = boundsCheck('size', size);
  return {
    decode(reader) {
      const at = reader.at;
      const octets = readOctets(reader, OCTET_STRING);
      check(octets.length, at);
      return octets;
    },
    encode(writer, value) {
      if (!(value instanceof Uint8Array)) wrongType('a Buffer', value);
      check(value.length);
      writer.bytes(value);
    },
  };
}

export function stringCode({ type, size, alphabet }: DefinitionOf<'string'>): Code {
  const checkSize = boundsCheck('size', size);
  const ownTag = universalTag(type);
  const permitted = alphabet === undefined ? undefined : new Set(alphabet);

  function check(text: string, offset?: number): void {
    const wrong = FORBIDDEN[type].exec(text)?.[0] ?? (permitted && [...text].find((one) => !permitted.has(one)));
    if (wrong !== undefined) fail(`the character ${describe(wrong)} is not allowed in this ${type}`, offset);
    if (size) checkSize(type === 'UTF8String' ? [...text].length : text.length, offset);
  }

  function textOf(octets: Buffer, offset: number): string {
    if (type === 'UTF8String') return isUtf8(octets) ? octets.toString() : fail('the text is not UTF-8', offset);
    if (type !== 'BMPString') return octets.toString('latin1');
    if (octets.length % 2) fail('a BMPString has two octets a character', offset);
    return Buffer.from(octets).swap16().toString('utf16le');
  }

  return {
    decode(reader) {
      const at = reader.at;
      const text = textOf(readOctets(reader, ownTag), at);
      check(text, at);
      return text;
    },
    encode(writer, value) {
      if (typeof value !== 'string') wrongType('a string', value);
      check(value);
      if (type === 'BMPString') writer.bytes(Buffer.from(value, 'utf16le').swap16());
      else writer.bytes(Buffer.from(value, type === 'UTF8String' ? 'utf8' : 'latin1'));
    },
  };
}
