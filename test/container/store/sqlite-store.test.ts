import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import Database from 'better-sqlite3';
import { FakeClock } from '../../../base/fake-clock.js';
import { StoreFullError } from '../../../container/store/errors.js';
import { openSqliteStore } from '../../../container/store/sqlite-store.js';
import { migrate, MIGRATIONS } from '../../../container/store/sqlite/schema.js';
import type { Store } from '../../../container/store/store.js';

let folder: string, file: string, clock: FakeClock, opened: Store | undefined;
const open = async (maxPages?: number) => (opened = await openSqliteStore(folder, { clock, maxPages }));
const put = (store: Store, key: string, value = key, expiresAt?: number) =>
  store.commit({ writes: [{ op: 'put', table: 't', key, value, expiresAt }] });

beforeEach(() => {
  clock = new FakeClock();
  folder = mkdtempSync(join(tmpdir(), 'tslee-store-'));
  file = join(folder, 'store.db');
});
afterEach(async () => {
  await opened?.close();
  rmSync(folder, { recursive: true });
});

const WRITER = `
  import { openSqliteStore } from '${new URL('../../../dist/container/store/sqlite-store.js', import.meta.url)}';
  const [folder, round] = process.argv.slice(1);
  const store = await openSqliteStore(folder, { clock: { wall: Date.now } });
  for (let lane = 0; lane < 20; lane++) (async () => {
    for (let n = 0; ; n++) {
      const key = [round, lane, n].join('-');
      await store.commit({ writes: [{ op: 'put', table: 't', key, value: key }, { op: 'enqueue', queue: 'q', id: key, value: '' }] });
      console.log(key);
    }
  })();`;

test('a second process is refused; after SIGKILL the folder is free and holds every acknowledged commit', async () => {
  const acknowledged: string[] = [];
  for (let round = 1; round <= 3; round++) {
    const child = spawn(process.execPath, ['--input-type=module', '-e', WRITER, folder, `${round}`]);
    const closed = once(child, 'close');
    try {
      const enough = acknowledged.length + 300 * round;
      await new Promise<void>((resolve, reject) => {
        createInterface(child.stdout).on('line', (key) => acknowledged.push(key) >= enough && resolve());
        child.stderr.on('data', (text) => reject(new Error(String(text))));
      });
      await expect(open()).rejects.toThrow(/in use by another tslee/);
    } finally {
      child.kill('SIGKILL');
      await closed;
    }
  }
  const store = await open();
  const rows = await Promise.all(acknowledged.map((key) => store.get('t', key)));
  expect(rows.map((row) => row?.value)).toEqual(acknowledged);
  expect(await store.depth('q')).toBe(await store.count('t'));
});

test('a restart frees leases, forgets staged rows and reuses no token', async () => {
  let store = await open();
  await store.commit({ writes: [{ op: 'enqueue', queue: 'q', id: 'a', value: '' }] });
  await (await store.stage('t')).add([{ key: 'a', value: '' }]);
  await store.leaseItems('q', 1, 60_000);
  const lease = (await store.acquireLease('l', 60_000))!;
  await store.close();
  store = await open();
  expect((await store.acquireLease('l', 1))!.token).toBeGreaterThan(lease.token);
  expect((await store.leaseItems('q', 1, 1)).items).toMatchObject([{ id: 'a', attempts: 2 }]);
  expect(await store.count('t')).toBe(0);
});

test('its files are for their owner alone', async () => {
  await put(await open(), 'a');
  expect(readdirSync(folder).map((name) => statSync(join(folder, name)).mode & 0o777)).toEqual(Array(4).fill(0o600));
});

test.each([
  ['a newer schema', /newer tslee/, () => open().then((store) => store.close()), 'PRAGMA user_version = 99'],
  ["another program's database", /not a tslee store/, () => undefined, 'CREATE TABLE other (a)'],
  ['a text file', /not a tslee store/, () => writeFileSync(file, 'some notes\n'.repeat(99)), ''],
])('%s is refused and left as it is', async (_name, message, prepare, sql) => {
  await prepare();
  if (sql) new Database(file).exec(sql).close();
  const before = readFileSync(file);
  await expect(open()).rejects.toThrow(message);
  await expect(open()).rejects.toThrow(message);
  expect(readFileSync(file).equals(before)).toBe(true);
});

test('migrations run forward, all or none', () => {
  const db = new Database(file);
  migrate(db);
  const next = [...MIGRATIONS, 'CREATE TABLE later (a)'];
  expect(() => migrate(db, [...next, 'nonsense'])).toThrow();
  expect(db.pragma('user_version', { simple: true })).toBe(MIGRATIONS.length);
  migrate(db, next);
  expect(db.pragma('user_version', { simple: true })).toBe(next.length);
  db.close();
});

test('a full store refuses only what does not fit, and recovers when rows expire', async () => {
  const store = await open(100);
  const big = 'x'.repeat(250_000);
  await put(store, 'first', big, clock.wall() + 5000);
  const [before, refused, after] = [put(store, 'a'), put(store, 'second', big), put(store, 'b')];
  await expect(refused).rejects.toThrow(StoreFullError);
  await Promise.all([before, after]);
  expect(await store.count('t')).toBe(3);
  clock.advanceSync(5000);
  await put(store, 'c');
  await put(store, 'second', big);
  expect((await store.get('t', 'second'))!.value).toBe(big);
});
