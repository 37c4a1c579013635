import { ConfigError, EncodeError, NotFoundError, StateError } from '../../base/errors.js';
import { edited, type EditMode } from './edit.js';
import { jsonSchemaOf, type Field, type Fields } from './fields.js';
import { readProperty, Unreadable } from './files/cells.js';
import { Columns } from './files/columns.js';
import { writeRows, type ExportOptions } from './files/write.js';
import { importFile, type ImportOptions, type ImportResult } from './import.js';
import type { ProfilePage, ProfilePageOptions } from './profile-table.js';
import { pick, storedFields } from './shape.js';
import { TableAccess } from './table-access.js';
import type { Table } from './table.js';
import { pagesOf } from './upgrade.js';

export interface TableSummary {
  readonly name: string;
  readonly key: string;
  readonly rows: number;
  readonly indexes: string[];
  readonly unique: string[];
  readonly secret: string[];
  /** With none, the table can be read, exported and dropped, but not written. */
  readonly services: string[];
  /** JSON Schema. */
  readonly schema: Fields;
}

export interface Search extends ProfilePageOptions {
  readonly prefix?: string;
  readonly index?: string;
  readonly value?: string;
}

/** A table as operators use it: values may be given as text, and no secret is ever given back. */
export class ManagedTable {
  private readonly access: TableAccess;
  private readonly columns: Columns;
  private readonly visible: readonly Field[];
  private readonly indexes: string[];

  constructor(private readonly table: Table) {
    const { shape, layout } = table;
    this.visible = shape.fields.filter(({ secret }) => !secret);
    this.indexes = layout!.indexes
      .filter(({ name, built }) => built && this.visible.some((field) => field.name === name))
      .map(({ name }) => name);
    this.access = new TableAccess(table, shape, this.indexes);
    this.columns = new Columns(shape.key, shape.fields);
  }

  async summary(): Promise<TableSummary> {
    const { name, shape, layout, services } = this.table;
    const secret = shape.fields.filter((field) => field.secret).map((field) => field.name);
    const parts = shape.schemas.length > 0 ? shape.schemas.map(jsonSchemaOf) : [layout!.jsonSchema];
    const properties = Object.assign({}, ...parts.map((part) => part.properties)) as Record<string, Fields>;
    // A default or an example within a secret would give it away.
    for (const field of secret)
      properties[field] = { ...pick(properties[field] ?? {}, ['type', 'description']), secret: true, writeOnly: true };
    const required = [...new Set(parts.flatMap((part) => (part.required ?? []) as string[]))];
    return {
      name,
      key: shape.key,
      rows: await this.access.count(),
      indexes: this.indexes,
      unique: layout!.indexes.filter(({ unique, built }) => unique && built).map((index) => index.name),
      secret,
      services,
      schema: { ...parts.at(-1), properties, required },
    };
  }

  async get(key: string): Promise<Fields> {
    const row = await this.access.get(key);
    if (!row) throw this.missing(key);
    return this.shown(row);
  }

  async search({ prefix, index, value, ...page }: Search): Promise<ProfilePage<Fields>> {
    if ((index === undefined) !== (value === undefined) || (index !== undefined && prefix !== undefined)) {
      throw new ConfigError('Search by a prefix of the key, or by an index and a value.');
    }
    const field = index === undefined ? undefined : this.columns.find(index);
    const wanted = field ? readProperty(field, value) : value;
    if (wanted instanceof Unreadable) throw new ConfigError(`${field!.name}: ${wanted.message}`);
    const found = await (index === undefined
      ? this.access.list({ prefix, ...page })
      : this.access.find(field?.name ?? index, wanted, page));
    return { ...found, rows: found.rows.map((row) => this.shown(row)) };
  }

  /** Makes the row if there is none. `merge` leaves the fields that are not given as they are. */
  async set(key: string, given: Fields, mode: EditMode | 'insert'): Promise<Fields> {
    this.checkDeclared();
    const { name, shape } = this.table;
    const values = this.columns.readObject(given, {}, (column, message) => {
      throw new EncodeError(message, `${name}.${column}`);
    })!;
    if ((values[shape.key] ??= key) !== key)
      throw new EncodeError(`it must be '${key}', or be left out.`, `${name}.${shape.key}`);
    const row = await this.access.batch(async (rows) => {
      const stored = await rows.stored(shape.keyOf(values) ?? '');
      if (stored && mode === 'insert')
        throw new StateError(`The profile table '${name}' already has the row '${key}'.`);
      return rows.put(edited(shape, stored, values, mode === 'insert' ? 'replace' : mode));
    });
    return this.shown(row);
  }

  /** Refuses a row that is there already. */
  async insert(given: Fields): Promise<Fields> {
    const { name, shape } = this.table;
    const key = given[shape.key];
    if (typeof key !== 'string' || key === '') throw new EncodeError('give it, as text.', `${name}.${shape.key}`);
    return this.set(key, given, 'insert');
  }

  async delete(key: string): Promise<void> {
    this.checkDeclared();
    if (!(await this.access.delete(key))) throw this.missing(key);
  }

  async import(bytes: Buffer, options?: ImportOptions): Promise<ImportResult> {
    this.checkDeclared();
    return importFile(this.table, bytes, options);
  }

  /** The file's text, in pieces. */
  export(options: ExportOptions): AsyncGenerator<string> {
    return writeRows(this.pages(), this.visible, options);
  }

  private async *pages(): AsyncGenerator<Fields[]> {
    const { store, name, shape } = this.table;
    for await (const rows of pagesOf(store, name)) yield rows.map((row) => this.shown(shape.view(storedFields(row))));
  }

  private shown(row: Fields): Fields {
    return pick(
      row,
      this.visible.map(({ name }) => name),
    );
  }

  private missing(key: string): NotFoundError {
    return new NotFoundError(`The profile table '${this.table.name}' has no row '${key}'.`);
  }

  private checkDeclared(): void {
    if (this.table.services.length > 0) return;
    throw new StateError(
      `No service declares the profile table '${this.table.name}', so it cannot be changed. Deploy one first.`,
    );
  }
}
