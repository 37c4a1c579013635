import { expect, test } from '@jest/globals';
import * as map from 'tslee/map';
import { FakeClock, settle } from '../../base/fake-clock.js';
import { silentLog } from '../../base/log.js';
import { MobileNetwork } from '../../simulator/mobile-network.js';
import { answerPush, MAX_AUTOMATIC_REPLIES } from '../../simulator/standby.js';
import { MapStack } from '../../stacks/map/stack.js';
import { TcapStack } from '../../stacks/tcap/stack.js';
import { describeWith } from '../support/needs.js';
import { SccpWire } from '../support/sccp-wire.js';
import { dissect } from '../support/tshark.js';

const { e164 } = map;
const wires: SccpWire[] = [];

function home(holds?: string) {
  const clock = new FakeClock();
  const wire = new SccpWire(true);
  wires.push(wire);
  const node = new MapStack({ tcap: new TcapStack({ sccp: wire.b, clock, log: silentLog }), log: silentLog });
  node.bind(147);
  const drawn: string[] = [];
  const onPush = (msisdn: string, session: any) => void answerPush(msisdn, session, (text) => drawn.push(text));
  new MobileNetwork({ sccp: wire.a, clock, home: { holds, onPush } });
  const open = (context: map.ApplicationContext, more: object = {}) =>
    node.open({ context, localAddress: wire.b.localAddress(147), remoteAddress: wire.a.localAddress(6), ...more });
  /** The result, the error's name, or undefined if nothing has come in that time. */
  async function outcome(promise: Promise<unknown>, ms = 1000) {
    let got: any;
    promise.then(
      (result) => (got = result),
      (error) => (got = error.error?.name ?? error.message),
    );
    await settle();
    await clock.advance(ms);
    await settle();
    return got;
  }
  const route = (number: string, ms?: number, context = map.ShortMsgGatewayV3) => {
    const question = { msisdn: e164(number), smRpPri: true, serviceCentreAddress: e164('447700900998') };
    return outcome(open(context).invoke(map.SendRoutingInfoForSm, question), ms);
  };
  const ussd = (number: string, more: object = {}) =>
    open(map.NetworkUnstructuredSsV2, { openInfo: { destinationReference: e164(number) }, ...more });
  return { open, outcome, route, ussd, drawn };
}

test('the HLR tells of present, absent and unknown subscribers', async () => {
  const { open, outcome, route } = home();
  expect(await route('447700900001')).toMatchObject({ imsi: '001017700900001' });
  expect(await route('447700900905')).toBe('absentSubscriberSM');
  expect(await route('447700900905', 1000, map.ShortMsgGatewayV2)).toBe('absentSubscriberSM');
  expect(await route('15550100')).toBe('unknownSubscriber');
  expect(await outcome(open(map.ImsiRetrievalV2).invoke(map.SendImsi, e164('447700900905')))).toBe('001017700900905');
  const ask = (subscriberIdentity: any) => {
    const requestedInfo = { locationInformation: true, subscriberState: true } as const;
    const question = { subscriberIdentity, requestedInfo, gsmScfAddress: e164('447700900998') };
    return outcome(open(map.AnyTimeInfoEnquiryV3).invoke(map.AnyTimeInterrogation, question));
  };
  expect((await ask({ imsi: '001017700900001' })).subscriberInfo).toMatchObject({
    locationInformation: { mscNumber: { digits: expect.stringMatching(/^447700900/) } },
    subscriberState: { assumedIdle: true },
  });
  expect((await ask({ msisdn: e164('447700900900') })).subscriberInfo).toEqual({
    subscriberState: { netDetNotReachable: 'imsiDetached' },
  });
});

test("a handset's holder answers first, and one that has it switched off last", async () => {
  expect(await home('447700900001').route('447700900001', 0)).toHaveProperty('imsi');
  expect(await home().route('447700900001', 250)).toBeUndefined();
  expect(await home().route('447700900001', 350)).toHaveProperty('imsi');
  expect(await home('447700900002').route('447700900001', 550)).toBeUndefined();
  expect(await home('447700900002').route('447700900001', 650)).toBe('absentSubscriberSM');
});

test('the HLR relays a push, and the automatic subscriber tires of a menu with no end', async () => {
  const { ussd, outcome, drawn } = home();
  const dialog = ussd('447700900001');
  const ask = () => outcome(dialog.invoke(map.UnstructuredSsRequest, { text: 'Again?' }));
  for (let count = 0; count < MAX_AUTOMATIC_REPLIES; count++) expect(await ask()).toMatchObject({ text: '1' });
  expect(await ask()).toMatch(/callRelease/);
  expect(drawn[0]).toMatch(/\+447700900001[^]*Again\?/);
});

test("neither a silent handset nor another simulator's MSC replies", async () => {
  const { ussd, outcome, drawn } = home();
  const remoteAddress = { routeOn: 'ssn', ssn: 8, globalTitle: { digits: '447700900000000' } };
  for (const dialog of [ussd('447700900920'), ussd('447700900001', { remoteAddress })]) {
    expect(await outcome(dialog.invoke(map.UnstructuredSsRequest, { text: 'Tea?' }))).toBeUndefined();
  }
  expect(drawn).toEqual([]);
});

describeWith(['tshark'], 'tshark', () => {
  test('reads all that the HLR and the handsets sent', () => {
    const unitdata = (data: Buffer) => Buffer.from([9, 1, 3, 5, 7, 2, 0x42, 6, 2, 0x42, 6, data.length, ...data]);
    const read = dissect(
      'sccp',
      wires.flatMap(({ passed }) => passed.map(({ data }) => unitdata(data))),
      ['gsm_old.localValue'],
    );
    expect(read.flatMap(({ faults }) => faults)).toEqual([]);
    const codes = read.flatMap(({ fields }) => fields['gsm_old.localValue']);
    expect(codes).toEqual(expect.arrayContaining(['45', '58', '71', '60', '1', '6', '27']));
  });
});
