import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from '@jest/globals';
import { LimitError, StateError } from '../../../base/errors.js';
import { FakeClock } from '../../../base/fake-clock.js';
import { ConflictError, DuplicateError, LeaseLostError } from '../../../container/store/errors.js';
import { storeLimits } from '../../../container/store/limits.js';
import { openMemoryStore } from '../../../container/store/memory-store.js';
import { openSqliteStore } from '../../../container/store/sqlite-store.js';
import type { Row, Store, Write } from '../../../container/store/store.js';

const put = (key: string, value = key, more = {}): Write => ({ op: 'put', table: 't', key, value, ...more });
const drop = (key: string): Write => ({ op: 'delete', table: 't', key });
const add = (id: string, more = {}): Write => ({ op: 'enqueue', queue: 'q', id, value: id, ...more });
const entry = (value: string, unique = false) => ({ indexes: [{ index: 'i', value, unique }] });
const keys = (rows: Row[]) => rows.map(({ key }) => key);
const many = (count: number, prefix: string) =>
  Array.from({ length: count }, (_, n) => ({ key: prefix + n, value: prefix, ...entry(prefix + n, true) }));

describe.each(['memory', 'file'])('the store in %s', (kind) => {
  let clock: FakeClock, store: Store, folder: string;
  const commit = (...writes: Write[]) => store.commit({ writes });
  const value = async (key: string) => (await store.get('t', key))?.value;
  const find = async (text: string) => keys(await store.lookup('t', 'i', text, { limit: 10 }));
  const lease = async () => (await store.leaseItems('q', 10, 1000)).items;
  const ids = async () => (await lease()).map(({ id }) => id);

  beforeEach(async () => {
    clock = new FakeClock();
    folder = mkdtempSync(join(tmpdir(), 'tslee-store-'));
    store = kind === 'memory' ? openMemoryStore({ clock }) : await openSqliteStore(folder, { clock });
  });
  afterEach(async () => {
    await store.close();
    rmSync(folder, { recursive: true });
  });

  test('a version never comes back, even after a delete', async () => {
    await commit(put('a', '1', { ifVersion: 0 }));
    const { version } = (await store.get('t', 'a'))!;
    await commit(drop('a'));
    const again = await commit(put('a', '1', { ifVersion: 0 }));
    expect(again).toEqual({ applied: true, version: (await store.get('t', 'a'))!.version });
    await expect(commit(put('a', '2', { ifVersion: version }))).rejects.toThrow(ConflictError);
  });

  test('a failing batch fails whole, and alone', async () => {
    const all = [commit(put('a')), commit(put('b'), add('x'), put('a', '2', { ifVersion: 0 })), commit(put('c'))];
    expect((await Promise.allSettled(all)).map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
    expect(keys(await store.scan('t', { limit: 9 }))).toEqual(['a', 'c']);
    expect([await store.count('t'), await store.depth('q')]).toEqual([2, 0]);
  });

  test('scans by prefix, in pages', async () => {
    await commit(...['', 'a', 'a%', 'a😀', 'a\u{10ffff}z', 'b', '007'].map((key) => put(key)));
    expect(keys(await store.scan('t', { limit: 3 }))).toEqual(['', '007', 'a']);
    expect(keys(await store.scan('t', { prefix: 'a', after: 'a', limit: 9 }))).toEqual(['a%', 'a😀', 'a\u{10ffff}z']);
  });

  test('finds the longest prefix, by key and by index', async () => {
    await commit(put('', 'any'), put('04', 'x', entry('+3')), put('044', 'y', entry('+31')), put('0449'));
    const found = async (text: string, index?: string) => (await store.longestPrefix('t', text, index))?.key;
    expect([await found('04481'), await found('045'), await found('4')]).toEqual(['044', '04', '']);
    expect([await found('+316', 'i'), await found('+32', 'i'), await found('3', 'i')]).toEqual([
      '044',
      '04',
      undefined,
    ]);
  });

  test('index entries follow their rows, and unique ones can be swapped', async () => {
    await commit(put('a', '', entry('x')), put('b', '', entry('x')), put('c', '', entry('x')));
    expect(keys(await store.lookup('t', 'i', 'x', { after: 'a', limit: 1000 }))).toEqual(['b', 'c']);
    await commit(put('a', '', entry('1', true)), put('b', '', entry('2', true)), drop('c'));
    await commit(put('a', '', entry('2', true)), put('b', '', entry('1', true)));
    expect([await find('x'), await find('1')]).toEqual([[], ['b']]);
    await expect(commit(put('d', '', entry('1', true)))).rejects.toMatchObject({ key: 'd', clash: { key: 'b' } });
  });

  test('an expired row is gone in every way', async () => {
    await commit(put('a', '', { ...entry('x', true), expiresAt: clock.wall() + 10 }));
    expect(await store.count('t')).toBe(1);
    clock.advanceSync(10);
    expect([await value('a'), await find('x'), await store.count('t')]).toEqual([undefined, [], 0]);
    await commit(put('b', '', entry('x', true)), put('a', '', { ifVersion: 0 }));
    expect(await store.count('t')).toBe(2);
  });

  test('lists and clears tables', async () => {
    await store.commit({ writes: [put('a'), put('a', '', { table: 'u' })], idempotencyKey: 'k' });
    expect([await store.tables(), await store.tables('u')]).toEqual([['t', 'u'], ['u']]);
    await commit({ op: 'clear', table: 'u' }, { op: 'clear', table: 't' }, put('b'));
    expect([await store.tables(), await value('a'), await store.count('t')]).toEqual([['t'], undefined, 1]);
  });

  test('a repeat applies nothing until its key expires', async () => {
    const once = (memo: string) =>
      store.commit({ writes: [put('a', memo)], idempotencyKey: 'k', idempotencyTtlMs: 50, memo });
    await once('1');
    expect([await once('2'), await value('a'), await store.recall('k')]).toEqual([
      { applied: false, memo: '1' },
      '1',
      '1',
    ]);
    clock.advanceSync(50);
    expect([(await once('3')).applied, await value('a')]).toEqual([true, '3']);
  });

  test('an import replaces a table at once', async () => {
    await commit(put('old'));
    const staging = await store.stage('t');
    await staging.add(many(5000, 'n'));
    await expect(staging.add([...many(1, 'm'), ...many(1, 'n')])).rejects.toThrow(DuplicateError);
    expect(await value('n1')).toBeUndefined();
    await staging.publish('replace', [add('told')]);
    await staging.discard();
    expect([await store.count('t'), await value('old'), await find('n7')]).toEqual([5000, undefined, ['n7']]);
    expect(await ids()).toEqual(['told']);
    await expect(staging.add([])).rejects.toThrow(StateError);
  });

  test.each([10, 5000])('a merge of %d rows keeps what is written meanwhile', async (size) => {
    await commit(...many(9000, 'o').map((row) => put(row.key, row.value, row)), put('n1', 'old', entry('gone')));
    const untouched = await store.get('t', 'o5');
    const staging = await store.stage('t');
    await staging.add(many(size, 'n'));
    const publishing = staging.publish('merge');
    for (let n = 0; n < 4; n++) await commit(put('o0', `v${n}`));
    await commit(drop('o1'), put('o10', '', entry('moved', true)), put('a', '', entry('o10', true)));
    await publishing;
    expect([await value('o0'), await value('o1'), await value('n1')]).toEqual(['v3', undefined, 'n']);
    expect([await find('o10'), await find('gone'), await store.get('t', 'o5')]).toEqual([['a'], [], untouched]);
    expect(await store.count('t')).toBe(9000 + size);
  });

  test.each([10, 5000])('a merge of %d rows that breaks a unique index changes nothing', async (size) => {
    await commit(put('a', '', entry('n3', true)));
    const staging = await store.stage('t');
    await staging.add(many(size, 'n'));
    await expect(staging.publish('merge')).rejects.toThrow(DuplicateError);
    expect(await store.count('t')).toBe(1);
  });

  test('a group goes strictly in order, and holds up no other', async () => {
    await commit(
      add('a1', { group: 'a' }),
      add('a2', { group: 'a' }),
      add('b'),
      add('late', { dueAt: clock.wall() + 700 }),
    );
    const [a1, b, ...rest] = await lease();
    expect([a1!.id, b!.id, rest]).toEqual(['a1', 'b', []]);
    await commit({ op: 'retry', queue: 'q', ...a1!, dueAt: clock.wall() + 100, value: 'new' });
    expect(await store.leaseItems('q', 9, 1)).toEqual({ items: [], nextDueAt: clock.wall() + 100 });
    clock.advanceSync(100);
    const again = await lease();
    expect(again).toMatchObject([{ id: 'a1', value: 'new', attempts: 2 }]);
    await commit({ op: 'complete', queue: 'q', ...again[0]! }, { op: 'reschedule', queue: 'q', id: 'late', dueAt: 0 });
    expect(await ids()).toEqual(['late', 'a2']);
    await commit({ op: 'remove', queue: 'q', id: 'b' });
    expect(await store.items('q', { after: 'a2', limit: 9 })).toEqual([await store.item('q', 'late')]);
    expect([await store.depth('q'), await store.queues()]).toEqual([2, ['q']]);
    await expect(commit(add('a2'))).rejects.toThrow(DuplicateError);
    await expect(commit(add('c', { maxDepth: 2 }))).rejects.toThrow(LimitError);
  });

  test('an item leased again fences off its first holder', async () => {
    await commit(add('a'));
    const [first] = await lease();
    await commit({ op: 'extend', queue: 'q', ...first!, leaseMs: 2000 });
    clock.advanceSync(1999);
    expect(await ids()).toEqual([]);
    clock.advanceSync(1);
    expect(await ids()).toEqual(['a']);
    await expect(commit(put('x'), { op: 'complete', queue: 'q', ...first! })).rejects.toThrow(LeaseLostError);
    expect(await value('x')).toBeUndefined();
  });

  test('a batch can depend on a named lease', async () => {
    const first = (await store.acquireLease('l', 100))!;
    await store.renewLease(first, 200);
    clock.advanceSync(199);
    expect(await store.acquireLease('l', 100)).toBeUndefined();
    await store.commit({ writes: [put('a')], leases: [first] });
    clock.advanceSync(1);
    await expect(store.renewLease(first, 1)).rejects.toThrow(LeaseLostError);
    const second = (await store.acquireLease('l', 100))!;
    expect(second.token).toBeGreaterThan(first.token);
    await expect(store.commit({ writes: [put('b')], leases: [first] })).rejects.toThrow(LeaseLostError);
    await store.releaseLease(first);
    expect(await store.acquireLease('l', 100)).toBeUndefined();
    await store.releaseLease(second);
    expect(await store.acquireLease('l', 100)).toBeDefined();
  });

  test('refuses what is past its limits', async () => {
    await expect(commit(put('k'.repeat(1025)))).rejects.toThrow(LimitError);
    await expect(commit(put('a\0'))).rejects.toThrow(/NUL/);
    await expect(store.scan('t', { limit: 10_001 })).rejects.toThrow(LimitError);
    const pending = Array.from({ length: storeLimits.pendingCalls }, () => commit());
    await expect(commit()).rejects.toThrow(/behind/);
    await Promise.all(pending);
    expect((await commit(put('a'))).applied).toBe(true);
  });

  test('closing finishes what was asked, and refuses the rest', async () => {
    const last = commit(put('a'));
    await store.close();
    expect((await last).applied).toBe(true);
    await expect(store.get('t', 'a')).rejects.toThrow(StateError);
  });
});
