import { z } from 'zod';
import { isMap, type Plain, type PlainMap } from './plain.js';

type Json = z.core.JSONSchema.JSONSchema;

/** The JSON Schema of what a user may write for `schema`. */
export function inputJsonSchema(schema: z.ZodType): Json {
  return z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
}

const shapes = new WeakMap<z.ZodType, Shape>();
const isJson = (schema: unknown): schema is Json => isMap(schema);

/** What a schema expects at one place: its types, keys, default and secrecy. Read from its JSON Schema. */
export class Shape {
  /** The alternatives here, with unions and references resolved. None means that nothing is known. */
  private readonly options: Json[] = [];
  readonly secret: boolean;
  /** It is an address to listen on. */
  readonly listen: boolean;
  readonly default: Plain | undefined;
  readonly keys: readonly string[];
  /** A table of 100,000 entries asks for one shape 100,000 times. */
  private readonly children = new Map<string | number | undefined, Shape>();

  private listenBelow: boolean | undefined;

  private constructor(
    private readonly root: Json,
    schemas: unknown[],
    inSecret: boolean,
  ) {
    const seen = new Set<Json>();
    const visit = (schema: unknown): void => {
      if (!isJson(schema) || seen.has(schema)) return;
      seen.add(schema);
      const { $ref } = schema;
      const target = $ref === '#' ? root : root.$defs?.[$ref?.replace('#/$defs/', '') ?? ''];
      const inner = target ? [target] : (schema.anyOf ?? schema.oneOf ?? schema.allOf);
      if (inner) inner.forEach(visit);
      else this.options.push(schema);
    };
    schemas.forEach(visit);
    this.keys = [...new Set(this.options.flatMap((option) => Object.keys(option.properties ?? {})))];
    this.secret = inSecret || [...seen].some((schema) => schema['secret'] === true);
    this.listen = [...seen].some((schema) => schema['listen'] === true);
    this.default = [...seen].find((schema) => schema.default !== undefined)?.default as Plain | undefined;
  }

  static of(schema: z.ZodType): Shape {
    let shape = shapes.get(schema);
    if (!shape) {
      const root = inputJsonSchema(schema);
      shapes.set(schema, (shape = new Shape(root, [root], false)));
    }
    return shape;
  }

  /** Whether the schema names this JSON type here. */
  wants(type: 'string' | 'number' | 'boolean' | 'null' | 'object' | 'array'): boolean {
    return this.options.some((option) => [option.type].flat().some((t) => (t === 'integer' ? 'number' : t) === type));
  }

  /** The fixed values allowed, if only fixed values are. */
  get choices(): Plain[] | undefined {
    const lists = this.options.map(
      (option) => option.enum ?? (option.const === undefined ? undefined : [option.const]),
    );
    return lists.length > 0 && lists.every((list) => list !== undefined) ? lists.flat() : undefined;
  }

  /** Whether a mapping here takes only `keys`. */
  get closed(): boolean {
    const maps = this.options.filter((option) => option.type === 'object' || option.type === undefined);
    return maps.length > 0 && maps.every((option) => option.properties && !option.additionalProperties);
  }

  /** Whether an address to listen on can stand here or below. A reference may lead to one. */
  get mayListen(): boolean {
    return (this.listenBelow ??= this.listen || /"listen":true|"\$ref":/.test(JSON.stringify(this.options)));
  }

  get unambiguous(): boolean {
    return this.options.length === 1;
  }

  /** Keeps the alternatives that this mapping can be meant as: by its discriminator, then by its keys. */
  narrow(map: PlainMap): Shape {
    if (this.options.length < 2) return this;
    const agrees = ([key, property]: [string, unknown]): boolean =>
      !isJson(property) || property.const === undefined || map[key] === undefined || map[key] === property.const;
    const knows = ({ properties, additionalProperties }: Json): boolean =>
      Boolean(additionalProperties) || Object.keys(map).every((key) => Object.hasOwn(properties ?? {}, key));
    let { options } = this;
    for (const fits of [
      (option: Json) => option.type === 'object' || option.type === undefined,
      (option: Json) => Object.entries(option.properties ?? {}).every(agrees),
      knows,
    ]) {
      if (options.some(fits)) options = options.filter(fits);
    }
    return new Shape(this.root, options, this.secret);
  }

  child(key: string | number): Shape {
    const under = (option: Json): unknown => {
      if (typeof key === 'number') return option.prefixItems?.[key] ?? option.items;
      return Object.hasOwn(option.properties ?? {}, key) ? option.properties![key] : option.additionalProperties;
    };
    const listed = Math.max(0, ...this.options.map((option) => option.prefixItems?.length ?? 0));
    const kind = typeof key === 'number' ? Math.min(key, listed) : this.keys.includes(key) ? key : undefined;
    let shape = this.children.get(kind);
    if (!shape) this.children.set(kind, (shape = new Shape(this.root, this.options.map(under), this.secret)));
    return shape;
  }
}
