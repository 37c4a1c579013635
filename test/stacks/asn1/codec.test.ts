import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { ConfigError, DecodeError, EncodeError } from '../../../base/errors.js';
import { asn, berCodec, type Schema } from '../../../stacks/asn1/index.js';
import * as limits from '../../../stacks/asn1/limits.js';
import { berTree } from '../../../stacks/asn1/tree.js';
import { arbitraryOf } from '../../support/asn1-values.js';
import { docPage, importDocExample } from '../../support/docs.js';

const bytes = (hex: string) => Buffer.from(hex.replaceAll(' ', ''), 'hex');
const decode = <T>(schema: Schema<T>, hex: string) => berCodec(schema, 'm').decode(bytes(hex));
const encode = (schema: Schema, value: unknown) => berCodec(schema, 'm').encode(value);
const int = asn.integer();
const extensible = { extensible: true } as const;
const Nest: Schema = asn.sequenceOf(asn.lazy(() => Nest));

describe('unknown extensions, copied through JSON', () => {
  const Choice = asn.choice({ n: int }, extensible);
  test.each<[string, Schema, string, unknown]>([
    [
      'before, between and after members',
      asn.sequence({ a: int, b: asn.boolean().optional(), c: asn.null() }, extensible),
      '3013 8500 020101 8600 bf8100800000 8700 0500 8800',
      {
        a: 1,
        c: null,
        unknownExtensions: [
          { hex: '8500' },
          { after: 'a', hex: '8600' },
          { after: 'a', hex: 'bf8100800000' },
          { after: 'a', hex: '8700' },
          { after: 'c', hex: '8800' },
        ],
      },
    ],
    [
      'in a SET',
      asn.set({ a: int }, extensible),
      '3105 020101 8500',
      { a: 1, unknownExtensions: [{ after: 'a', hex: '8500' }] },
    ],
    ['an alternative', Choice, '8501ff', { unknownExtension: { hex: '8501ff' } }],
    [
      'of a mandatory member',
      asn.sequence({ c: Choice }, extensible),
      '3002 8500',
      { c: { unknownExtension: { hex: '8500' } } },
    ],
    ['not a later member', asn.sequence({ c: Choice.optional(), z: asn.null() }), '3002 0500', { z: null }],
    ['an enumerated value', asn.enumerated(['a'], extensible), '0a0109', 9],
    ['a bit', asn.namedBits(['a'], { size: [8, 16] }), '03020082', ['a', 6]],
  ])('%s', (_name, schema, hex, value) => {
    expect(decode(schema, hex)).toEqual(value);
    expect(encode(schema, JSON.parse(JSON.stringify(decode(schema, hex))))).toEqual(bytes(hex));
  });
});

test('a DEFAULT reads as its value, and is written only if it was given', () => {
  const schema = asn.sequence({ n: int.default(7) });
  const absent = decode(schema, '3000');
  expect(absent.n).toBe(7);
  expect(encode(schema, absent)).toEqual(bytes('3000'));
  expect(encode(schema, decode(schema, '3003 020107'))).toEqual(bytes('3003 020107'));
  absent.n = 8;
  expect(encode(schema, absent)).toEqual(bytes('3003 020108'));
});

const Outer = asn.sequence({
  list: asn.sequenceOf(asn.choice({ n: asn.integer({ range: [0, 9] }) }), { size: [1, 2] }),
});
const Refusing = int.convert<number>({
  decode() {
    throw new Error('not today');
  },
  encode() {
    throw new Error('not today');
  },
});

