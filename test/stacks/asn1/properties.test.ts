import { expect, test } from '@jest/globals';
import * as asn1js from 'asn1js';
import fc from 'fast-check';
import { DecodeError, EncodeError } from '../../../base/errors.js';
import { berCodec } from '../../../stacks/asn1/index.js';
import { berTree } from '../../../stacks/asn1/tree.js';
import { blockOf } from './asn1js-model.js';
import { samples } from './random-schemas.js';

const runs = { numRuns: 500 };
const hex = (bytes: ArrayBuffer) => Buffer.from(bytes).toString('hex');

test('values survive a round trip', () => {
  fc.assert(
    fc.property(samples, ({ schema, value }) => {
      const codec = berCodec(schema);
      expect(codec.decode(codec.encode(value))).toEqual(value);
    }),
    runs,
  );
});

test('we write the octets that asn1js writes, and it reads them all', () => {
  fc.assert(
    fc.property(samples, ({ schema, value }) => {
      const ours = berCodec(schema).encode(value);
      expect(ours.toString('hex')).toBe(hex(blockOf(schema, value, () => false).toBER()));
      expect(asn1js.fromBER(ours).offset).toBe(ours.length);
    }),
    runs,
  );
});

test('we read what asn1js writes, with indefinite lengths, constructed strings and sets in any order', () => {
  fc.assert(
    fc.property(samples, fc.infiniteStream(fc.boolean()), ({ schema, value }, chances) => {
      const theirs = blockOf(schema, value, () => chances.next().value).toBER();
      expect(berCodec(schema).decode(new Uint8Array(theirs))).toEqual(value);
    }),
    runs,
  );
});

test('a message cut at any octet is a DecodeError', () => {
  fc.assert(
    fc.property(samples, fc.nat(), ({ schema, value }, cut) => {
      const bytes = Buffer.from(blockOf(schema, value, () => cut % 3 === 0).toBER());
      expect(() => berCodec(schema).decode(bytes.subarray(0, cut % bytes.length))).toThrow(DecodeError);
    }),
  );
});

test('a mangled message is a DecodeError, or a value that survives a round trip', () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(samples, fc.boolean(), edits, ({ schema, value }, unusual, changes) => {
      const codec = berCodec(schema);
      const bytes = Buffer.from(blockOf(schema, value, () => unusual).toBER());
      for (const [at, octet] of changes) bytes[at % bytes.length] = octet;
      let decoded;
      try {
        decoded = codec.decode(bytes);
        berTree(bytes);
      } catch (error) {
        expect(error).toBeInstanceOf(DecodeError);
        expect((error as DecodeError).offset).toBeLessThanOrEqual(bytes.length);
      }
      if (decoded !== undefined) expect(codec.decode(codec.encode(decoded))).toEqual(decoded);
    }),
    { numRuns: 1500 },
  );
});

test('any value at all is an EncodeError, or gives octets that decode', () => {
  fc.assert(
    fc.property(samples, fc.anything({ withBigInt: true, withNullPrototype: true }), ({ schema }, value) => {
      const codec = berCodec(schema);
      let bytes: Buffer;
      try {
        bytes = codec.encode(value);
      } catch (error) {
        return expect(error).toBeInstanceOf(EncodeError);
      }
      expect(codec.decode(bytes)).toBeDefined();
    }),
    runs,
  );
});
