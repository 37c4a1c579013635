import { chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { ConfigError, messageOf, TsleeError } from '../../../base/errors.js';
import { StoreFullError } from '../errors.js';
import { isNoRoom } from './calls.js';
import { checkSchema, migrate, notOurs } from './schema.js';

export interface OpenFolder {
  readonly file: string;
  /** A connection that only reads. */
  readonly db: Database.Database;
  readonly close: () => void;
}

/** Never opens a file that exists: closing it would drop this process's locks on it. */
function createPrivately(file: string): void {
  if (!existsSync(file)) writeFileSync(file, '', { flag: 'a', mode: 0o600 });
}

/** The operating system holds SQLite's lock, and so frees it however the process ends. */
function lock(folder: string): Database.Database {
  const file = join(folder, 'store.lock');
  createPrivately(file);
  const db = new Database(file, { timeout: 0 });
  try {
    db.pragma('journal_mode = MEMORY');
    return db.exec('BEGIN EXCLUSIVE');
  } catch (error) {
    db.close();
    const { code } = error as { code?: string };
    if (code === 'SQLITE_NOTADB') throw notOurs(file);
    if (code !== 'SQLITE_BUSY') throw error;
    throw new ConfigError(
      `The data folder ${folder} is in use by another tslee. Stop that one, or use another folder.`,
    );
  }
}

export function explain(error: unknown, file: string): Error {
  const { code } = error as { code?: string };
  if (error instanceof TsleeError) return error;
  if (code === 'SQLITE_NOTADB') return notOurs(file);
  if (isNoRoom(code)) return new StoreFullError(`${file}: ${messageOf(error)}`);
  const advice = code?.startsWith('SQLITE_CORRUPT')
    ? 'Restore it from a backup.'
    : 'Check that the data folder is a folder that this user can write.';
  return new ConfigError(`The store ${file} cannot be opened: ${messageOf(error)}. ${advice}`, { cause: error });
}

/** Locks the folder, and brings its store to the current schema. */
export function openFolder(folder: string): OpenFolder {
  const file = join(folder, 'store.db');
  let held: Database.Database | undefined;
  let db: Database.Database | undefined;
  const close = (): void => {
    db?.close();
    held?.close();
  };
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    held = lock(folder);
    createPrivately(file);
    db = new Database(file);
    checkSchema(db);
    for (const each of [file, `${file}-wal`, `${file}-shm`]) if (existsSync(each)) chmodSync(each, 0o600);
    db.pragma('journal_mode = WAL');
    db.pragma('synchronous = FULL');
    migrate(db);
    db.pragma('query_only = ON');
    // Without it, each page that the small cache lacks costs a system call, and look-ups slow as tables grow.
    db.pragma('mmap_size = 2000000000');
    return { file, db, close };
  } catch (error) {
    close();
    throw explain(error, file);
  }
}
