import { setImmediate as nextTurn } from 'node:timers/promises';
import { ConfigError, EncodeError } from '../../base/errors.js';
import { ConflictError, DuplicateError } from '../store/errors.js';
import type { Row, Store, Write } from '../store/store.js';
import type { Declaration } from './definition.js';
import { disagreement, storeTable, toStored, widened, type Layout } from './layout.js';
import { storedFields } from './shape.js';
import type { Table } from './table.js';

const PAGE_ROWS = 500;

/** All the rows of a table, a page at a time, leaving the event loop free between pages. */
export async function* pagesOf(store: Store, name: string): AsyncGenerator<Row[]> {
  for (let after: string | undefined; ; await nextTurn()) {
    const rows = await store.scan(storeTable(name), { after, limit: PAGE_ROWS });
    if (rows.length > 0) yield rows;
    if (rows.length < PAGE_ROWS) return;
    after = rows.at(-1)!.key;
  }
}

/** Makes the stored table fit a declaration: its layout, its seed and its indexes. Throws `ConfigError`. */
export async function upgrade(table: Table, declaration: Declaration): Promise<void> {
  const { name, store } = table;
  const stored = await table.load();
  const empty = (await store.count(storeTable(name))) === 0;
  const conflict = stored && !empty && disagreement(declaration, await inUse(table, stored, declaration));
  if (conflict) {
    throw new ConfigError(
      `The profile table '${name}' does not fit its stored rows: ${conflict}. Use a new name for the field or the table, or undeploy its services and run: tslee profile drop ${name}`,
    );
  }
  try {
    const layout = await table.change((old) =>
      widened(old?.key === declaration.shape.key ? old : undefined, declaration),
    );
    if (layout.indexes.some(({ built }) => !built) || layout.required.some(({ checked }) => !checked)) {
      await visitRows(table, layout);
      await table.change((now) => ({
        ...now!,
        indexes: now!.indexes.map((index) => ({ ...index, built: true })),
        required: now!.required.map((each) => ({ ...each, checked: true })),
      }));
    }
    if (!layout.seeded && declaration.seed.length > 0) await seed(table, declaration, empty);
  } catch (cause) {
    if (!(cause instanceof DuplicateError || cause instanceof EncodeError)) throw cause;
    const mend =
      cause instanceof EncodeError ? 'Give the field a default, or mend the rows first.' : 'Mend the rows first.';
    throw new ConfigError(`The profile table '${name}' does not fit its rows: ${cause.message} ${mend}`, { cause });
  }
}

/** The layout without the fields whose type is to change and that no row has, as after a deployment that failed. */
async function inUse({ name, store }: Table, layout: Layout, { shape }: Declaration): Promise<Layout> {
  const retyped = layout.fields.filter((old) =>
    shape.fields.some((now) => now.name === old.name && now.kind !== old.kind),
  );
  if (retyped.length === 0) return layout;
  for await (const rows of pagesOf(store, name)) {
    if (rows.map(storedFields).some((row) => retyped.some((field) => row[field.name] !== undefined))) return layout;
  }
  return { ...layout, fields: layout.fields.filter((field) => !retyped.includes(field)) };
}

/** Checks each row against the layout and, if an index is new, writes it again with its entries. */
async function visitRows({ name, store }: Table, layout: Layout): Promise<void> {
  const table = storeTable(name);
  const rewrite = layout.indexes.some(({ built }) => !built);
  for await (const rows of pagesOf(store, name)) {
    let writes = rows.map((row) => ({
      op: 'put' as const,
      table,
      ifVersion: row.version,
      ...toStored(name, layout, storedFields(row)),
    }));
    while (rewrite && writes.length > 0) {
      try {
        await store.commit({ writes });
        break;
      } catch (error) {
        if (!(error instanceof ConflictError)) throw error;
        // Whoever wrote that row meanwhile made its entries.
        writes = writes.filter(({ key }) => key !== error.key);
      }
    }
  }
}

async function seed(table: Table, declaration: Declaration, empty: boolean): Promise<void> {
  const rows = empty ? declaration.seed : [];
  const writes = (layout: Layout): Write[] =>
    rows.map((row) => ({
      op: 'put',
      table: storeTable(table.name),
      ifVersion: 0,
      ...toStored(table.name, layout, row),
    }));
  await table.change((now) => ({ ...now!, seeded: true }), writes);
}
