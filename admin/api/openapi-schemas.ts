import { z } from 'zod';

export type Json = Record<string, unknown>;

interface Field {
  readonly name: string;
  readonly required: boolean;
  readonly schema: Json;
}

function convert(schema: z.ZodType, io: 'input' | 'output'): Json {
  const converted: Json = { ...z.toJSONSchema(schema, { io, unrepresentable: 'any' }) };
  delete converted['$schema'];
  return converted;
}

/** Turns zod schemas into those of one OpenAPI document. */
export class SchemaBook {
  /** The document's `components.schemas`. */
  readonly schemas: Record<string, Json> = {};

  named(name: string, schema: z.ZodType): Json {
    return this.keep(name, convert(schema, 'output'));
  }

  /** One that refers to its own parts becomes a component, since `#` would mean the whole document. */
  inline(schema: z.ZodType, io: 'input' | 'output'): Json {
    const converted = convert(schema, io);
    if (!JSON.stringify(converted).includes('"$ref":"#')) return converted;
    return this.keep(`Schema${Object.keys(this.schemas).length}`, converted);
  }

  /** The fields of an object, as a request gives them. */
  fields(schema: z.ZodType | undefined): Field[] {
    if (!schema) return [];
    const { properties = {}, required = [] } = this.resolved(this.inline(schema, 'input')) as {
      properties?: Record<string, Json>;
      required?: string[];
    };
    return Object.entries(properties).map(([name, each]) => ({
      name,
      required: required.includes(name),
      schema: each,
    }));
  }

  /** Whether a request must have this body. One that is left out counts as `{}`. */
  isNeeded(body: z.ZodType | string): boolean {
    if (typeof body === 'string') return true;
    const { type, required = [], anyOf, oneOf } = convert(body, 'input');
    return (required as string[]).length > 0 || (type ?? anyOf ?? oneOf ?? 'object') !== 'object';
  }

  private resolved(schema: Json): Json {
    const { $ref } = schema;
    if (typeof $ref !== 'string') return schema;
    const steps = $ref.split('/').slice(3);
    return this.resolved(steps.reduce<Json>((at, step) => (at[step] ?? {}) as Json, this.schemas));
  }

  private keep(name: string, schema: Json): Json {
    const home = `#/components/schemas/${name}`;
    this.schemas[name] = JSON.parse(JSON.stringify(schema).replaceAll('"$ref":"#', () => `"$ref":"${home}`)) as Json;
    return { $ref: home };
  }
}
