import type { Database } from 'better-sqlite3';
import { TsleeError } from '../../../base/errors.js';
import { toFailure, type Call, type Outcome } from './calls.js';
import { Operations } from './operations.js';
import { Sql } from './sql.js';

const SWEEP_EVERY_MS = 1000;

/** Runs calls in groups: one transaction, and so one sync, for them all. */
export class Engine {
  private readonly sql: Sql;
  private readonly operations: Operations;
  private savedVersion: number;
  private sweptAt = -Infinity;
  private now = -Infinity;

  constructor(db: Database) {
    this.sql = new Sql(db);
    this.operations = new Operations(this.sql);
    this.savedVersion = this.operations.version;
  }

  run(calls: readonly Call[]): Outcome[] {
    try {
      return this.transaction(() => calls.map((call) => this.runOne(call)));
    } catch (error) {
      this.reclaimLog();
      if (calls.length === 1) return [{ failure: toFailure(error) }];
      // A full disk undoes the whole group. Halving finds the calls that still fit.
      const half = calls.length >> 1;
      return [...this.run(calls.slice(0, half)), ...this.run(calls.slice(half))];
    }
  }

  /** Takes one short step at freeing expired and dropped rows, if one is due. Says whether to take another. */
  sweep(): boolean {
    const { rows } = this.operations;
    if (!rows.littered && Math.abs(this.now - this.sweptAt) < SWEEP_EVERY_MS) return false;
    try {
      if (this.transaction(() => rows.sweep(this.now))) return true;
    } catch {
      // Nobody waits for this, and the next write reports what is wrong with the disk.
      rows.littered = false;
    }
    this.sweptAt = this.now;
    return false;
  }

  private runOne({ method, now, args }: Call): Outcome {
    const { sql, operations } = this;
    this.now = now;
    let outcome: Outcome;
    sql.run('SAVEPOINT call');
    try {
      outcome = { value: (operations[method] as (...all: unknown[]) => unknown).call(operations, now, ...args) };
    } catch (error) {
      if (!(error instanceof TsleeError)) throw error;
      sql.run('ROLLBACK TO call');
      outcome = { failure: toFailure(error) };
    }
    sql.run('RELEASE call');
    return outcome;
  }

  private transaction<T>(work: () => T): T {
    const { sql, operations } = this;
    try {
      sql.run('BEGIN IMMEDIATE');
      const result = work();
      if (operations.version !== this.savedVersion) sql.run('UPDATE counter SET version = ?', operations.version);
      sql.run('COMMIT');
      this.savedVersion = operations.version;
      return result;
    } catch (error) {
      if (sql.db.inTransaction) sql.run('ROLLBACK');
      operations.version = this.savedVersion;
      throw error;
    }
  }

  /** Lets the next write reuse the log's room, if the main file can take what the log holds. */
  private reclaimLog(): void {
    try {
      this.sql.db.pragma('wal_checkpoint(PASSIVE)');
    } catch {
      // The failed call already says why.
    }
  }
}
