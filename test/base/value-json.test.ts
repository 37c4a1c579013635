import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { copyValue, decodeValue, encodeValue } from '../../base/value-json.js';

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      fc.string(),
      fc.integer(),
      fc.bigInt(),
      fc.date({ noInvalidDate: true }),
      fc.constantFrom(null, NaN, -Infinity),
    ),
    fc.uint8Array().map((bytes) => Buffer.from(bytes)),
    fc.array(fc.option(tie('value'), { nil: undefined }), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom('$', 'v', 'a', '__proto__'), tie('value'), { noNullPrototype: true }),
    fc.array(fc.tuple(fc.string(), tie('value')), { maxLength: 3 }).map((entries) => new Map(entries)),
    fc.array(fc.integer()).map((items) => new Set(items)),
  ),
}));

test('values survive being stored and being copied', () => {
  fc.assert(
    fc.property(value, (given) => {
      expect(decodeValue(encodeValue(given))).toEqual(given);
      expect(copyValue(given)).toEqual(given);
    }),
  );
});

test('what is not data is refused, by its path', () => {
  const circle: any = {};
  circle.self = circle;
  expect(() => encodeValue({ list: [new URL('http://localhost')] }, 'state')).toThrow(
    'state.list[0]: an instance of URL',
  );
  expect(() => encodeValue(circle)).toThrow('it holds itself');
});
