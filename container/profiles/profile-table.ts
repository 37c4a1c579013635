import type { Batch } from '../facilities/batch-scope.js';
import { Inject, type Injector } from '../model/decorators.js';
import { serviceToken, type Token } from '../model/token.js';
import type { ProfilesType } from './definition.js';
import { TableAccess } from './table-access.js';
import { Tables } from './tables.js';

/** What can be done to the rows of a profile table, alone or within a batch. Each row given is the caller's own copy. */
export interface ProfileRows<Row, Input = Row> {
  get(key: string): Promise<Row | undefined>;
  /** Adds or replaces a row, and gives it with its defaults. Throws `EncodeError` if it does not fit the schema. */
  put(row: Input): Promise<Row>;
  /** Like `put`, but throws `DuplicateError` if the key is taken. */
  insert(row: Input): Promise<Row>;
  /** Gives whether there was such a row. */
  delete(key: string): Promise<boolean>;
  /**
   * Changes a row atomically, and gives the result. `change` edits the row or returns another. It is called again if
   * the row changed meanwhile, so it must do nothing else. Throws `NotFoundError` if there is no such row.
   */
  update(key: string, change: (row: Row) => Row | void | Promise<Row | void>): Promise<Row>;
}

/** Which page to give. */
export interface ProfilePageOptions {
  /** The `next` of the page before. */
  readonly after?: string;
  /** 100 unless told, and 1,000 at most. */
  readonly limit?: number;
}

/** Rows in the order of their keys. */
export interface ProfilePage<Row> {
  readonly rows: Row[];
  /** Present if there are more. */
  readonly next?: string;
}

/** A profile table, as `@Profiles` supplies it. `Input` is a row in which fields with a default may be left out. */
export interface ProfileTable<Row, Input = Row> extends ProfileRows<Row, Input> {
  /** The first row, by key, with this value in an indexed field. */
  findOne<Name extends keyof Row & string>(index: Name, value: NonNullable<Row[Name]>): Promise<Row | undefined>;
  /** The rows with this value in an indexed field. */
  find<Name extends keyof Row & string>(
    index: Name,
    value: NonNullable<Row[Name]>,
    page?: ProfilePageOptions,
  ): Promise<ProfilePage<Row>>;
  /** The row whose key, or else whose value in `index`, is the longest that `text` starts with. */
  longestPrefix(text: string, index?: keyof Row & string): Promise<Row | undefined>;
  /** All rows, or those whose key starts with `prefix`. */
  list(page?: ProfilePageOptions & { readonly prefix?: string }): Promise<ProfilePage<Row>>;
  count(): Promise<number>;
  /** The table within a batch: reads see the batch's writes, and all commit together or not at all. */
  in(batch: Batch): ProfileRows<Row, Input>;
}

const tokens = new WeakMap<ProfilesType, Token<unknown>>();

/** Supplies a `ProfileTable`. The table is made, or brought up to date, before the service takes events. */
export function Profiles(type: ProfilesType): Injector {
  if (!type?.declaration) throw new TypeError('@Profiles takes what defineProfiles() gives. Check the import.');
  let token = tokens.get(type);
  token ??= serviceToken(`Profiles(${type.name})`, (service) => {
    const table = service.container.part(Tables).named(type.name);
    const claim = table.claim(service.name, type.declaration);
    service.onUnload(() => table.release(claim));
    service.onSetUp(() => table.setUp(claim));
    return new TableAccess(table, type.declaration.shape, type.declaration.indexes);
  });
  tokens.set(type, token);
  return Inject(token);
}
