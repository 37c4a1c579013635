import { storeLimits } from '../../container/store/limits.js';
import type { Row, Store, Write } from '../../container/store/store.js';
import { isMap, valueAt, type Plain, type PlainMap } from '../descriptor/plain.js';
import type { History } from './versions.js';

/** The node's own: `settings`, `adaptor:NAME`, and `descriptor`, which is the file as it was at the last start. */
export const NODE_TABLE = 'config:node';
/** The cluster's: `service:NAME` and `versions:NAME`. */
export const CLUSTER_TABLE = 'config:cluster';
/** The cluster's too: each bundle's file, by its digest. */
export const BUNDLE_TABLE = 'config:bundles';

/** All of it is unexpanded, and holds nothing that flags gave. */
export interface StoredState {
  readonly descriptor: Plain | undefined;
  readonly data: PlainMap;
  readonly histories: ReadonlyMap<string, History>;
}

export async function storedBundle(store: Store, digest: string): Promise<string | undefined> {
  return (await store.get(BUNDLE_TABLE, digest))?.value;
}

async function readTable(store: Store, table: string): Promise<Map<string, Plain>> {
  const values = new Map<string, Plain>();
  for (let rows: Row[] | undefined; !rows || rows.length === storeLimits.rows;) {
    rows = await store.scan(table, { after: rows?.at(-1)?.key, limit: storeLimits.rows });
    for (const { key, value } of rows) {
      try {
        values.set(key, JSON.parse(value) as Plain);
      } catch {
        // No schema takes this, so the entry is set aside and the rest run.
        values.set(key, 'a damaged row');
      }
    }
  }
  return values;
}

export async function loadState(store: Store): Promise<StoredState> {
  const [own, shared] = [await readTable(store, NODE_TABLE), await readTable(store, CLUSTER_TABLE)];
  const under = (prefix: string, rows: Map<string, Plain>): [string, Plain][] =>
    [...rows].filter(([key]) => key.startsWith(prefix)).map(([key, value]) => [key.slice(prefix.length), value]);
  const settings = own.get('settings');
  const histories = under('versions:', shared).filter(([, value]) => Array.isArray(valueAt(value, ['versions'])));
  return {
    descriptor: own.get('descriptor'),
    data: {
      ...(isMap(settings) && settings),
      adaptors: Object.fromEntries(under('adaptor:', own)),
      services: Object.fromEntries(under('service:', shared)),
    },
    histories: new Map(histories as unknown as [string, History][]),
  };
}

function rowsOf({ descriptor, data, histories }: StoredState): Record<string, Map<string, string>> {
  const { adaptors, services, ...settings } = data;
  const each = (prefix: string, entries: Iterable<[string, unknown]>): [string, string][] =>
    [...entries].map(([name, value]) => [prefix + name, JSON.stringify(value)]);
  return {
    [NODE_TABLE]: new Map([
      ...each('', Object.entries({ descriptor, settings })),
      ...each('adaptor:', Object.entries(adaptors ?? {})),
    ]),
    [CLUSTER_TABLE]: new Map([...each('service:', Object.entries(services ?? {})), ...each('versions:', histories)]),
  };
}

const digestsOf = ({ histories }: StoredState): Set<string> =>
  new Set([...histories.values()].flatMap(({ versions }) => versions.map(({ digest }) => digest)));

/** Stores the difference, in one batch. `texts` holds the files of the versions that begin to run, by digest. */
export async function saveState(
  store: Store,
  before: StoredState,
  after: StoredState,
  texts: ReadonlyMap<string, string>,
): Promise<void> {
  const writes: Write[] = [];
  const old = rowsOf(before);
  for (const [table, rows] of Object.entries(rowsOf(after))) {
    for (const [key, value] of rows) if (old[table]!.get(key) !== value) writes.push({ op: 'put', table, key, value });
    for (const key of old[table]!.keys()) if (!rows.has(key)) writes.push({ op: 'delete', table, key });
  }
  const kept = digestsOf(after);
  for (const key of digestsOf(before)) if (!kept.has(key)) writes.push({ op: 'delete', table: BUNDLE_TABLE, key });
  for (const [key, value] of texts) {
    if ((await storedBundle(store, key)) !== value) writes.push({ op: 'put', table: BUNDLE_TABLE, key, value });
  }
  if (writes.length > 0) await store.commit({ writes });
}
