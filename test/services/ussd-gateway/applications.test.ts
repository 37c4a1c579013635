import { expect, test } from '@jest/globals';
import { httpPeer, until } from '../../support/http-peer.js';
import { gatewayRig } from '../rig.js';

const UNAVAILABLE = 'END The service is not available. Please try again later.';

/** `*345#` leads to an application that answers as told, with its events going to a second server. */
async function served(answer: Parameters<typeof httpPeer>[0], rule: object = {}, settings: object = {}) {
  const [app, events] = [await httpPeer(answer), await httpPeer(() => 'OK')];
  const rig = await gatewayRig({
    rules: [{ code: '*345#', url: app.url, eventUrl: events.url, ...rule }],
    ...settings,
  });
  async function event() {
    await until(() => events.seen.length > 0 && rig.left().entities === 0);
    expect([events.seen.length, rig.left().activities]).toEqual([1, 0]);
    return events.seen[0]!.form;
  }
  return { ...rig, app, event };
}

test('speaks the form convention', async () => {
  const rig = await served(({ form }) => ({ '': '\ufeffCON One\r\nTwo\n', '1': 'CON Имя?' })[form.text!] ?? 'END Bye', {
    headers: { 'X-Key': 'k' },
  });
  expect(await rig.dial('*345#')).toBe('CON One\nTwo');
  expect(await rig.press('1')).toBe('CON Имя?');
  expect(await rig.press('Юля & Co')).toBe('END Bye');
  expect(rig.shown.map(({ invoke }) => invoke.argument.dcs)).toEqual([0x0f, 0x48]);
  const { sessionId } = rig.app.seen[0]!.form;
  const caller = { sessionId, serviceCode: '*345#', phoneNumber: '+447700900001', networkCode: '23415' };
  expect(rig.app.seen.map(({ form }) => form)).toEqual(['', '1', '1*Юля & Co'].map((text) => ({ ...caller, text })));
  expect(rig.app.seen[0]).toMatchObject({ method: 'POST', headers: { 'x-key': 'k' } });
  expect(await rig.event()).toEqual({
    ...caller,
    ...{ status: 'Success', reason: 'completed', date: '2030-01-01 00:00:00', durationInMillis: '0', hopsCount: '3' },
    ...{ input: '1*Юля & Co', lastAppResponse: 'END Bye', errorMessage: '' },
  });
  expect(rig.warnings()).toEqual([]);
});

test('keeps the inputs apart in JSON', async () => {
  const rig = await served(({ body }) => JSON.stringify({ text: 'Hi', end: JSON.parse(body).inputs.length > 1 }), {
    format: 'json',
  });
  expect([await rig.dial('*345*7#'), await rig.press('a*b')]).toEqual(['CON Hi', 'END Hi']);
  expect(JSON.parse(rig.app.seen[1]!.body)).toMatchObject({ text: '7*a*b', inputs: ['7', 'a*b'] });
});

test.each([
  [{}, {}, '310260'],
  [{}, { networkCode: '00101' }, '00101'],
  [{ networkCode: '63902' }, { networkCode: '00101' }, '63902'],
])('gives a network code (%j, %j)', async (rule, settings, expected) => {
  const rig = await served(({ form }) => `END ${form.networkCode}`, rule, settings);
  expect(await rig.dial('*345#', '15550100', '310260000000001')).toBe(`END ${expected}`);
});

test.each([
  ['*345*1*4*5#', '/345 *345# 1*4*5'],
  ['*3456#', 'Unknown service code.'],
  ['*345', 'Unknown service code.'],
  ['*345*9*1#', '/345-9 *345*9# 1'],
  ['*345*91#', '/345 *345# 91'],
  ['*77#', '/77 *77#'],
  ['*77*1#', '/7 *77# 1'],
  ['*789#', '/7 *789#'],
])('routes %s', async (dialled, expected) => {
  const app = await httpPeer(({ url, form }) => `END ${url} ${form.serviceCode} ${form.text}`);
  const rules = [
    { code: '*7#', match: 'prefix', url: `${app.url}/7` },
    { code: '*77#', match: 'exact', url: `${app.url}/77` },
    { code: '*345#', url: `${app.url}/345` },
    { code: '*345*9#', url: `${app.url}/345-9` },
  ];
  expect(await (await gatewayRig({ rules })).dial(dialled)).toBe(`END ${expected}`);
});

