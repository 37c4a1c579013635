import { setImmediate as nextTurn } from 'node:timers/promises';
import { ConfigError, EncodeError, LimitError, UnavailableError } from '../../base/errors.js';
import { CodePageError, decodeLargeText } from '../../base/text-file.js';
import { DuplicateError } from '../store/errors.js';
import type { NewRow, Staging, Write } from '../store/store.js';
import { edited, type EditMode } from './edit.js';
import type { Fields } from './fields.js';
import { Columns, type FileRow, type ReadOptions } from './files/columns.js';
import { Problems, quoted } from './files/problems.js';
import { readCsv } from './files/read-csv.js';
import { readJson } from './files/read-json.js';
import { storeTable, toStored, type Layout } from './layout.js';
import { PROFILE_LIMITS } from './limits.js';
import { storedFields, type Shape } from './shape.js';
import type { Table, WriteWatch } from './table.js';

export interface ImportOptions extends ReadOptions {
  /** The file's name, for messages. */
  readonly file?: string;
  readonly mode?: EditMode;
  readonly dryRun?: boolean;
  /** The code page of a file that is not Unicode. */
  readonly encoding?: string;
}

export interface ImportResult {
  readonly mode: EditMode;
  readonly dryRun: boolean;
  readonly rows: number;
  readonly added: number;
  readonly updated: number;
  readonly removed: number;
}

/** Rows between two turns of the event loop. */
const STEP_ROWS = 250;

/** Imports all of a CSV, JSON or JSON Lines file, or nothing. Throws `ImportError` for faults in its rows. */
export function importFile(table: Table, bytes: Buffer, options: ImportOptions = {}): Promise<ImportResult> {
  return table.jobs.run(async () => {
    const { file = 'file', encoding } = options;
    let text: string;
    try {
      text = await decodeLargeText(bytes, file, encoding);
    } catch (error) {
      if (!(error instanceof CodePageError)) throw error;
      throw new ConfigError(`${error.message} Or name its code page, as in --encoding windows-1252.`);
    }
    if (!/\S/.test(text)) throw new ConfigError(`${file}: the file is empty. Nothing was imported.`);
    await table.tighten();
    const staging = await table.store.stage(storeTable(table.name));
    const job = new Import(table, staging, options, new Problems(file));
    try {
      table.watch = job;
      await table.fence();
      return await job.run(text);
    } finally {
      table.watch = undefined;
      job.letWritersOn();
      await staging.discard();
    }
  });
}

/**
 * Rows are staged unseen, and then shown at once. A row that keeps stored fields would undo a service's write made
 * in between, so such rows are made again at the end, while writers to them wait.
 */
class Import implements WriteWatch {
  private readonly shape: Shape;
  private readonly layout: Layout;
  private readonly mode: EditMode;
  private readonly lines = new Map<string, number>();
  /** For each unique index, the key that has each value. */
  private readonly owners = new Map<string, Map<string, string>>();
  /** The values of the rows that leave some field as it is stored. */
  private readonly partial = new Map<string, Fields>();
  private readonly written = new Set<string>();
  /** Stored rows that have a unique value of the file's. They clash, unless the file changes them too. */
  private readonly rivals: { line: number; index: string; value: string; key: string }[] = [];
  private gate: Promise<void> | undefined;
  private updated = 0;
  letWritersOn = (): void => undefined;

  constructor(
    private readonly table: Table,
    private readonly staging: Staging,
    private readonly options: ImportOptions,
    private readonly problems: Problems,
  ) {
    this.shape = table.shape;
    this.layout = table.layout!;
    this.mode = options.mode ?? 'merge';
    for (const { name, unique } of this.layout.indexes) if (unique) this.owners.set(name, new Map());
  }

  onWrite(key: string): Promise<void> | undefined {
    if (this.gate) return this.partial.has(key) ? this.gate : undefined;
    this.written.add(key);
    return undefined;
  }

