import type { z } from 'zod';
import { EncodeError } from '../../base/errors.js';
import { decodeValue } from '../../base/value-json.js';
import type { Row } from '../store/store.js';
import { keepUnknown, type Field, type Fields } from './fields.js';
import { PROFILE_LIMITS } from './limits.js';

export interface Fault {
  readonly field: string;
  readonly message: string;
}

export const storedFields = (row: Row): Fields => decodeValue(row.value) as Fields;

const isKey = (key: string): boolean =>
  key !== '' && key.length <= PROFILE_LIMITS.keyLength && !/[\p{Cc}\p{Surrogate}]/u.test(key);

/** Rows as one declaration sees them or, for management, as all the services of a table do together. */
export class Shape {
  private readonly fieldSchemas = new Map<string, z.ZodType>();

  constructor(
    readonly table: string,
    readonly key: string,
    readonly fields: readonly Field[],
    readonly schemas: readonly z.ZodObject[],
  ) {
    for (const { shape } of schemas) {
      for (const [name, schema] of Object.entries(shape)) this.fieldSchemas.set(name, schema as z.ZodType);
    }
  }

  /** The fields that it knows, with defaults for those that the row lacks. Stored values are not checked again. */
  view(stored: Fields): Fields {
    const row: Fields = {};
    for (const { name, kind } of this.fields) {
      let value = Object.hasOwn(stored, name) ? stored[name] : undefined;
      if (value === undefined || kind === 'json') value = this.fieldSchemas.get(name)?.safeParse(value).data ?? value;
      if (value !== undefined) row[name] = value;
    }
    return row;
  }

  /** The key as the schema would store it, which may be trimmed or in another case. Undefined for a bad one. */
  keyOf(given: Fields): string | undefined {
    const key = this.fieldSchemas.get(this.key)?.safeParse(given[this.key]).data as string | undefined;
    return key !== undefined && isKey(key) ? key : undefined;
  }

  /** The row with its defaults, or what is wrong with it. */
  check(given: Fields): { row?: Fields; faults: Fault[] } {
    let row: Fields = {};
    const faults: Fault[] = [];
    for (const schema of this.schemas) {
      const own = this.schemas.length === 1 ? given : pick(given, Object.keys(schema.shape));
      const { data, error } = schema.safeParse(own);
      if (data) row = this.schemas.length === 1 ? data : keepUnknown(schema, { ...given, ...row }, data);
      for (const { path, message } of error?.issues ?? []) {
        const missing = path.length === 1 && given[path[0] as string] === undefined;
        faults.push({ field: path.join('.'), message: missing ? 'it needs a value.' : message });
      }
      if (faults.length > 0) return { faults };
    }
    if (!isKey(row[this.key] as string)) {
      const message = `a key has 1 to ${PROFILE_LIMITS.keyLength} characters, and no control characters.`;
      return { faults: [{ field: this.key, message }] };
    }
    return { row, faults };
  }

  /** Throws `EncodeError` for a row that `check` faults. */
  parse(given: Fields): Fields {
    const { row, faults } = this.check(given);
    if (row) return row;
    const others = faults.slice(1).map(({ field, message }) => `; ${field}: ${message}`);
    throw new EncodeError(
      faults[0]!.message + others.join(''),
      [this.table, faults[0]!.field].filter(Boolean).join('.'),
    );
  }

  /** What to store in the place of `stored`, so that the fields of other declarations are not lost. */
  overlay(stored: Fields | undefined, row: Fields): Fields {
    if (!stored) return row;
    if (this.schemas.length === 1) return keepUnknown(this.schemas[0]!, stored, row);
    const unknown = Object.keys(stored).filter((name) => !this.fieldSchemas.has(name));
    return { ...row, ...pick(stored, unknown) };
  }
}

export function pick(row: Fields, names: readonly string[]): Fields {
  const picked: Fields = {};
  for (const name of names) if (Object.hasOwn(row, name)) picked[name] = row[name];
  return picked;
}
