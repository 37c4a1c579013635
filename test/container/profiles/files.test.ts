import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { csvLine } from '../../../base/csv.js';
import { settle } from '../../../base/fake-clock.js';
import { ConfigError, defineProfiles, z } from '../../../container/index.js';
import { ImportError } from '../../../container/profiles/files/problems.js';
import { profileRig } from './rig.js';

const People = defineProfiles('people', {
  key: 'msisdn',
  schema: z.object({
    msisdn: z.string(),
    fullName: z.string().optional(),
    rate: z.number().optional(),
    balance: z.int().default(0),
    barred: z.boolean().optional(),
    imsi: z.string().nullable().optional(),
    since: z.date().optional(),
    plan: z.enum(['gold', 'basic']).optional(),
    tags: z.array(z.string()).optional(),
    octets: z.bigint().optional(),
  }),
  unique: ['imsi'],
});

async function people() {
  const rig = await profileRig();
  const table = await rig.declare(People);
  return { ...rig, table, rows: async () => (await table.list({ limit: 1000 })).rows };
}

const CLEAN = 'msisdn,fullName,rate,barred\n+44,Zoë €,1.5,true\n0123,"Ng, A",1200,false\n';
const ROWS = [
  { msisdn: '+44', fullName: 'Zoë €', rate: 1.5, barred: true, balance: 0 },
  { msisdn: '0123', fullName: 'Ng, A', rate: 1200, barred: false, balance: 0 },
];
const CP1252 = Buffer.from(CLEAN.replace('€', '\x80'), 'latin1');

test.each<[string, string | Buffer, object?]>([
  ['clean', CLEAN],
  ['BOM and CRLF', `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`],
  [
    'UTF-16 with tabs',
    Buffer.from('\uFEFFmsisdn\tfullName\trate\tbarred\n+44\tZoë €\t1.5\tyes\n0123\tNg, A\t1200\tNo', 'utf16le'),
  ],
  ['a named code page', CP1252, { encoding: 'windows-1252' }],
  [
    'a German sheet',
    'sep=;\nSubscribers, May;;;;\n;;;;\nMSISDN ; Full Name;RATE;barred;;\n\'+44;Zoë €;1,5;WAHR;;\n;;;;\n="0123";Ng, A;1.200,00;0;;\n\n',
  ],
  ['quoted formulas', CLEAN.replace('0123', '"=""0123"""')],
  ['JSON', JSON.stringify(ROWS, null, 2)],
  ['wrapped JSON', JSON.stringify({ rows: ROWS })],
  ['JSON Lines', ROWS.map((row) => JSON.stringify({ ...row, rate: String(row.rate), since: null })).join('\r\n\r\n')],
])('%s', async (_name, ...[file, options]) => {
  const rig = await people();
  expect(await rig.load('people', file, options)).toMatchObject({ rows: 2, added: 2 });
  expect(await rig.rows()).toEqual(ROWS);
});

test.each<[string | Buffer, string]>([
  ['msisdn\n1\n4.477E+11', "in: line 3, column msisdn: '4.477E+11' is a long number that a spreadsheet rounded"],
  ['msisdn,fullName\n1,"a\nb"\n\n1,c', "line 5, column msisdn: '1' is also on line 2"],
  ['msisdn,imsi\n1,7\n2,7', "line 3, column imsi: '7' must be unique, and is also on line 2"],
  ['msisdn,imsi\n1,9', "line 2, column imsi: '9' must be unique, and the row 'old' has it"],
  ['msisdn,balanse\n1,2', "line 1, column B: the table has no field 'balanse'. Did you mean 'balance'?"],
  ['msisdn;rate\n1;1.250', '--decimal'],
  ['msisdn,rate\n1,1,5', 'line 2, column C: this cell has no header'],
  ['msisdn,since\n1,01/02/2024\n2,2024-02-30', "line 3, column since: '2024-02-30' is not a date"],
  ['msisdn,balance\n1,12.5', 'not a whole number'],
  ['msisdn,balance\n,1', 'line 2, column msisdn: it needs a value'],
  ['msisdn,fullName\n1,"a\nb"\n2,"c\n3,d', 'line 4: a quote is not closed'],
  ['1,2\n3,4', 'there is no header'],
  [CP1252, '--encoding windows-1252'],
  ['[\n{"msisdn":"1"},\n{"msisdn":"2",\n"barred":"maybe"}]', 'line 3, column barred'],
  ['[\n{"msisdn":"1"},\n', 'cut short'],
  ['{"msisdn":"1"}\n{msisdn:2}', 'line 2: the row is not valid JSON'],
  ['', 'the file is empty'],
])('%j is refused whole', async (file, message) => {
  const rig = await people();
  const old = await rig.table.put({ msisdn: 'old', imsi: '9' });
  await expect(rig.load('people', file)).rejects.toThrow(message);
  expect(await rig.rows()).toEqual([old]);
});

test('dates whose order is plain, and a choice in any case', async () => {
  const rig = await people();
  await rig.load(
    'people',
    '{"msisdn":1,"since":"2024/02/01","plan":" Gold "}{"msisdn":2,"since":"01.02.2024 00:00","plan":"gold"}',
  );
  expect(await rig.rows()).toMatchObject(Array(2).fill({ since: new Date('2024-02-01'), plan: 'gold' }));
});

