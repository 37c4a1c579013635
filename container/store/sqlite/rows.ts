import { DuplicateError } from '../errors.js';
import type { NewRow } from '../store.js';
import { LIVE } from './reads.js';
import type { Sql } from './sql.js';

const SWEEP_ROWS = 2000;
const VERSION = `SELECT version FROM rows r WHERE space = ? AND key = ? AND ${LIVE}`;
const RIVAL = `SELECT e.key FROM entries e INDEXED BY entries_by_value
  CROSS JOIN rows r ON r.space = e.space AND r.key = e.key
  WHERE e.space = ? AND e.name = ? AND e.value = ? AND e.key <> ? AND ${LIVE} LIMIT 1`;

/** Writes rows and their index entries. */
export class Rows {
  /** Hears of each key written, maybe in a batch that then fails. */
  onChange: ((space: number, key: string) => void) | undefined;
  /** Whether `sweep` may find a dead space. */
  littered = true;

  constructor(private readonly sql: Sql) {}

  /** 0 if the table has none. */
  findSpace(table: string): number {
    return this.sql.get<{ id: number }>('SELECT id FROM spaces WHERE name = ?', table)?.id ?? 0;
  }

  spaceOf(table: string): number {
    return this.findSpace(table) || this.newSpace(table);
  }

  newSpace(table: string | null): number {
    return this.sql.get<{ id: number }>('INSERT INTO spaces (name) VALUES (?) RETURNING id', table)!.id;
  }

  dropSpace(space: number): void {
    this.sql.run('UPDATE spaces SET name = NULL, dead = 1 WHERE id = ?', space);
    this.littered = true;
  }

  versionOf(now: number, space: number, key: string): number {
    return this.sql.get<{ version: number }>(VERSION, space, key, now)?.version ?? 0;
  }

  put(space: number, row: NewRow, version: number): void {
    const { key, value, expiresAt = null } = row;
    const update = 'UPDATE rows SET version = ?, expires = ?, value = ? WHERE space = ? AND key = ?';
    if (this.sql.run(update, version, expiresAt, value, space, key) > 0) {
      this.removeEntries(space, key);
      this.addEntries(space, row);
    } else {
      this.insert(space, row, version);
      this.resize(space, 1);
    }
    this.onChange?.(space, key);
  }

  /** False if the key is taken. The caller resizes the space. */
  insert(space: number, row: NewRow, version: number): boolean {
    const insert = 'INSERT OR IGNORE INTO rows VALUES (?, ?, ?, ?, ?)';
    if (this.sql.run(insert, space, row.key, version, row.expiresAt ?? null, row.value) === 0) return false;
    this.addEntries(space, row);
    return true;
  }

  delete(space: number, key: string): void {
    if (this.sql.run('DELETE FROM rows WHERE space = ? AND key = ?', space, key) === 0) return;
    this.removeEntries(space, key);
    this.resize(space, -1);
    this.onChange?.(space, key);
  }

  resize(space: number, by: number): void {
    this.sql.run('UPDATE spaces SET size = size + ? WHERE id = ?', by, space);
  }

  /** Throws if another row shares one of this row's unique entries. */
  checkUnique(now: number, table: string, space: number, key: string): void {
    const own = 'SELECT name, value FROM entries WHERE space = ? AND key = ? AND sole = 1';
    for (const { name, value } of this.sql.all<{ name: string; value: string }>(own, space, key)) {
      const rival = this.sql.get<{ key: string }>(RIVAL, space, name, value, key, now);
      if (rival) throw new DuplicateError(table, key, { index: name, value, key: rival.key });
    }
  }

  /** Deletes some of what nobody can see any more, and says whether there may be more. */
  sweep(now: number): boolean {
    const { sql } = this;
    const expired = sql.all<{ space: number; key: string }>(
      `SELECT space, key FROM rows WHERE expires <= ? LIMIT ${SWEEP_ROWS}`,
      now,
    );
    for (const { space, key } of expired) this.delete(space, key);
    const dead = sql.get<{ id: number }>('SELECT id FROM spaces WHERE dead = 1')?.id;
    this.littered = dead !== undefined;
    if (dead === undefined) return expired.length === SWEEP_ROWS;
    const deleted =
      sql.run(`DELETE FROM rows WHERE space = ? LIMIT ${SWEEP_ROWS}`, dead) +
      sql.run(`DELETE FROM entries WHERE space = ? LIMIT ${SWEEP_ROWS}`, dead);
    if (deleted < SWEEP_ROWS) sql.run('DELETE FROM spaces WHERE id = ?', dead);
    return true;
  }

  private addEntries(space: number, { key, indexes = [] }: NewRow): void {
    for (const { index, value, unique } of indexes)
      this.sql.run('INSERT OR IGNORE INTO entries VALUES (?, ?, ?, ?, ?)', space, key, index, value, unique ? 1 : 0);
  }

  private removeEntries(space: number, key: string): void {
    this.sql.run('DELETE FROM entries WHERE space = ? AND key = ?', space, key);
  }
}

export const hasUniqueEntry = (row: NewRow): boolean => row.indexes?.some(({ unique }) => unique) ?? false;
