import { Worker } from 'node:worker_threads';
import type { Clock } from '../../base/clock.js';
import { messageOf, UnavailableError } from '../../base/errors.js';
import type { Outcome } from './sqlite/calls.js';
import { explain, openFolder } from './sqlite/folder.js';
import { SqliteFront } from './sqlite/front.js';
import { Reads } from './sqlite/reads.js';
import { Sql } from './sqlite/sql.js';
import type { Store } from './store.js';

export interface SqliteStoreOptions {
  readonly clock: Clock;
  /** The store is full at this many pages of 4 KiB. */
  readonly maxPages?: number;
}

// A thread cannot load TypeScript, so when this runs from source its thread runs from the build.
const WORKER = new URL(
  import.meta.url.endsWith('.ts') ? '../../dist/container/store/sqlite/worker.js' : './sqlite/worker.js',
  import.meta.url,
);

/** Opens the store in a data folder, making both if need be. Throws `ConfigError` or `StoreFullError`. */
export async function openSqliteStore(folder: string, { clock, maxPages }: SqliteStoreOptions): Promise<Store> {
  const { file, db, close } = openFolder(folder);
  const worker = new Worker(WORKER, { workerData: { file, maxPages }, execArgv: [] });
  const exited = new Promise((resolve) => worker.once('exit', resolve));
  const store = new SqliteFront(
    {
      reads: new Reads(new Sql(db)),
      defer: (flush) => setImmediate(flush),
      send(calls) {
        worker.postMessage(calls);
        worker.ref();
      },
      async close() {
        worker.ref();
        worker.postMessage([]);
        await exited;
        close();
      },
    },
    clock,
  );
  worker.on('message', (outcomes: Outcome[]) => {
    store.settle(outcomes);
    // Only work in hand keeps the process alive.
    if (store.idle) worker.unref();
  });
  worker.on('error', (cause) =>
    store.fail(new UnavailableError(`The store's thread failed: ${messageOf(cause)}. Restart the node.`, { cause })),
  );
  try {
    await store.recover();
    return store;
  } catch (error) {
    await store.close();
    throw explain(error, file);
  }
}
