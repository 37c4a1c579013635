import fc from 'fast-check';
import { listMembers, type Bounds, type DefinitionOf, type Schema } from '../../stacks/asn1/schema.js';

export interface ValueOptions {
  /** Every optional member is present and no list is empty, except where a type contains itself. */
  full?: boolean;
  /** Values for chosen schemas: for conversions and open types that random octets do not suit. */
  overrides?: ReadonlyMap<Schema, fc.Arbitrary<unknown>>;
}

const MAX_RECURSION = 2;

const CHARACTERS: Record<string, string> = {
  NumericString: '0123456789 ',
  PrintableString: "AZaz09 '()+,-./:=?",
  UTF8String: 'az é€😀',
  BMPString: 'az é€ж',
};

const oids = fc
  .tuple(fc.nat(2), fc.nat(39), fc.array(fc.nat(2 ** 31 - 1), { maxLength: 6 }))
  .map((arcs) => arcs.flat().join('.'));

const octets = (lengths: { minLength?: number; maxLength: number }) =>
  fc.uint8Array({ ...lengths, size: 'max' }).map((bytes) => Buffer.from(bytes));

function lengthsOf(size: Bounds | undefined, spread: number, least = 0) {
  const minLength = Math.min(Math.max(size?.min ?? 0, least), size?.max ?? Infinity);
  return { minLength, maxLength: Math.min(size?.max ?? Infinity, minLength + spread) };
}

const text = (characters: string, lengths: { minLength: number; maxLength: number }) =>
  fc.string({ unit: fc.constantFrom(...characters), ...lengths, size: 'max' });

/** Keeps the values that the conversion accepts both ways. */
function converted(inner: fc.Arbitrary<unknown>, { conversion }: DefinitionOf<'converted'>, path: string) {
  const accepted = (wire: unknown) => {
    try {
      conversion.encode(conversion.decode(wire));
      return true;
    } catch {
      return false;
    }
  };
  let refusals = 0;
  return inner
    .filter((wire) => {
      refusals = accepted(wire) ? 0 : refusals + 1;
      if (refusals > 5000) throw new Error(`the conversion at ${path} refuses random values: give it an override`);
      return refusals === 0;
    })
    .map((wire) => conversion.decode(wire));
}

/** Valid values of a schema, which decode to what they were. */
export function arbitraryOf<T>(root: Schema<T>, { full = false, overrides }: ValueOptions = {}): fc.Arbitrary<T> {
  /** Undefined where the type would contain itself too often. */
  function build(schema: Schema, path: string, outer: Schema[]): fc.Arbitrary<unknown> | undefined {
    if (overrides?.has(schema)) return overrides.get(schema);
    if (outer.filter((one) => one === schema).length >= MAX_RECURSION) return undefined;
    const inner = (next: Schema, step = '') => build(next, path + step, [...outer, schema]);
    const type = schema.definition;
    switch (type.kind) {
      case 'boolean':
        return fc.boolean();
      case 'null':
        return fc.constant(null);
      case 'oid':
        return oids;
      case 'open':
        return octets({ maxLength: 8 }).map((bytes) => Buffer.from([0x04, bytes.length, ...bytes]));
      case 'integer': {
        const { min = -Infinity, max = Infinity } = type.range ?? {};
        return fc.integer({ min: min > -Infinity ? min : -(2 ** 31), max: max < Infinity ? max : 2 ** 31 - 1 });
      }
      case 'enumerated':
        return fc.constantFrom(...Object.keys(type.values));
      case 'octetString':
        return octets(lengthsOf(type.size, 160, Number(full)));
      case 'string':
        return text(type.alphabet ?? CHARACTERS[type.type] ?? 'AZaz09 *#~', lengthsOf(type.size, 20, Number(full)));
      case 'bitString': {
        if (!type.names) return text('01', lengthsOf(type.size, 20, Number(full)));
        const names = Object.entries(type.names).sort((a, b) => a[1] - b[1]);
        return fc.subarray(names.map(([name]) => name));
      }
      case 'sequence':
      case 'set': {
        const model: Record<string, fc.Arbitrary<unknown>> = {};
        const requiredKeys: string[] = [];
        for (const member of listMembers(type.members)) {
          const values = inner(member.schema, `.${member.name}`);
          if (!values && !member.optional) return undefined;
          if (!values) continue;
          model[member.name] = values;
          if (full || !member.optional) requiredKeys.push(member.name);
        }
        return fc.record(model, { requiredKeys, noNullPrototype: true });
      }
      case 'choice': {
        const choices = Object.entries(type.alternatives).flatMap(
          ([name, alternative]) => inner(alternative, `.${name}`)?.map((value) => ({ [name]: value })) ?? [],
        );
        return choices.length > 0 ? fc.oneof(...choices) : undefined;
      }
      case 'sequenceOf':
      case 'setOf': {
        const items = inner(type.item, '[]');
        if (items) return fc.array(items, lengthsOf(type.size, full ? 1 : 3, Number(full)));
        return type.size?.min ? undefined : fc.constant([]);
      }
      case 'tagged':
        return inner(type.inner);
      case 'lazy':
        return inner(type.resolve());
      case 'converted': {
        const wire = inner(type.inner);
        return wire && converted(wire, type, path);
      }
    }
  }
  const values = build(root, 'value', []);
  if (!values) throw new Error('the schema has no finite value');
  return values as fc.Arbitrary<T>;
}
