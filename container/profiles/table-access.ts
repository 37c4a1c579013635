import { ConfigError, EncodeError, LimitError, NotFoundError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import { BatchRunner } from '../facilities/batch-runner.js';
import { scopeOf, type Batch, type BatchScope } from '../facilities/batch-scope.js';
import { DuplicateError } from '../store/errors.js';
import type { Row } from '../store/store.js';
import type { Fields } from './fields.js';
import { indexText, storeTable } from './layout.js';
import { PROFILE_LIMITS } from './limits.js';
import type { ProfilePage, ProfilePageOptions, ProfileRows, ProfileTable } from './profile-table.js';
import { storedFields, type Shape } from './shape.js';
import type { Table } from './table.js';

type Change = Parameters<ProfileRows<Fields>['update']>[1];

/** A table within one attempt at a batch. */
export class BatchRows implements ProfileRows<Fields> {
  constructor(
    private readonly table: Table,
    private readonly shape: Shape,
    private readonly scope: BatchScope,
  ) {}

  async get(key: string): Promise<Fields | undefined> {
    const stored = await this.stored(key);
    return stored && this.shape.view(stored);
  }

  put(row: Fields): Promise<Fields> {
    return this.save(row, true);
  }

  insert(row: Fields): Promise<Fields> {
    return this.save(row, false);
  }

  async delete(key: string): Promise<boolean> {
    const before = await this.stored(key);
    if (before) await this.table.write(this.scope, key, before, undefined);
    return before !== undefined;
  }

  async update(key: string, change: Change): Promise<Fields> {
    const { table, shape } = this;
    const row = await this.get(key);
    if (!row) throw new NotFoundError(`The profile table '${table.name}' has no row '${key}' to update.`);
    const result = await change(row);
    // An arrow such as `(row) => (row.balance -= 5)` returns the field, not a row.
    const next = typeof result === 'object' && result !== null && Object.hasOwn(result, shape.key) ? result : undefined;
    if (!next && typeof result === 'object' && result !== null && !Object.values(row).includes(result)) {
      throw new EncodeError('update must return the whole row, as in { ...row, field }, or edit it.', table.name);
    }
    if ((next ?? row)[shape.key] !== key) {
      throw new EncodeError(
        'update cannot change a key. Delete the row and insert another.',
        `${table.name}.${shape.key}`,
      );
    }
    return this.put(next ?? row);
  }

  async stored(key: string): Promise<Fields | undefined> {
    const row = await this.scope.read(storeTable(this.table.name), key);
    return row && storedFields(row);
  }

  private async save(given: Fields, mayExist: boolean): Promise<Fields> {
    const row = this.shape.parse(given);
    const key = row[this.shape.key] as string;
    const before = await this.stored(key);
    if (before && !mayExist) throw new DuplicateError(storeTable(this.table.name), key);
    await this.table.write(this.scope, key, before, this.shape.overlay(before, row));
    return row;
  }
}

/** A table as one shape sees it. Each write is a batch of its own. */
export class TableAccess implements ProfileTable<Fields> {
  private readonly stored: string;

  constructor(
    private readonly table: Table,
    private readonly shape: Shape,
    private readonly indexes: readonly string[],
  ) {
    this.stored = storeTable(table.name);
  }

  async get(key: string): Promise<Fields | undefined> {
    return this.view(await this.table.store.get(this.stored, key));
  }

  put(row: Fields): Promise<Fields> {
    return this.batch((rows) => rows.put(row));
  }

  insert(row: Fields): Promise<Fields> {
    return this.batch((rows) => rows.insert(row));
  }

  delete(key: string): Promise<boolean> {
    return this.batch((rows) => rows.delete(key));
  }

  update(key: string, change: Change): Promise<Fields> {
    return this.batch((rows) => rows.update(key, change));
  }

  async findOne(index: string, value: unknown): Promise<Fields | undefined> {
    const rows = await this.table.store.lookup(this.stored, this.indexed(index), indexText(value), { limit: 1 });
    return this.view(rows[0]);
  }

  find(index: string, value: unknown, { after, limit }: ProfilePageOptions = {}): Promise<ProfilePage<Fields>> {
    const { store } = this.table;
    return this.page(limit, (limit) =>
      store.lookup(this.stored, this.indexed(index), indexText(value), { after, limit }),
    );
  }

  async longestPrefix(text: string, index?: string): Promise<Fields | undefined> {
    const by = index === undefined || index === this.shape.key ? undefined : this.indexed(index);
    return this.view(await this.table.store.longestPrefix(this.stored, text.slice(0, PROFILE_LIMITS.keyLength), by));
  }

  list({ prefix, after, limit }: ProfilePageOptions & { prefix?: string } = {}): Promise<ProfilePage<Fields>> {
    return this.page(limit, (limit) => this.table.store.scan(this.stored, { prefix, after, limit }));
  }

  count(): Promise<number> {
    return this.table.store.count(this.stored);
  }

  in(batch: Batch): BatchRows {
    return new BatchRows(this.table, this.shape, scopeOf(batch));
  }

  batch<T>(body: (rows: BatchRows) => Promise<T>): Promise<T> {
    return this.table.container.part(BatchRunner).run((scope) => body(this.in(scope)));
  }

  private view(row: Row | undefined): Fields | undefined {
    return row && this.shape.view(storedFields(row));
  }

  private indexed(index: string): string {
    if (this.indexes.includes(index)) return index;
    throw new ConfigError(
      `The profile table '${this.table.name}' has no index '${index}'. ${suggest(index, this.indexes)}`,
    );
  }

  private async page(limit: number = 100, read: (limit: number) => Promise<Row[]>): Promise<ProfilePage<Fields>> {
    if (!Number.isInteger(limit) || limit < 1 || limit > PROFILE_LIMITS.pageRows) {
      throw new LimitError(`A page has 1 to ${PROFILE_LIMITS.pageRows} rows, not ${limit}.`);
    }
    const found = await read(limit + 1);
    const rows = found.slice(0, limit).map((row) => this.view(row)!);
    return found.length > limit ? { rows, next: found[limit - 1]!.key } : { rows };
  }
}