test.each<[Schema, string, string]>([
  [Outer, '3008 3006 020101 02010a', 'm.list[1].n at offset 7: value 10 must be 0..9'],
  [Outer, '3002 3000', 'm.list at offset 2: size 0 must be 1..2'],
  [Outer, '3000', 'm.list at offset 2: this mandatory member is missing'],
  [Outer, '3002 0500', 'm.list at offset 2: unexpected tag [UNIVERSAL 5]; expected [UNIVERSAL 16]'],
  [Outer, '3007 3003 020101 8500', 'm at offset 7: unexpected tag [5]'],
  [Outer, '3080 3003 020101', 'm at offset 0: an indefinite length has no end-of-contents'],
  [int, '020101 00', 'm at offset 3: 1 octets follow the value'],
  [int, '0208 7fffffffffffffff', 'm at offset 0: the integer does not fit in 53 bits'],
  [int, '0284 ffffffff', 'm at offset 0: [UNIVERSAL 2] has length 4294967295, but 0 octets remain'],
  [asn.set({ a: int }), '3106 020101 020101', 'm.a at offset 5: this member is repeated'],
  [asn.sequence({ a: Refusing }), '3003 020101', 'm.a at offset 2: not today'],
])('decode error %#', (schema, hex, message) => {
  expect(() => decode(schema, hex)).toThrow(DecodeError);
  expect(() => decode(schema, hex)).toThrow(message);
});

test.each<[Schema, unknown, string]>([
  [Outer, { list: [{ n: 1 }, { n: '2' }] }, 'm.list[1].n: expected an integer, not "2"'],
  [Outer, {}, 'm.list: this mandatory member is missing'],
  [Outer, { list: [{ x: 1 }] }, 'm.list[0]: "x" is not one of n'],
  [Outer, { list: [{ n: 1, x: 1 }] }, 'm.list[0]: a CHOICE takes one key, not both n and x'],
  [asn.open(), bytes('0405 00'), 'm: expected one BER element'],
  [asn.oid(), '1.40.1', 'm: expected an object identifier'],
  [asn.ia5String({ alphabet: '01' }), '012', 'm: the character "2" is not allowed'],
  [asn.sequence({}, extensible), { unknownExtensions: [{ hex: 'zz' }] }, 'm.unknownExtensions: expected pairs of hex'],
  [asn.sequence({ a: Refusing }), { a: 1 }, 'm.a: not today'],
])('encode error %#', (schema, value, message) => {
  expect(() => encode(schema, value)).toThrow(EncodeError);
  expect(() => encode(schema, value)).toThrow(message);
});

const Loop: Schema = asn.choice({ again: asn.lazy(() => Loop) });
test.each<[Schema, string]>([
  [
    asn.sequence({ in: asn.sequence({ a: int.optional(), b: int }) }),
    "m.in: 'a' and 'b' both have the tag [UNIVERSAL 2]",
  ],
  [asn.choice({ a: int, b: asn.choice({ c: int }) }), "'a' and 'b' both have the tag"],
  [asn.set({ a: int, b: int }), "'a' and 'b' both have the tag"],
  [asn.sequence({ a: asn.open().optional(), b: int }), "the open type 'a' cannot be told from 'b'"],
  [asn.sequence({ ['__proto__']: int }), "'__proto__' cannot be the name"],
  [asn.sequence({ a: asn.implicit(0, int.optional() as any) }), 'm.a: this is not a type'],
  [Loop, 'contains itself with no tag between'],
])('schema error %#', (schema, message) => {
  expect(() => decode(schema, '3000')).toThrow(ConfigError);
  expect(() => decode(schema, '3000')).toThrow(message);
});

test('any text can name a member', () => {
  const name = 'a-"\'`${x}\\\n*/';
  const schema = asn.sequence({ [name]: asn.choice({ [name]: int }) }, extensible);
  expect(decode(schema, '3003 020101')).toEqual({ [name]: { [name]: 1 } });
  expect(encode(schema, { [name]: { [name]: 1 } })).toEqual(bytes('3003 020101'));
});

test('a conversion may call another codec', () => {
  const schema = asn.sequence({ a: int, inner: asn.octetString().convert(berCodec(asn.sequenceOf(int))), z: int });
  const hex = '300d 020101 0405 3003020102 020103';
  expect(encode(schema, { a: 1, inner: [2], z: 3 })).toEqual(bytes(hex));
  expect(decode(schema, hex)).toEqual({ a: 1, inner: [2], z: 3 });
});

