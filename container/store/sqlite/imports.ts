import { StateError } from '../../../base/errors.js';
import { ConflictError, DuplicateError } from '../errors.js';
import type { NewRow } from '../store.js';
import type { RowRecord } from './reads.js';
import { hasUniqueEntry, type Rows } from './rows.js';
import type { Sql } from './sql.js';

/** A merge of up to this many rows is written straight into its table. It is also the size of one step. */
export const MERGE_STEP_ROWS = 2000;

/** A space of staged rows, which all have one version. */
export interface Stage {
  readonly table: string;
  readonly space: number;
  readonly version: number;
}

/** How far a merge has come. The caller holds it, so that a step that is rolled back can be run again. */
export interface MergeCursor {
  readonly source: number;
  readonly from: string;
  /** How many of the table's changes have been followed. */
  readonly followed: number;
}

/**
 * An import fills a space with no name, which then takes the table's name. For a big merge, the table's other rows
 * are first copied into that space in steps, and those written meanwhile are copied again.
 */
export class Imports {
  private readonly merges = new Map<number, { source: number; changed: string[] }>();

  constructor(
    private readonly sql: Sql,
    private readonly rows: Rows,
  ) {
    rows.onChange = (space, key) => {
      for (const merge of this.merges.values()) if (merge.source === space) merge.changed.push(key);
    };
  }

  add(now: number, stage: Stage, rows: readonly NewRow[]): void {
    const { table, space, version } = stage;
    this.sizeOf(stage);
    for (const row of rows) {
      if (!this.rows.insert(space, row, version)) throw new DuplicateError(table, row.key);
      if (hasUniqueEntry(row)) this.rows.checkUnique(now, table, space, row.key);
    }
    this.rows.resize(space, rows.length);
  }

  replace(stage: Stage): void {
    this.sizeOf(stage);
    this.rows.dropSpace(this.rows.findSpace(stage.table));
    this.sql.run('UPDATE spaces SET name = ? WHERE id = ?', stage.table, stage.space);
  }

  /** Gives undefined once the rows are published. */
  mergeStep(now: number, stage: Stage, cursor: MergeCursor | undefined): MergeCursor | undefined {
    const { table, space } = stage;
    const source = this.rows.spaceOf(table);
    if (!cursor) {
      if (this.sizeOf(stage) <= MERGE_STEP_ROWS) return void this.mergeAtOnce(now, stage, source);
      this.merges.set(space, { source, changed: [] });
      return { source, from: '', followed: 0 };
    }
    if (source !== cursor.source) throw new ConflictError(table, '');
    const { changed } = this.merges.get(space)!;
    const stale = new Set(changed.slice(cursor.followed));
    // All the stale copies go first, or a unique value that moved between rows would seem to be in both.
    for (const key of stale)
      if (this.rows.versionOf(-Infinity, space, key) !== stage.version) this.rows.delete(space, key);
    const next = this.keysOf(source, cursor.from);
    for (const key of [...stale, ...next])
      if (this.copy(source, space, key)) this.rows.checkUnique(now, table, space, key);
    if (next.length < MERGE_STEP_ROWS) return void this.replace(stage);
    return { source, from: `${next.at(-1)}\u0001`, followed: changed.length };
  }

  /** Ends an import, published or not. */
  end({ space }: Stage): void {
    this.merges.delete(space);
    if (this.sql.get('SELECT 1 FROM spaces WHERE id = ? AND name IS NULL', space)) this.rows.dropSpace(space);
  }

  private mergeAtOnce(now: number, { table, space }: Stage, target: number): void {
    const keys = this.keysOf(space, '');
    for (const key of keys) {
      this.rows.delete(target, key);
      this.copy(space, target, key);
      this.rows.onChange?.(target, key);
    }
    for (const key of keys) this.rows.checkUnique(now, table, target, key);
    this.rows.dropSpace(space);
  }

  private keysOf(space: number, from: string): string[] {
    const text = `SELECT key FROM rows WHERE space = ? AND key >= ? ORDER BY key LIMIT ${MERGE_STEP_ROWS}`;
    return this.sql.all<Pick<RowRecord, 'key'>>(text, space, from).map(({ key }) => key);
  }

  /** Unless the target has that key. */
  private copy(source: number, target: number, key: string): boolean {
    const row =
      'INSERT OR IGNORE INTO rows SELECT ?, key, version, expires, value FROM rows WHERE space = ? AND key = ?';
    if (this.sql.run(row, target, source, key) === 0) return false;
    const entries = 'INSERT INTO entries SELECT ?, key, name, value, sole FROM entries WHERE space = ? AND key = ?';
    this.sql.run(entries, target, source, key);
    this.rows.resize(target, 1);
    return true;
  }

  private sizeOf({ table, space }: Stage): number {
    const found = this.sql.get<{ size: number }>(
      'SELECT size FROM spaces WHERE id = ? AND name IS NULL AND NOT dead',
      space,
    );
    if (!found) throw new StateError(`This import into ${table} is over. Begin another.`);
    return found.size;
  }
}
