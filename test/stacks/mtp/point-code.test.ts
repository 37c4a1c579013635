import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import {
  formatPointCode,
  MAX_POINT_CODES,
  parsePointCode,
  readPointCode,
  VARIANTS,
} from '../../../stacks/mtp/point-code.js';

test.each([
  ['itu', ['2-100-5', '2.100.5', '4901', 4901, '0x1325', ' 2-100-5 '], 4901],
  ['ansi', ['245-16-0', '245-016-000', '0xF51000'], 16_060_416],
  ['japan', ['1-2-3'], 579],
] as const)('%s: %j', (variant, spellings, code) => {
  for (const spelling of spellings) expect(parsePointCode(spelling, variant)).toBe(code);
});

test.each(['8-0-0', '0-256-0', '0-0-8', 16384, '0x4000', '1-2', '', -1, 1.5, '1e3', 'two'])(
  '%j is not ITU',
  (spelling) => {
    expect(() => parsePointCode(spelling, 'itu')).toThrow('0 to 16383, 0x0 to 0x3fff, or 0-0-0 to 7-255-7');
  },
);

test.each(VARIANTS)('every %s point code reads back from its dashed form', (variant) => {
  const readsBack = (code: number) => readPointCode(formatPointCode(code, variant), variant) === code;
  fc.assert(fc.property(fc.nat(MAX_POINT_CODES[variant]), readsBack), { seed: 1 });
});
