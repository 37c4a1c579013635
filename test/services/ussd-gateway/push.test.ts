import { expect, test } from '@jest/globals';
import { HttpAdaptor } from 'tslee/http';
import { e164, InformServiceCentre, MapAdaptor, MapErrors } from 'tslee/map';
import { parse } from 'yaml';
import { UnavailableError } from '../../../base/errors.js';
import { eventsFor } from '../../../container/facilities/activities.js';
import { readDefinition } from '../../../container/services/service-definition.js';
import * as gateway from '../../../services/ussd-gateway/index.js';
import { pushRequest } from '../../../services/ussd-gateway/push/order.js';
import { mapRig, tsharkReadsWhatWasSent } from '../../resource-adaptors/map/rig.js';
import { docExample } from '../../support/docs.js';
import { afterTest, httpPeer, until } from '../../support/http-peer.js';

const TO = '+447700900001';
const FOUND = { imsi: '234150000000001', locationInfoWithLmsi: { networkNodeNumber: e164('447700900555') } };

async function pushRig(push: object | null = {}, more: object = {}, mapName = 'map') {
  const rig = await mapRig();
  const { adaptors, services } = rig.container;
  if (mapName !== 'map') {
    await adaptors.remove('map', 0);
    adaptors.create(mapName, MapAdaptor, MapAdaptor.config.parse({}));
  }
  await adaptors.create('http', HttpAdaptor, HttpAdaptor.config.parse({})).activate();
  const definition = readDefinition('gateway', gateway);
  const config = definition.config.parse({ ...more, ...(push && { push: { number: '447700900998', ...push } }) });
  await services.deploy({ name: 'gateway', definition, config });
  afterTest(() => rig.container.stop(0));
  const route = new gateway.PushRoute({ value: config } as any, eventsFor(rig.container), rig.clock);
  rig.network.bind(6, { onInvoke: (invoke, dialog) => rig.shown.push({ invoke, dialog }), onEnded() {} });
  const answer = async (act: (dialog: any, invoke: any) => void) => {
    const { dialog, invoke } = rig.shown.at(-1)!;
    act(dialog, invoke);
    dialog.close();
    await rig.run();
  };
  return {
    ...rig,
    async push(body: object) {
      const result = route.push({ body: pushRequest.parse({ to: TO, ...body }) } as any);
      result.catch(() => undefined);
      await rig.run();
      return { result };
    },
    found: () => answer((dialog, invoke) => dialog.respond(invoke, FOUND)),
    refuse: (error: object) => answer((dialog, invoke) => dialog.fail(invoke, error)),
    screens: (count: number) => until(() => (rig.wire.flush(), rig.shown.length >= count)),
  };
}

test('request, reply, notify, its result: one TC-END, and nothing else', async () => {
  const rig = await pushRig();
  const { result } = await rig.push({ ask: 'Tea?', notify: 'Thanks' });
  expect(rig.shown[0]!.invoke.argument).toMatchObject({ msisdn: { digits: '447700900001' }, smRpPri: true });
  await rig.found();
  const { dialog } = rig.shown[1]!;
  expect(dialog.localAddress).toMatchObject({ ssn: 8, globalTitle: { digits: '447700900555' } });
  expect(dialog.openInfo).toMatchObject({
    destinationReference: { digits: FOUND.imsi, numberingPlan: 6 },
    originationReference: { digits: '447700900998' },
  });
  await rig.reply('Да');
  await rig.reply();
  expect(await result).toMatchObject({ status: 'Success', reason: 'completed', reply: 'Да' });
  await rig.wait(600_000);
  expect(rig.ladder()).toEqual([
    '<- begin invoke 45',
    '-> end result',
    "<- begin invoke 60 'Tea?'",
    "-> continue result 'Да'",
    "<- continue invoke 61 'Thanks'",
    '-> continue result',
    '<- end',
  ]);
  expect(rig.container.census()).toEqual({ activities: 0, entities: 0 });
});

test('through the HLR, a long notification is paged, however long its reader takes', async () => {
  const rig = await pushRig({ via: 'hlr' }, { replyTimeout: '2m' });
  const { result } = await rig.push({ notify: 'word '.repeat(130) });
  expect(rig.shown[0]!.dialog.openInfo).toMatchObject({ destinationReference: { digits: '447700900001' } });
  for (let page = 0; page < 3; page++) {
    await rig.wait(110_000);
    await rig.reply('98');
  }
  expect(await result).toEqual({ sessionId: expect.any(String), status: 'Pending' });
  await rig.reply();
  expect(rig.shown.map(({ invoke }) => invoke.operation.code)).toEqual([60, 60, 60, 61]);
  expect(rig.ladder().at(-1)).toBe('<- end');
  expect(rig.log.lines.filter(({ level }) => level === 'warn' || level === 'error')).toEqual([]);
});

test("the manual's menu gives the choices made", async () => {
  const { push } = parse(docExample('ussd-push.md', 'config')).services['ussd-gateway'].config;
  const rig = await pushRig({ ...push, eventUrl: undefined });
  const { result } = await rig.push({ menu: 'survey' });
  await rig.found();
  await rig.reply('2');
  await rig.reply();
  expect(await result).toMatchObject({ status: 'Success', inputs: ['2'] });
  await expect((await rig.push({ menu: 'constructor' })).result).rejects.toThrow(/no menu 'constructor'/);
});