test('logs an unknown code without its inputs, or leaves it unclaimed', async () => {
  const rig = await gatewayRig({ texts: { unknownCode: 'No' } });
  expect([await rig.dial('*999*86420#'), await rig.dial('*999#')]).toEqual(['END No', 'END No']);
  expect(rig.warnings().map(({ code }) => code)).toEqual(['*999…', '*999#']);
  expect(await (await gatewayRig({ unknownCodes: 'pass' })).dial('*999#')).toMatch(/^ERROR.*unexpectedDataValue/);
});

test.each<[string, Parameters<typeof httpPeer>[0]]>([
  ['closed the connection', (_, response) => response.destroy()],
  ['status 500', (_, response) => response.writeHead(500).end('END 86420')],
  ['redirects are not followed', (_, response) => response.writeHead(301, { location: '/' }).end()],
  ['is empty', () => ''],
  ["neither 'CON '", () => 'CONFIRMED 86420'],
  ['not JSON', () => '{86420'],
  ["boolean 'end'", () => '{"text":"86420"}'],
  ['over 10000 characters', () => `END ${'a'.repeat(10_001)}`],
])('explains a wrong application: %s', async (cause, answer) => {
  const rig = await served(answer);
  expect(await rig.dial('*345*86420#')).toBe(UNAVAILABLE);
  expect(await rig.event()).toMatchObject({ status: 'Failed', errorMessage: expect.stringContaining(cause) });
  expect(rig.warnings()).toMatchObject([{ rule: '*345#', cause: expect.stringContaining(cause) }]);
  expect(JSON.stringify(rig.log.lines)).not.toContain('86420');
});

test("gives up on a slow application at the rule's timeout", async () => {
  const rig = await served(() => undefined, { timeout: '2s' }, { texts: { timeout: 'Slow' } });
  await rig.start('*345#');
  await until(() => rig.app.seen.length);
  await rig.wait(2000);
  expect(await rig.screen()).toBe('END Slow');
  expect(await rig.event()).toMatchObject({ status: 'Failed', durationInMillis: '2000' });
});

test('aborts a menu with no reply in 15 s, and tells the application', async () => {
  const rig = await served(() => 'CON Well?', {}, { replyTimeout: '15s' });
  await rig.dial('*345#');
  rig.ladder();
  await rig.wait(14_999);
  expect(rig.ladder()).toEqual([]);
  await rig.wait(1);
  expect(rig.ladder()).toEqual(['<- abort userAbort']);
  expect(await rig.event()).toMatchObject({ status: 'Incomplete', reason: 'noReply', lastAppResponse: 'CON Well?' });
  expect(rig.app.seen).toHaveLength(1);
});

test.each(['a screen', 'a request'])('tells the application of a hang-up during %s', async (during) => {
  const rig = await served(({ form }) => (form.text ? undefined : 'CON Well?'));
  await rig.dial('*345#');
  if (during === 'a request') await rig.reply('1').then(() => until(() => rig.app.seen.length === 2));
  rig.shown[0]!.dialog.abort();
  await rig.run();
  expect(await rig.event()).toMatchObject({ status: 'Incomplete', reason: 'hangUp' });
  expect(rig.warnings()).toEqual([]);
});

test('logs an event that is refused', async () => {
  const events = await httpPeer((_, response) => response.writeHead(404).end());
  const rig = await served(() => 'END Bye', { eventUrl: events.url });
  expect(await rig.dial('*345#')).toBe('END Bye');
  await until(() => rig.warnings().length);
  expect(rig.warnings()).toMatchObject([{ cause: 'The eventUrl answered with the status 404.' }]);
});

test('bounds the inputs of a session', async () => {
  const rig = await served(() => 'CON Again');
  await rig.dial(`*345${'*'.repeat(170)}#`);
  for (let inputs = 170; inputs < 200; inputs++) expect(await rig.press('1')).toBe('CON Again');
  expect(await rig.press('1')).toBe(UNAVAILABLE);
});
