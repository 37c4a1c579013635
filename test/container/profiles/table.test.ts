import { expect, test } from '@jest/globals';
import { settle } from '../../../base/fake-clock.js';
import { defineProfiles, DuplicateError, NotFoundError, OnEvent, Sbb, secret, z } from '../../../container/index.js';
import { Tables } from '../../../container/profiles/tables.js';
import { profileRig } from './rig.js';

const base = z.object({ msisdn: z.string(), balance: z.int().min(0).default(0), imsi: z.string().optional() });
const version = (schema: z.ZodObject = base, more: object = {}) =>
  defineProfiles('accounts', { key: 'msisdn', schema, ...more });
const Accounts = version(base, { unique: ['imsi'], indexes: ['balance'] });
const keys = ({ rows }: any) => rows.map((row: any) => row.msisdn);

test('rows are put, found, listed and deleted', async () => {
  const accounts = await (await profileRig()).declare(Accounts);
  expect(await accounts.put({ msisdn: '044', imsi: '234' })).toEqual({ msisdn: '044', balance: 0, imsi: '234' });
  for (const msisdn of ['0447', '04477', '1']) await accounts.insert({ msisdn, balance: 5 });
  await expect(accounts.insert({ msisdn: '1' })).rejects.toThrow(DuplicateError);
  await expect(accounts.put({ msisdn: '2', imsi: '234' })).rejects.toThrow(DuplicateError);
  await expect(accounts.put({ msisdn: '2', balance: -1 })).rejects.toThrow('accounts.balance: Too small');
  await expect(accounts.findOne('tariff', 'x')).rejects.toThrow("no index 'tariff'");

  expect((await accounts.longestPrefix('0447123')).msisdn).toBe('0447');
  expect((await accounts.longestPrefix('23415', 'imsi')).msisdn).toBe('044');
  expect(await accounts.longestPrefix('9')).toBeUndefined();
  const first = await accounts.find('balance', 5, { limit: 2 });
  expect([keys(first), await accounts.find('balance', 5, { after: first.next })]).toEqual([
    ['0447', '04477'],
    { rows: [{ msisdn: '1', balance: 5 }] },
  ]);
  expect(keys(await accounts.list({ prefix: '0447' }))).toEqual(['0447', '04477']);
  expect([await accounts.delete('044'), await accounts.delete('044'), await accounts.count()]).toEqual([
    true,
    false,
    3,
  ]);
  expect(await accounts.findOne('imsi', '234')).toBeUndefined();
});

test('1,000 concurrent updates all count, and a bad one changes nothing', async () => {
  const accounts = await (await profileRig()).declare(Accounts);
  await accounts.put({ msisdn: '1' });
  await Promise.all(
    Array.from({ length: 1000 }, (_, n) =>
      accounts.update('1', n % 2 ? (row) => (row.balance += 1) : async (row) => ({ ...row, balance: row.balance + 1 })),
    ),
  );
  await expect(accounts.update('1', (row) => ({ ...row, msisdn: '2' }))).rejects.toThrow('cannot change a key');
  await expect(accounts.update('1', () => ({ balance: 1 }))).rejects.toThrow('must return the whole row');
  await expect(accounts.update('2', () => undefined)).rejects.toThrow(NotFoundError);
  expect((await accounts.get('1')).balance).toBe(1000);
});

test('a batch moves money whole or not at all', async () => {
  const accounts = await (
    await profileRig()
  ).declare(version(base, { seed: [{ msisdn: 'a', balance: 10 }, { msisdn: 'b' }] }));
  const move = () =>
    accounts.batches.run(async (batch) => {
      await accounts.in(batch).update('b', (row) => void (row.balance += 4));
      await accounts.in(batch).update('a', (row) => void (row.balance -= 4));
    });
  const outcomes = await Promise.allSettled([move(), move(), move()]);
  expect(outcomes.filter(({ status }) => status === 'rejected')).toHaveLength(1);
  expect((await accounts.list()).rows.map((row) => row.balance)).toEqual([2, 8]);
});

test('every service that wants changes hears them, also those of an operator; an import is one event', async () => {
  const rig = await profileRig();
  const heard: unknown[] = [];
  @Sbb('listener')
  class Listener {
    @OnEvent(Accounts.changed, { initial: true })
    onChanged({ key, before, after }: any) {
      heard.push([key, before?.balance, after?.balance]);
    }
    @OnEvent(Accounts.imported, { initial: true })
    onImported(event: unknown) {
      heard.push(event);
    }
  }
  const accounts = await rig.declare(Accounts);
  await rig.deploy('one', { Listener });
  await rig.deploy('two', { Listener });
  await accounts.put({ msisdn: '1' });
  await accounts.put({ msisdn: '1' });
  await accounts.put({ msisdn: '1', balance: -1 }).catch(() => undefined);
  await (await rig.managed('accounts')).set('1', { Balance: '7' }, 'merge');
  await accounts.delete('1');
  await rig.load('accounts', 'msisdn\n2\n3');
  await settle();
  expect(heard).toEqual(
    [['1', undefined, 0], ['1', 0, 7], ['1', 7, undefined], { mode: 'merge', rows: 2 }].flatMap((each) => [each, each]),
  );
});

