import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { pino } from 'pino';
import { SystemClock } from '../../base/clock.js';
import { Container } from '../../container/container.js';
import { defineProfiles, z } from '../../container/index.js';
import { importFile } from '../../container/profiles/import.js';
import { TableAccess } from '../../container/profiles/table-access.js';
import { Tables } from '../../container/profiles/tables.js';
import { openSqliteStore } from '../../container/store/sqlite-store.js';
import { ratios, type Figure, type Row } from '../harness/row.js';

const LOOK_UPS = 50_000;

const { declaration } = defineProfiles('accounts', {
  key: 'msisdn',
  schema: z.object({ msisdn: z.string(), imsi: z.string(), balance: z.int(), tariff: z.string() }),
  unique: ['imsi'],
});

const msisdn = (n: number): string => String(447_000_000_000 + n * 7);
/** In another order than the keys, as real ones are. */
const imsi = (n: number): string => String(234_150_000_000_000 + ((n * 7919) % 1_000_003));

const KINDS: Record<string, (table: TableAccess, n: number) => Promise<Record<string, unknown> | undefined>> = {
  key: (table, n) => table.get(msisdn(n)),
  index: (table, n) => table.findOne('imsi', imsi(n)),
  prefix: (table, n) => table.longestPrefix(`${msisdn(n)}123`),
};

interface Side {
  readonly size: number;
  readonly table: TableAccess;
  readonly importUs: number;
  readonly stallMs: number;
}

function cpuUs(): number {
  const { user, system } = process.cpuUsage();
  return user + system;
}

/** A store of its own, filled by importing a CSV file. */
async function fill(size: number, cleanUps: (() => unknown)[]): Promise<Side> {
  const folder = mkdtempSync(join(tmpdir(), 'tslee-bench-'));
  cleanUps.push(() => rmSync(folder, { recursive: true }));
  const clock = new SystemClock((error) => console.error(error));
  const store = await openSqliteStore(folder, { clock });
  cleanUps.push(() => store.close());
  const table = new Container({ clock, store, log: pino({ level: 'error' }) }).part(Tables).named(declaration.name);
  await table.setUp(table.claim('bench', declaration));
  const lines = Array.from({ length: size }, (_, n) => `${msisdn(n)},${imsi(n)},${n},Standard\r\n`);
  const file = Buffer.from(`msisdn,imsi,balance,tariff\r\n${lines.splice(0).join('')}`);

  const delay = monitorEventLoopDelay();
  delay.enable();
  // The monitor misses a stall before its first tick.
  await new Promise((resolve) => setTimeout(resolve, 50));
  const start = cpuUs();
  await importFile(table, file, { mode: 'replace' });
  delay.disable();
  const access = new TableAccess(table, declaration.shape, declaration.indexes);
  return { size, table: access, importUs: (cpuUs() - start) / size, stallMs: delay.max / 1e6 };
}

async function lookUpUs({ table, size }: Side, kind: string): Promise<number> {
  const start = cpuUs();
  for (let done = 0; done < LOOK_UPS; done++) {
    const n = Math.floor(Math.random() * size);
    if ((await KINDS[kind]!(table, n))?.balance !== n) throw new Error(`Look-up by ${kind} missed row ${n}.`);
  }
  return (cpuUs() - start) / LOOK_UPS;
}

export const profiles: Row = {
  about: 'CPU time of a look-up of a random row, in SQLite tables of 100,000 and 1,000,000 rows',
  async run({ runs }) {
    const cleanUps: (() => unknown)[] = [];
    try {
      const small = await fill(100_000, cleanUps);
      const large = await fill(1_000_000, cleanUps);
      const figures: Figure[] = [];
      for (const kind of Object.keys(KINDS)) {
        const [few, many]: [number[], number[]] = [[], []];
        for (let run = 0; run <= runs; run++) {
          const pair = [await lookUpUs(small, kind), await lookUpUs(large, kind)] as const;
          // The first run warms up.
          if (run === 0) continue;
          few.push(pair[0]);
          many.push(pair[1]);
        }
        figures.push(
          { name: `${kind} 100k`, unit: 'µs', values: few },
          { name: `${kind} 1M`, unit: 'µs', values: many },
          { name: `${kind} ratio`, unit: '×', values: ratios(many, few), aim: 1.5 },
        );
      }
      return [
        ...figures,
        { name: 'import 1M', unit: 'µs a row', values: [large.importUs] },
        { name: 'longest stall', unit: 'ms', values: [large.stallMs] },
      ];
    } finally {
      for (const cleanUp of cleanUps.reverse()) await cleanUp();
    }
  },
};
