import { z } from 'zod';
import { ConfigError } from '../../base/errors.js';

export type Fields = Record<string, unknown>;

export type FieldKind = 'text' | 'integer' | 'number' | 'bigint' | 'boolean' | 'date' | 'json';

/** What the container knows of a field. Plain data, so that it is stored with the table. */
export interface Field {
  readonly name: string;
  readonly kind: FieldKind;
  /** A row must give it: it is not optional, and has no default. */
  readonly required: boolean;
  readonly nullable: boolean;
  readonly secret: boolean;
  readonly choices?: readonly string[];
}

/** A schema and those inside its `optional()`, `default()` and the like, outermost first. */
function layers(schema: z.ZodType): z.ZodType[] {
  const { innerType } = schema.def as { innerType?: z.ZodType };
  return innerType ? [schema, ...layers(innerType)] : [schema];
}

/** Whether the schema, or any within it, passes the test. */
function holds(schema: unknown, test: (schema: z.ZodType) => boolean, seen = new Set<unknown>()): boolean {
  if (typeof schema !== 'object' || schema === null || seen.has(schema)) return false;
  seen.add(schema);
  if (!('_zod' in schema)) return Object.values(schema).some((each) => holds(each, test, seen));
  if (!('meta' in schema)) return false;
  return test(schema as z.ZodType) || holds((schema as z.ZodType).def, test, seen);
}

function choicesOf(schema: z.ZodType): unknown[] | undefined {
  if (schema.def.type === 'enum') return (schema as z.ZodEnum).options;
  return schema.def.type === 'literal' ? [...(schema as z.ZodLiteral).values] : undefined;
}

function kindOf(schema: z.ZodType): FieldKind {
  const { type } = schema.def;
  if (type === 'string' || type === 'template_literal') return 'text';
  if (type === 'number') return (schema as z.ZodNumber).format?.includes('int') ? 'integer' : 'number';
  if (type === 'bigint' || type === 'boolean' || type === 'date') return type;
  const choices = choicesOf(schema);
  if (choices?.every((each) => typeof each === 'string')) return 'text';
  return choices?.every(Number.isInteger) ? 'integer' : 'json';
}

export function fieldsOf(table: string, schema: z.ZodObject): Field[] {
  return Object.entries(schema.shape as Record<string, z.ZodType>).map(([name, field]) => {
    // Rows are checked again at every update, and a transform would be applied each time.
    if (holds(field, ({ def }) => def.type === 'pipe' || def.type === 'transform')) {
      throw new ConfigError(
        `The field '${name}' of the profile table '${table}' has a transform or a pipe. A row is stored as it is read, so convert it in your code.`,
      );
    }
    const core = layers(field).at(-1)!;
    const kind = kindOf(core);
    return {
      name,
      kind,
      required: !field.safeParse(undefined).success,
      nullable: field.safeParse(null).data === null,
      secret: holds(field, (each) => each.meta()?.secret === true),
      choices: kind === 'text' ? (choicesOf(core) as string[] | undefined) : undefined,
    };
  });
}

/** `next`, with the fields of `stored` that the schema does not know, also within nested objects. */
export function keepUnknown(schema: z.ZodObject, stored: Fields, next: Fields): Fields {
  const kept = { ...next };
  const open = schema.def.catchall !== undefined && schema.def.catchall._zod.def.type !== 'never';
  for (const [name, old] of Object.entries(stored)) {
    if (!Object.hasOwn(schema.shape, name)) {
      if (!open) kept[name] = old;
    } else if (typeof old === 'object' && old !== null && typeof kept[name] === 'object' && kept[name] !== null) {
      const core = layers(schema.shape[name] as z.ZodType).at(-1)!;
      if (core.def.type === 'object')
        kept[name] = keepUnknown(core as z.ZodObject, old as Fields, kept[name] as Fields);
    }
  }
  return kept;
}

/** For forms. Dates and bigints are shown as the strings that stand for them in JSON. */
export function jsonSchemaOf(schema: z.ZodObject): Fields {
  const plain = z.toJSONSchema(schema, {
    io: 'input',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      const { type } = zodSchema._zod.def;
      if (type === 'date') Object.assign(jsonSchema, { type: 'string', format: 'date-time' });
      if (type === 'bigint') Object.assign(jsonSchema, { type: 'string', pattern: '^-?\\d+$' });
    },
  });
  return JSON.parse(toJson(plain)) as Fields;
}

/** JSON for people and other programs: a date in ISO 8601, a bigint as a string. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_key, each: unknown) => (typeof each === 'bigint' ? String(each) : each));
}

/** A name without its case, spaces and punctuation, so that `Credit Limit` finds `creditLimit`. */
export function foldName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}
