import fc from 'fast-check';
import { asn, type Optional, type Schema } from '../../../stacks/asn1/index.js';
import { arbitraryOf } from '../../support/asn1-values.js';

const leaves = fc.constantFrom<Schema>(
  asn.boolean(),
  asn.null(),
  asn.integer(),
  asn.integer({ range: [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER] }),
  asn.enumerated({ low: -1, none: 0, high: 300 }),
  asn.octetString(),
  asn.octetString({ size: [250, 300] }),
  asn.bitString(),
  asn.namedBits({ first: 0, second: 1, far: 17 }),
  asn.oid(),
  asn.open(),
  asn.ia5String(),
  asn.numericString(),
  asn.printableString(),
  asn.visibleString(),
  asn.graphicString(),
  asn.generalString(),
  asn.utf8String(),
  asn.bmpString(),
);

const tags = fc
  .tuple(fc.constantFrom('context', 'application', 'private'), fc.constantFrom(0, 28, 126, 16_382, 3_000_000))
  .map(
    ([tagClass, base]) =>
      (index: number) =>
        tagClass === 'context' ? base + index : { [tagClass]: base + index },
  );

function schemasOf(depth: number): fc.Arbitrary<Schema> {
  if (depth === 0) return leaves;
  const inner = schemasOf(depth - 1);
  const entries = fc
    .tuple(tags, fc.array(fc.tuple(inner, fc.boolean(), fc.boolean()), { minLength: 1, maxLength: 4 }))
    .map(([tag, members]) =>
      members.map(([schema, explicit, optional], index) => ({
        name: `m${index}`,
        schema: (explicit ? asn.explicit : asn.implicit)(tag(index) as any, schema),
        optional,
      })),
    );
  const members = entries.map((list): Record<string, Schema | Optional> =>
    Object.fromEntries(list.map(({ name, schema, optional }) => [name, optional ? schema.optional() : schema])),
  );
  return fc.oneof(
    leaves,
    members.map((m) => asn.sequence(m)),
    members.map((m) => asn.sequence(m, { extensible: true })),
    members.map((m) => asn.set(m)),
    fc.tuple(inner, inner).map(([a, b]) => asn.sequence({ a, b })),
    entries.map((list) => asn.choice(Object.fromEntries(list.map(({ name, schema }) => [name, schema])))),
    inner.map((item) => asn.sequenceOf(item)),
    inner.map((item) => asn.setOf(item)),
    inner.map((content) => asn.external(content)),
  );
}

/** A random schema with one of its values. */
export const samples = fc
  .tuple(schemasOf(3), fc.boolean())
  .chain(([schema, full]) => arbitraryOf(schema, { full }).map((value) => ({ schema, value })));