  async run(text: string): Promise<ImportResult> {
    const { table, shape, mode, problems, options } = this;
    const { dryRun = false } = options;
    const read =
      /^\s*(\{|\[\s*[{\]])/.test(text) || /\.(jsonl?|ndjson)$/i.test(options.file ?? '') ? readJson : readCsv;
    let step: NewRow[] = [];
    let adding: Promise<void> | undefined;
    const flush = async (): Promise<void> => {
      await adding;
      // The store's thread writes these while the next are read.
      adding = dryRun || step.length === 0 ? undefined : this.staging.add(step);
      adding?.catch(() => undefined);
      step = [];
    };
    let seen = 0;
    for await (const given of read(text, new Columns(shape.key, shape.fields), options, problems)) {
      if (++seen > PROFILE_LIMITS.importRows)
        throw new LimitError(`A file can have ${PROFILE_LIMITS.importRows} rows. Split it.`);
      const row = await this.take(given);
      if (row) step.push(row);
      if (seen % STEP_ROWS === 0) await nextTurn();
      if (seen % (STEP_ROWS * 8) === 0) await flush();
    }
    await flush();
    await adding;
    for (const { line, index, value, key } of this.rivals) {
      if (!this.lines.has(key))
        problems.add(line, index, `${quoted(value)} must be unique, and the row ${quoted(key)} has it.`);
    }
    problems.throwIfAny();

    const rows = this.lines.size;
    const { updated } = this;
    const removed = mode === 'replace' ? Math.max(0, (await table.store.count(storeTable(table.name))) - updated) : 0;
    if (!dryRun) {
      await this.publish();
      table.container.nullActivities.broadcast(table.events.imported, { mode, rows });
    }
    return { mode, dryRun, rows, added: rows - updated, updated, removed };
  }

  private async take({ line, values }: FileRow): Promise<NewRow | undefined> {
    const { shape, problems } = this;
    const key = shape.keyOf(values);
    const stored = key === undefined ? undefined : await this.stored(key);
    const row = this.build(line, values, stored);
    if (!row) return undefined;
    const first = this.lines.get(row.key);
    if (first !== undefined) return void problems.add(line, shape.key, `${quoted(row.key)} is also on line ${first}.`);
    this.lines.set(row.key, line);
    if (stored) this.updated++;
    if (this.keepsStored(values)) this.partial.set(row.key, values);
    for (const { index, value, unique } of row.indexes!) {
      if (!unique) continue;
      const owners = this.owners.get(index)!;
      const owner = owners.get(value);
      if (owner !== undefined) {
        return void problems.add(
          line,
          index,
          `${quoted(value)} must be unique, and is also on line ${this.lines.get(owner)}.`,
        );
      }
      owners.set(value, row.key);
      if (this.mode === 'replace') continue;
      const [rival] = await this.table.store.lookup(storeTable(this.table.name), index, value, { limit: 1 });
      if (rival && rival.key !== row.key) this.rivals.push({ line, index, value, key: rival.key });
    }
    return row;
  }

  private keepsStored(values: Fields): boolean {
    const { shape, layout, mode } = this;
    if (layout.fields.length > shape.fields.length) return true;
    return shape.fields.some(({ name, secret }) =>
      secret ? values[name] === undefined : mode === 'merge' && !Object.hasOwn(values, name),
    );
  }

  private async stored(key: string): Promise<Fields | undefined> {
    const row = await this.table.store.get(storeTable(this.table.name), key);
    return row && storedFields(row);
  }

  private build(line: number, values: Fields, stored: Fields | undefined): NewRow | undefined {
    const { shape, problems, table } = this;
    const { row, faults } = shape.check(edited(shape, stored, values, this.mode));
    for (const { field, message } of faults) problems.add(line, field, message);
    try {
      return row && toStored(table.name, this.layout, shape.overlay(stored, row));
    } catch (error) {
      if (error instanceof EncodeError) problems.add(line, error.path.slice(table.name.length + 1), error.reason);
      else if (error instanceof LimitError) problems.add(line, undefined, error.message);
      else throw error;
      return undefined;
    }
  }

  private async publish(): Promise<void> {
    const { table } = this;
    this.gate = new Promise((resolve) => (this.letWritersOn = resolve));
    await table.fence();
    const stale = [...this.written].filter((key) => this.partial.has(key));
    if (stale.length > PROFILE_LIMITS.changedDuringImport) {
      throw new UnavailableError(
        `Services changed ${stale.length} of the file's rows meanwhile. Nothing was imported; split the file.`,
      );
    }
    const writes: Write[] = [];
    for (const key of stale) {
      const row = this.build(this.lines.get(key)!, this.partial.get(key)!, await this.stored(key));
      if (row) writes.push({ op: 'put', table: storeTable(table.name), ...row });
    }
    this.problems.throwIfAny();
    try {
      await this.staging.publish(this.mode, writes);
    } catch (error) {
      if (!(error instanceof DuplicateError) || !error.clash) throw error;
      throw this.problems.fatal(this.lines.get(error.key) ?? this.lines.get(error.clash.key) ?? 1, error.message);
    }
  }
}
