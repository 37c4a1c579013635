import { types } from 'node:util';
import { ConfigError, EncodeError, LimitError } from '../../base/errors.js';
import { encodeValue } from '../../base/value-json.js';
import type { IndexEntry, NewRow } from '../store/store.js';
import type { Declaration } from './definition.js';
import { jsonSchemaOf, type Field, type Fields } from './fields.js';
import { PROFILE_LIMITS } from './limits.js';

/** The store's table of layouts, by the name of the profile table. */
export const LAYOUTS = 'profiles';

export const storeTable = (name: string): string => `profile:${name}`;

export interface IndexLayout {
  readonly name: string;
  readonly unique: boolean;
  /** Whether every row has its entry. Writers make entries either way. */
  readonly built: boolean;
  /** The field's default. It is written into a row that lacks the field, so that row and entry always agree. */
  readonly fallback?: unknown;
}

/** What is stored about a table, and what every writer obeys, whichever version of the schema it has. */
export interface Layout {
  readonly key: string;
  /** Every field that was ever declared. A secret stays one. */
  readonly fields: readonly Field[];
  readonly indexes: readonly IndexLayout[];
  /** Fields that writers must give; `checked` once every row is known to have it. */
  readonly required: readonly { readonly name: string; readonly checked: boolean }[];
  readonly seeded: boolean;
  readonly jsonSchema: Fields;
}

/** Why a declaration cannot share rows with these fields, if it cannot. */
export function disagreement({ shape }: Declaration, other: Pick<Layout, 'key' | 'fields'>): string | undefined {
  if (shape.key !== other.key) return `its key is '${shape.key}' here and '${other.key}' there`;
  for (const { name, kind } of shape.fields) {
    const theirs = other.fields.find((field) => field.name === name)?.kind ?? kind;
    if (theirs !== kind) return `'${name}' is of the type ${kind} here and ${theirs} there`;
  }
  return undefined;
}

/** The layout with all that a declaration needs. */
export function widened(old: Layout | undefined, declaration: Declaration): Layout {
  const { shape } = declaration;
  const fields = new Map(old?.fields.map((field) => [field.name, field]));
  const required = new Map(old?.required.map((each) => [each.name, each]));
  for (const field of shape.fields) {
    fields.set(field.name, { ...field, secret: field.secret || fields.get(field.name)?.secret === true });
    if (field.required && !required.has(field.name)) required.set(field.name, { name: field.name, checked: false });
  }
  const indexes = new Map(old?.indexes.map((index) => [index.name, index]));
  const defaults = shape.view({});
  for (const name of declaration.indexes) {
    const had = indexes.get(name);
    const unique = declaration.unique.includes(name) || had?.unique === true;
    const fallback = defaults[name] ?? had?.fallback;
    const built =
      had?.built === true && had.unique === unique && (had.fallback === undefined) === (fallback === undefined);
    indexes.set(name, { name, unique, built, fallback });
  }
  if (indexes.size > PROFILE_LIMITS.indexes * 2) {
    throw new ConfigError(
      `The services of '${shape.table}' ask for over ${PROFILE_LIMITS.indexes * 2} indexes in all.`,
    );
  }
  return {
    key: shape.key,
    fields: [...fields.values()],
    indexes: [...indexes.values()],
    required: [...required.values()],
    seeded: old?.seeded ?? false,
    jsonSchema: jsonSchemaOf(shape.schemas[0]!),
  };
}

/** The layout without the indexes and rules that none of the declarations wants. */
export function narrowed(layout: Layout, declarations: readonly Declaration[]): Layout {
  const requires = (name: string): boolean =>
    declarations.some(({ shape }) => shape.fields.some((field) => field.name === name && field.required));
  return {
    ...layout,
    indexes: layout.indexes
      .filter(({ name }) => declarations.some(({ indexes }) => indexes.includes(name)))
      .map((index) => ({
        ...index,
        unique: index.unique && declarations.some(({ unique }) => unique.includes(index.name)),
      })),
    required: layout.required.filter(({ name }) => requires(name)),
  };
}

export function indexText(value: unknown): string {
  return types.isDate(value) ? value.toISOString() : String(value);
}

/** A row as the store keeps it. Throws `EncodeError` or `LimitError`. */
export function toStored(table: string, layout: Layout, given: Fields): NewRow {
  let row = given;
  const key = row[layout.key] as string;
  const indexes: IndexEntry[] = [];
  for (const { name, unique, fallback } of layout.indexes) {
    if (row[name] === undefined && fallback !== undefined) row = { ...row, [name]: fallback };
    if (row[name] === undefined || row[name] === null) continue;
    const value = indexText(row[name]);
    if (value.length > PROFILE_LIMITS.keyLength || /[\0\p{Surrogate}]/u.test(value)) {
      throw new EncodeError(
        `an indexed value has up to ${PROFILE_LIMITS.keyLength} characters, and no NUL.`,
        `${table}.${name}`,
      );
    }
    indexes.push({ index: name, value, unique });
  }
  for (const { name } of layout.required) {
    if (row[name] === undefined)
      throw new EncodeError(`'${key}' lacks it, and a service requires it.`, `${table}.${name}`);
  }
  const value = encodeValue(row, table);
  if (value.length > PROFILE_LIMITS.rowLength) {
    throw new LimitError(
      `'${key}' in ${table} has ${value.length} characters as JSON; the limit is ${PROFILE_LIMITS.rowLength}.`,
    );
  }
  return { key, value, indexes };
}