test('two versions share rows: defaults are filled, new fields are kept, and a new index covers what the old one writes', async () => {
  const rig = await profileRig();
  const limits = z.object({ day: z.int() });
  const old = await rig.declare(version(base.extend({ limits: limits.optional() })), 'old');
  await rig.load('accounts', `msisdn\n${Array.from({ length: 1500 }, (_, n) => n).join('\n')}`);
  const schema = base.extend({
    tariff: z.string().default('std'),
    limits: limits.extend({ week: z.int().default(7) }).optional(),
  });
  let added = 0;
  let building = true;
  const writer = (async () => {
    for (; building; await settle())
      await Promise.all([old.insert({ msisdn: `0${added++}` }), old.update('999', (row) => void row.balance++)]);
  })();
  const young = await rig.declare(version(schema, { indexes: ['tariff'] }), 'young');
  building = false;
  await writer;
  const first = await young.find('tariff', 'std', { limit: 1000 });
  const second = await young.find('tariff', 'std', { limit: 1000, after: first.next });
  expect([first.rows.length + second.rows.length, (await old.get('999')).balance]).toEqual([1500 + added, added]);

  await young.put({ msisdn: '1', tariff: 'gold', limits: { day: 1, week: 2 } });
  expect(await old.update('1', (row) => void row.limits.day++)).toEqual({
    msisdn: '1',
    balance: 0,
    limits: { day: 2 },
  });
  expect(await young.findOne('tariff', 'gold')).toMatchObject({ msisdn: '1', limits: { day: 2, week: 2 } });
  await old.put({ msisdn: '2', limits: { day: 1 } });
  expect((await young.get('2')).limits).toEqual({ day: 1, week: 7 });
});

test.each([
  [
    defineProfiles('accounts', { key: 'id', schema: z.object({ id: z.string() }) }),
    'other',
    "than the service 'service': its key is 'id' here",
  ],
  [version(base.extend({ balance: z.string() })), 'other', "'balance' is of the type text here and integer there"],
  [version(base.extend({ name: z.string() })), 'service', "'name' is new and has no default"],
  [version(base.extend({ name: z.string() })), 'other', "accounts.name: '1' lacks it"],
  [version(base, { unique: ['balance'] }), 'service', "would both have the balance '0'"],
])(
  'a declaration that does not fit fails its deployment and leaves no rule behind: %#',
  async (type, service, message) => {
    const rig = await profileRig();
    const accounts = await rig.declare(version(base, { seed: [{ msisdn: '1' }, { msisdn: '2' }] }));
    await expect(rig.declare(type, service)).rejects.toThrow(message);
    await accounts.insert({ msisdn: '3' });
    await rig.declare(version(base.extend({ name: z.int().optional() })), 'third');
    expect(await accounts.count()).toBe(3);
  },
);

test('rows outlive their service and a restart, and the seed goes in once', async () => {
  const seeded = version(base.extend({ pin: secret().default('0000') }), {
    seed: [{ msisdn: '1' }, { msisdn: '2' }],
    indexes: ['balance'],
  });
  const first = await profileRig();
  await (await first.declare(seeded)).delete('1');
  await expect(first.container.part(Tables).named('accounts').drop()).rejects.toThrow('Undeploy it first');
  await first.container.services.undeploy('service', 0);

  const rig = await profileRig(first.store);
  const { version: before } = (await rig.store.get('profile:accounts', '2'))!;
  expect(await rig.save('accounts', { format: 'jsonl' })).toBe('{"msisdn":"2","balance":0}\n');
  await expect(rig.load('accounts', 'msisdn\n3')).rejects.toThrow('No service declares');
  await expect(rig.declare(version(base.extend({ balance: z.string() })))).rejects.toThrow(
    'tslee profile drop accounts',
  );
  expect(keys(await (await rig.declare(seeded)).find('balance', 0))).toEqual(['2']);
  expect((await rig.store.get('profile:accounts', '2'))!.version).toBe(before);

  await rig.container.services.undeploy('service', 0);
  await rig.container.part(Tables).named('accounts').drop();
  expect(await (await rig.declare(seeded)).count()).toBe(2);
});

test('a secret can be set by an operator, is never shown to one, and survives an export and a replace', async () => {
  const rig = await profileRig();
  const accounts = await rig.declare(version(base.extend({ pin: secret().default('fallback') })));
  await rig.declare(version(base.extend({ pin: z.string().optional() })), 'careless');
  const managed = await rig.managed('accounts');
  const shown = [
    await managed.set('1', { pin: 'hunter2' }, 'merge'),
    await managed.set('1', {}, 'replace'),
    await managed.search({}),
    await managed.summary(),
  ];
  const file = await rig.save('accounts', { format: 'csv' });
  expect(JSON.stringify([shown, file])).not.toMatch(/hunter2|fallback/);
  await rig.load('accounts', file, { mode: 'replace' });
  expect((await accounts.get('1')).pin).toBe('hunter2');
});

test.each([
  [{ key: 'msidsn' }, "Did you mean 'msisdn'?"],
  [{ key: 'balance' }, 'a required string'],
  [{ schema: base.extend({ pin: secret() }), indexes: ['pin'] }, 'which is secret'],
  [{ schema: base.extend({ n: z.object({ m: z.string().transform(Number) }) }) }, 'has a transform'],
  [{ seed: [{ msisdn: '1', balance: 0.5 }] }, 'seed[0].balance'],
])('a wrong declaration says why: %#', (options, message) => {
  expect(() => version(base, options)).toThrow(message);
});