test('the first faults are reported together, however many good rows came before', async () => {
  const rig = await people();
  const lines = Array.from({ length: 3000 }, (_, n) => `${n},${n < 2500 ? 1 : 'x'}`);
  const error = await rig.load('people', ['msisdn,balance', ...lines].join('\n')).catch((thrown) => thrown);
  expect(error.problems.map(({ line }: any) => line)).toEqual(Array.from({ length: 20 }, (_, n) => 2502 + n));
  expect(await rig.table.count()).toBe(0);
});

test('merge keeps other rows and columns, replace does not, and a dry run only counts', async () => {
  const rig = await people();
  await rig.load('people', CLEAN);
  const file = 'msisdn,rate,plan\n+44,,GOLD\n7,"1,250",';
  const counts = { rows: 2, added: 1, updated: 1, removed: 1 };
  expect(await rig.load('people', file, { mode: 'replace', dryRun: true, decimal: ',' })).toMatchObject(counts);
  expect(await rig.rows()).toEqual(ROWS);
  await rig.load('people', file, { decimal: ',' });
  expect(await rig.rows()).toEqual([
    { ...ROWS[0], rate: undefined, plan: 'gold' },
    ROWS[1],
    { msisdn: '7', rate: 1.25, balance: 0 },
  ]);
  await rig.load('people', file, { mode: 'replace', decimal: '.' });
  expect(await rig.rows()).toEqual([
    { msisdn: '+44', plan: 'gold', balance: 0 },
    { msisdn: '7', rate: 1250, balance: 0 },
  ]);
});

test('a merge of one column loses no update made beside it', async () => {
  const rig = await people();
  const file = (plan: string) => ['msisdn,plan', ...Array.from({ length: 5000 }, (_, n) => `${n},${plan}`)].join('\n');
  await rig.load('people', file('basic'));
  let importing = true;
  let updates = 0;
  const loading = rig.load('people', file('gold')).finally(() => (importing = false));
  for (; importing; updates++) await Promise.all([rig.table.update('0', (row) => void row.balance++), settle()]);
  await loading;
  expect(updates).toBeGreaterThan(3);
  expect(await rig.table.get('0')).toEqual({ msisdn: '0', plan: 'gold', balance: updates });
});

test('an export runs no formula in a spreadsheet, and keeps its numbers as text', async () => {
  const rig = await people();
  await rig.table.put({ msisdn: '+447700900001', fullName: '=1+1;@x', balance: -5, imsi: '007' });
  expect((await rig.save('people', { format: 'csv' })).split('\r\n')[1]).toBe(
    `'+447700900001,"'=1+1;@x",,-5,,'007,,,,`,
  );
  expect((await rig.save('people', { format: 'csv', plain: true })).split('\r\n')[1]).toBe(
    `+447700900001,"'=1+1;@x",,-5,,007,,,,`,
  );
  expect(csvLine(['@a', '-1', '-1+1', '\tx', undefined, 'a"b'])).toBe(`'@a,-1,'-1+1,"'\tx",,"a""b"\r\n`);
});

const awkward = [
  '',
  ' ',
  "'",
  '"',
  '=',
  '+',
  '0',
  '1',
  'E+1',
  ',',
  ';',
  '\n',
  '\t',
  'null',
  '="1"',
  'é😀',
  '#N/A',
  'msisdn',
  '\u00a0',
];
const text = fc.array(fc.constantFrom(...awkward), { maxLength: 4 }).map((parts) => parts.join(''));

test.each([{ format: 'csv' }, { format: 'csv', plain: true }, { format: 'json' }, { format: 'jsonl' }] as const)(
  '%j imports again to the same rows',
  async (options) => {
    const rig = await people();
    const row = fc.record(
      {
        fullName: text,
        rate: fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0),
        balance: fc.maxSafeInteger(),
        barred: fc.boolean(),
        imsi: fc.constant(null),
        since: fc.date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true }),
        tags: fc.array(text),
        octets: fc.bigInt(),
        msisdn: text.filter((key) => /^[^\n\t]+$/.test(key)),
      },
      { requiredKeys: ['msisdn'] },
    );
    for (const each of fc.sample(row, { numRuns: 500, seed: 1 })) await rig.table.put(each);
    const before = await rig.rows();
    const file = await rig.save('people', options);
    await rig.load('people', '[]', { mode: 'replace' });
    await rig.load('people', file);
    expect(await rig.rows()).toEqual(before);
  },
);

test('a mangled file gives only its typed error', async () => {
  const rig = await people();
  const mangled = fc.tuple(
    fc.constantFrom(CLEAN, JSON.stringify(ROWS, null, 1)),
    fc.nat(120),
    fc.nat(5),
    fc.oneof(text, fc.string()),
  );
  for (const [file, at, cut, insert] of fc.sample(mangled, { numRuns: 300, seed: 1 })) {
    const outcome = await rig.load('people', file.slice(0, at) + insert + file.slice(at + cut)).catch((error) => error);
    expect(outcome instanceof ImportError || outcome instanceof ConfigError || outcome.rows >= 0 || outcome).toBe(true);
  }
});
