import { ConfigError } from '../../../base/errors.js';
import { Schema, type Definition, type StringType } from '../schema.js';
import type { Shape } from './code.js';
import { tagOf, tagText } from './tag.js';

const UNIVERSAL = {
  boolean: 1,
  integer: 2,
  bitString: 3,
  octetString: 4,
  null: 5,
  oid: 6,
  enumerated: 10,
  sequence: 16,
  sequenceOf: 16,
  set: 17,
  setOf: 17,
};

const STRINGS: Record<StringType, number> = {
  ObjectDescriptor: 7,
  UTF8String: 12,
  NumericString: 18,
  PrintableString: 19,
  IA5String: 22,
  GraphicString: 25,
  VisibleString: 26,
  GeneralString: 27,
  BMPString: 30,
};

const CONSTRUCTED = new Set<Definition['kind']>(['sequence', 'sequenceOf', 'set', 'setOf', 'choice', 'open']);
const ENDLESS = 'it contains itself with no tag between. Add an explicit tag.';

export function universalTag(type: keyof typeof UNIVERSAL | StringType): number {
  return tagOf('universal', { ...UNIVERSAL, ...STRINGS }[type]);
}

export function schemaError(path: string, problem: string): ConfigError {
  return new ConfigError(`ASN.1 schema ${path.replace(/^\./, '') || 'of the message'}: ${problem}`);
}

export function definitionOf(schema: Schema, path: string): Definition {
  if (schema instanceof Schema) return schema.definition;
  throw schemaError(path, 'this is not a type. Put .optional() last, and use asn.lazy for a type declared later.');
}

function withHeader(tag: number, constructed: boolean): Shape {
  return { tags: [tag], header: { tag, constructed } };
}

export function shapeOf(schema: Schema, path: string, outer: Schema[] = []): Shape {
  const definition = definitionOf(schema, path);
  if (outer.includes(schema)) throw schemaError(path, ENDLESS);
  const inner = (next: Schema): Shape => shapeOf(next, path, [...outer, schema]);
  switch (definition.kind) {
    case 'open':
      return { tags: [], wildcard: 'open' };
    case 'lazy':
      return inner(definition.resolve());
    case 'converted':
      return inner(definition.inner);
    case 'string':
      return withHeader(universalTag(definition.type), false);
    case 'tagged':
      return withHeader(tagOf(definition.tagClass, definition.number), isConstructed(schema, path));
    case 'choice': {
      const shapes = Object.values(definition.alternatives).map(inner);
      const extensible = definition.marker !== undefined || shapes.some((shape) => shape.wildcard);
      const open = shapes.some((shape) => shape.wildcard === 'open');
      return {
        tags: shapes.flatMap((shape) => shape.tags),
        wildcard: open ? 'open' : extensible ? 'extension' : undefined,
      };
    }
    default:
      return withHeader(universalTag(definition.kind), CONSTRUCTED.has(definition.kind));
  }
}

/** Whether a tag put on this type is constructed. Does not look into a CHOICE, which may contain the type that asks. */
function isConstructed(schema: Schema, path: string, outer: Schema[] = []): boolean {
  const definition = definitionOf(schema, path);
  if (outer.includes(schema)) throw schemaError(path, ENDLESS);
  const inner = (next: Schema): boolean => isConstructed(next, path, [...outer, schema]);
  if (definition.kind === 'tagged') return definition.explicit || inner(definition.inner);
  if (definition.kind === 'converted') return inner(definition.inner);
  if (definition.kind === 'lazy') return inner(definition.resolve());
  return CONSTRUCTED.has(definition.kind);
}

/** Refuses types that could stand at the same place and that a decoder could not tell apart. */
export function requireDistinct(rivals: readonly (Shape & { name: string })[], path: string): void {
  const owners = new Map<number, string>();
  for (const { name, tags, wildcard } of rivals) {
    if (wildcard === 'open' && rivals.length > 1) {
      const other = rivals.find((rival) => rival.name !== name)!.name;
      throw schemaError(path, `the open type '${name}' cannot be told from '${other}'. Give it a tag.`);
    }
    for (const tag of tags) {
      const owner = owners.get(tag) ?? name;
      if (owner !== name) {
        throw schemaError(path, `'${owner}' and '${name}' both have the tag ${tagText(tag)}. Give one another tag.`);
      }
      owners.set(tag, name);
    }
  }
}
