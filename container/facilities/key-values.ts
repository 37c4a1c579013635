import { toMs, type Duration } from '../../base/duration.js';
import { decodeValue, encodeValue } from '../../base/value-json.js';
import type { Container } from '../container.js';
import { serviceToken, type Token } from '../model/token.js';
import type { Row } from '../store/store.js';
import { checkStoredName } from './batch-names.js';
import { BatchRunner } from './batch-runner.js';
import { scopeOf, type Batch, type BatchScope } from './batch-scope.js';

/** How long a key lasts. */
export interface KeyOptions {
  /** Unless told, `set` keeps a key for good, and `update` keeps the expiry that it has. */
  readonly expiresIn?: Duration;
}

/** Keys as one batch sees them. */
export interface KeyValuesInBatch<T = unknown> {
  get(key: string): Promise<T | undefined>;
  set(key: string, value: T, options?: KeyOptions): void;
  delete(key: string): void;
  update<Next extends T | undefined>(
    key: string,
    change: (value: T | undefined) => Next,
    options?: KeyOptions,
  ): Promise<Next>;
}

/** The service's own durable keys. A write resolves once it is on disk. */
export interface KeyValues<T = unknown> {
  get(key: string): Promise<T | undefined>;
  set(key: string, value: T, options?: KeyOptions): Promise<void>;
  delete(key: string): Promise<void>;
  /** Atomic, and gives the new value; undefined deletes the key. `change` may be called more than once. */
  update<Next extends T | undefined>(
    key: string,
    change: (value: T | undefined) => Next,
    options?: KeyOptions,
  ): Promise<Next>;
  /** Keys and values in the order of the keys, read a page at a time. */
  entries(prefix?: string): AsyncIterable<[string, T]>;
  in(batch: Batch): KeyValuesInBatch<T>;
  /** The keys that every service which asks for this name shares. */
  shared<Shared = unknown>(name: string): KeyValues<Shared>;
}

const PAGE = 500;

const valueOf = <T>(row: Row | undefined): T | undefined => row && (decodeValue(row.value) as T);

function keysInBatch<T>(container: Container, table: string, scope: BatchScope): KeyValuesInBatch<T> {
  const write = (key: string, value: T | undefined, { expiresIn }: KeyOptions = {}, kept?: number): void => {
    if (value === undefined) return scope.write({ op: 'delete', table, key });
    const expiresAt = expiresIn === undefined ? kept : container.clock.wall() + toMs(expiresIn);
    scope.write({ op: 'put', table, key, value: encodeValue(value, key), expiresAt });
  };
  return {
    get: async (key) => valueOf<T>(await scope.read(table, key)),
    set: (key, value, options) => write(key, value, options),
    delete: (key) => write(key, undefined),
    async update(key, change, options) {
      const row = await scope.read(table, key);
      const next = change(valueOf<T>(row));
      write(key, next, options, row?.expiresAt);
      return next;
    },
  };
}

function keysOf<T>(container: Container, table: string): KeyValues<T> {
  const alone = <Result>(act: (keys: KeyValuesInBatch<T>) => Result | Promise<Result>): Promise<Result> =>
    container.part(BatchRunner).run((scope) => act(keysInBatch<T>(container, table, scope)));
  return {
    get: async (key) => valueOf<T>(await container.store.get(table, key)),
    set: (key, value, options) => alone((keys) => keys.set(key, value, options)),
    delete: (key) => alone((keys) => keys.delete(key)),
    update: (key, change, options) => alone((keys) => keys.update(key, change, options)),
    async *entries(prefix) {
      for (let after: string | undefined; ;) {
        const rows = await container.store.scan(table, { prefix, after, limit: PAGE });
        for (const row of rows) yield [row.key, decodeValue(row.value) as T];
        if (rows.length < PAGE) return;
        after = rows.at(-1)!.key;
      }
    },
    in: (batch) => keysInBatch(container, table, scopeOf(batch)),
    shared(name) {
      checkStoredName('shared keys', name);
      return keysOf(container, `keys:shared:${name}`);
    },
  };
}

export const KeyValues: Token<KeyValues> = serviceToken('KeyValues', ({ container, name }) =>
  keysOf(container, `keys:service:${name}`),
);