test('an application leads the session, and hears of each end', async () => {
  const app = await httpPeer(({ form: { text } }) => (text ? `END Hello ${text}` : 'CON Name?'));
  const rules = [{ code: '*5#', url: `${app.url}/ussd`, eventUrl: `${app.url}/events` }];
  const rig = await pushRig({ eventUrl: `${app.url}/all` }, { rules });
  const { sessionId } = await (await rig.push({ code: '*5#', wait: false })).result;
  await rig.found();
  await rig.screens(2);
  await rig.reply('Ada');
  await rig.screens(3);
  await rig.reply();
  await until(() => app.seen.length === 4);
  expect(rig.shown[2]!.invoke.argument.text).toBe('Hello Ada');
  expect(app.seen[0]!.form).toMatchObject({ sessionId, serviceCode: '*5#', phoneNumber: TO, networkCode: '23415' });
  await rig.push({ code: '*5#' });
  await rig.refuse(MapErrors.absentSubscriberSm);
  await until(() => app.seen.length === 6);
  for (const path of ['/events', '/all']) {
    expect(app.seen.filter(({ url }) => url === path).map(({ form }) => form)).toMatchObject([
      { sessionId, status: 'Success', input: 'Ada' },
      { status: 'Failed', reason: 'absentSubscriber' },
    ]);
  }
});

test('an application that fails at once disturbs no subscriber', async () => {
  const app = await httpPeer(() => 'nonsense');
  const rig = await pushRig({ via: 'hlr', menus: { a: { url: `${app.url}/ussd` } } });
  expect(await (await rig.push({ menu: 'a' })).result).toMatchObject({ status: 'Failed', reason: 'error' });
  await rig.run();
  expect(rig.ladder()).toEqual([]);
});

type Rig = Awaited<ReturnType<typeof pushRig>>;
test.each<[string, (rig: Rig) => Promise<unknown>]>([
  ['unknownSubscriber', (rig) => rig.refuse(MapErrors.unknownSubscriber)],
  ['barred', (rig) => rig.refuse(MapErrors.callBarred)],
  ['networkError', (rig) => rig.refuse(MapErrors.systemFailure)],
  ['hlrTimeout', (rig) => rig.wait(10_000)],
  ['busy', (rig) => rig.found().then(() => rig.refuse(MapErrors.ussdBusy))],
  ['absentSubscriber', (rig) => rig.found().then(() => rig.refuse(MapErrors.absentSubscriber))],
  ['noReply', (rig) => rig.found().then(() => rig.wait(60_000))],
  ['hangUp', (rig) => rig.found().then(() => (rig.shown[1]!.dialog.abort(), rig.run()))],
])('the outcome %s', async (reason, happen) => {
  const rig = await pushRig();
  const { result } = await rig.push({ ask: 'Tea?' });
  await happen(rig);
  expect((await result).reason).toBe(reason);
  await rig.run();
  expect(rig.container.census()).toEqual({ activities: 0, entities: 0 });
});

test.each(['msc', 'hlr'])('the outcome noRoute, via the %s', async (via) => {
  const rig = await pushRig({ via });
  rig.wire.b.send = () => {
    throw new UnavailableError('No route to point code 4.');
  };
  const { result } = await rig.push({ notify: 'Hi' });
  expect(await result).toMatchObject({ reason: 'noRoute', errorMessage: expect.stringMatching(/point code 4/) });
});

test('an HLR may say more than was asked', async () => {
  const rig = await pushRig();
  const { result } = await rig.push({ notify: 'Hi' });
  const { dialog, invoke } = rig.shown[0]!;
  dialog.respond(invoke, FOUND);
  void dialog.invoke(InformServiceCentre, { storedMsisdn: e164('447700900001') });
  dialog.close();
  await rig.run();
  await rig.reply();
  expect(await result).toMatchObject({ status: 'Success' });
  expect(rig.ladder().slice(1, 3)).toEqual(['-> end result, invoke 63', "<- begin invoke 61 'Hi'"]);
});

test('past maxSessions a push is refused, until one ends', async () => {
  const rig = await pushRig({ maxSessions: 1 });
  await rig.push({ notify: 'One' });
  await expect((await rig.push({ notify: 'Two' })).result).rejects.toMatchObject({ code: 'too-many' });
  await rig.refuse(MapErrors.unknownSubscriber);
  expect(await (await rig.push({ notify: 'Three', wait: false })).result).toMatchObject({ status: 'Pending' });
});

test('the gateway deploys with no push settings, and with no entity named map', async () => {
  await expect((await (await pushRig(null)).push({ notify: 'Hi' })).result).rejects.toThrow(/Push is off/);
  await expect((await (await pushRig({}, {}, 'main')).push({ notify: 'Hi' })).result).rejects.toThrow(/Bind one/);
});

tsharkReadsWhatWasSent({ 'gsm_old.localValue': ['45', '60', '61'], 'gsm_map.ussd_string': ['Tea?', 'Thanks'] });
