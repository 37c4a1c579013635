import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { checkDeclared } from '../../../stacks/decoding/declared-keys.js';
import { mapMeanings } from '../../../stacks/map/codec.js';
import { arbitraryOf } from '../../support/asn1-values.js';

test("no valid value of MAP's operations and errors is refused", () => {
  const codes = Array.from({ length: 128 }, (_, code) => code);
  const meanings = (['argument', 'result', 'error'] as const).flatMap((kind) =>
    codes.flatMap((code) => mapMeanings(kind, code)),
  );
  const schemas = new Map(
    meanings.flatMap(({ name, parameter }) => (parameter?.schema ? [[parameter.schema, name] as const] : [])),
  );
  expect(schemas.size).toBeGreaterThan(100);
  for (const [schema, name] of schemas) {
    for (const value of fc.sample(arbitraryOf(schema, { full: true }), { numRuns: 2, seed: 1 })) {
      expect(() => checkDeclared(schema, value, name)).not.toThrow();
    }
  }
});
