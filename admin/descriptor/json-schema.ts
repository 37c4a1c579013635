import { z } from 'zod';
import type { Catalog } from './catalog.js';
import { adaptorSchema, entryName, serviceSchema, settingsSchema } from './node-schema.js';
import { isMap, type Plain, type PlainMap } from './plain.js';
import { inputJsonSchema } from './shape.js';

const REFERENCE = { type: 'string', pattern: '\\$\\{' };
const HOLDS_SCHEMAS_BY_NAME = new Set(['properties', '$defs']);
const HOLDS_DATA = new Set(['default', 'enum', 'const', 'examples', 'required', 'propertyNames']);

/** Lets a `${…}` reference stand wherever a constrained single value can, as the loader does. */
function allowingReferences(schema: Plain): Plain {
  if (Array.isArray(schema)) return schema.map(allowingReferences);
  if (!isMap(schema)) return schema;
  const mapValues = (map: PlainMap, change: (value: Plain, key: string) => Plain): PlainMap =>
    Object.fromEntries(Object.entries(map).map(([key, value]) => [key, change(value, key)]));
  const { type, description, default: fallback, ...rest } = schema;
  const constrained = type === 'string' ? 'enum' in rest || 'pattern' in rest || 'format' in rest : true;
  if (['string', 'number', 'integer', 'boolean'].includes(type as string) && constrained && !('const' in rest)) {
    return { description, default: fallback, anyOf: [{ type, ...rest }, REFERENCE] } as PlainMap;
  }
  return mapValues(schema, (value, key) => {
    if (HOLDS_SCHEMAS_BY_NAME.has(key)) return mapValues(value as PlainMap, allowingReferences);
    return HOLDS_DATA.has(key) ? value : allowingReferences(value);
  });
}

/** The JSON Schema of a node descriptor, with the configuration of every adaptor type and service, for editors. */
export async function nodeJsonSchema(catalog: Catalog): Promise<Plain> {
  const configField = (config: z.ZodType): z.ZodType => (config.safeParse({}).success ? config.optional() : config);
  const adaptors: z.ZodType[] = [];
  for (const [name, load] of catalog.adaptorTypes) {
    const type = z.literal(name).describe(adaptorSchema.shape.type.description!);
    adaptors.push(adaptorSchema.extend({ type, config: configField((await load()).config) }));
  }
  const services: z.ZodType[] = [];
  for (const [name, load] of catalog.bundles) {
    const bundle = z.literal(name).optional().describe(serviceSchema.shape.bundle.description!);
    services.push(serviceSchema.extend({ bundle, config: configField((await load()).definition.config) }));
  }
  // What a user's own bundle takes is known only once it is loaded.
  const anyConfig = z.record(z.string(), z.unknown()).optional();
  const other = (names: Iterable<string>): z.ZodString =>
    z.string().regex(new RegExp(`^(?!(${[...names].join('|')})$)`));
  adaptors.push(adaptorSchema.extend({ type: other(catalog.adaptorTypes.keys()), config: anyConfig }));
  services.push(serviceSchema.extend({ bundle: other(catalog.bundles.keys()), config: anyConfig }));
  const schema = settingsSchema.extend({
    adaptors: z.record(entryName, z.union(adaptors)).optional(),
    services: z.record(entryName, z.union([...services, z.null()])).optional(),
  });
  return allowingReferences(inputJsonSchema(schema.meta({ title: 'tslee node descriptor' })) as Plain);
}