test('types can contain themselves', () => {
  const Filter: Schema = asn.choice({
    is: asn.flag(),
    not: asn.implicit(
      0,
      asn.lazy(() => Filter),
    ),
  });
  expect(decode(Filter, 'a004 a002 0500')).toEqual({ not: { not: { is: true } } });
  const codec = berCodec(Filter);
  fc.assert(fc.property(arbitraryOf(Filter), (value) => expect(codec.decode(codec.encode(value))).toEqual(value)));
});

test('object identifiers stay right past the size of their cache', () => {
  const codec = berCodec(asn.oid());
  const oids = [...Array.from({ length: 1000 }, (_, arc) => `2.999.${arc}`), `2.25.${2n ** 127n + 1n}`];
  for (const oid of [...oids, ...oids]) expect(codec.decode(codec.encode(oid))).toBe(oid);
});

test('depth and size are limited', () => {
  const nested = (depth: number) => '3080'.repeat(depth) + '0000'.repeat(depth);
  const deepest = decode(Nest, nested(64));
  expect(encode(Nest, deepest)).toHaveLength(128);
  expect(() => encode(Nest, [deepest])).toThrow('nested more than 64 deep');
  expect(() => decode(Nest, `308180${encode(Nest, deepest).toString('hex')}`)).toThrow('nested more than 64 deep');
  expect(() => decode(asn.open(), nested(100_000))).toThrow('nested more than 64 deep');
  const large = Buffer.alloc(limits.MAX_MESSAGE_OCTETS - 5, 7);
  const codec = berCodec(asn.octetString());
  expect(codec.decode(codec.encode(large)).equals(large)).toBe(true);
  expect(() => codec.encode(Buffer.alloc(large.length + 1))).toThrow(EncodeError);
  expect(() => codec.decode(Buffer.alloc(limits.MAX_MESSAGE_OCTETS + 1))).toThrow('over the limit');
});

test('nested indefinite lengths are scanned once', () => {
  const readsAt = (depth: number) => {
    let reads = 0;
    const input = bytes('3080'.repeat(depth) + '3000'.repeat(1000) + '0000'.repeat(depth));
    berCodec(Nest).decode(new Proxy(input, { get: (target, key) => (reads++, Reflect.get(target, key)) }));
    return reads;
  };
  expect(readsAt(60)).toBeLessThan(readsAt(1) * 2);
});

test('berTree shows BER that has no schema', () => {
  expect(berTree(bytes('3080 0201ff 06022a03 a104 16026869 5f2101aa 04020500 0000'))).toEqual({
    tag: '[UNIVERSAL 16]',
    type: 'SEQUENCE',
    children: [
      { tag: '[UNIVERSAL 2]', type: 'INTEGER', hex: 'ff', value: -1 },
      { tag: '[UNIVERSAL 6]', type: 'OBJECT IDENTIFIER', hex: '2a03', value: '1.2.3' },
      { tag: '[1]', children: [{ tag: '[UNIVERSAL 22]', type: 'IA5String', hex: '6869', value: 'hi' }] },
      { tag: '[APPLICATION 33]', hex: 'aa' },
      { tag: '[UNIVERSAL 4]', type: 'OCTET STRING', hex: '0500' },
    ],
  });
  expect(() => berTree(bytes('3003 0205 00'))).toThrow('at offset 2');
  expect(() => berTree(encode(asn.octetString(), Buffer.alloc(16_384)))).toThrow('more than 16384 octets');
});

test('the manual is right', async () => {
  const example = await importDocExample('asn1.md', 'first', 'export { bytes, order };');
  expect(example.bytes).toEqual(bytes('300c 04020123 0a0101 a003 020105'));
  expect(example.order).toEqual({ account: '0123', plan: 'postpaid', action: { topUp: 5 } });
  for (const limit of Object.values(limits)) expect(docPage('asn1.md')).toContain(`| ${limit.toLocaleString('en')} `);
});
