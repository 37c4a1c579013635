import { NotFoundError, StateError } from '../../../base/errors.js';
import { suggest } from '../../../base/suggest.js';
import type { ShellOutput } from '../../../container/index.js';

export type Written = Record<string, unknown>;

/** The mapping at `path`, made where there is none. */
export function mapAt(holder: Written, ...path: string[]): Written {
  return path.reduce((map, key) => (map[key] ??= {}) as Written, holder);
}

/** Without the keys that have no value. */
export const defined = (entry: Written): Written =>
  Object.fromEntries(Object.entries(entry).filter(([, value]) => value !== undefined && value !== null));

export function existing<Entry>(table: Readonly<Record<string, Entry>>, noun: string, key: string | number): Entry {
  if (Object.hasOwn(table, key)) return table[key]!;
  const hint = typeof key === 'string' ? suggest(key, Object.keys(table)) : 'Create it first.';
  throw new NotFoundError(`There is no ${noun} '${key}'. ${hint}`);
}

export function add(table: Written, noun: string, key: string | number, entry: Written): string {
  refuseIf(Object.hasOwn(table, key), `The ${noun} '${key}' exists already.`);
  table[key] = defined(entry);
  return `Created the ${noun} '${key}'.`;
}

export function refuseIf(condition: unknown, message: string): void {
  if (condition) throw new StateError(message);
}

export const namesWhere = <Entry>(table: Readonly<Record<string, Entry>>, fits: (entry: Entry) => boolean): string[] =>
  Object.keys(table).filter((name) => fits(table[name]!));

export const listing = (rows: NonNullable<ShellOutput['rows']>): ShellOutput =>
  rows.length > 0 ? { rows } : { rows, text: 'There are none.' };
