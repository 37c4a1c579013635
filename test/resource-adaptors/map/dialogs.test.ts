import { describe, expect, test } from '@jest/globals';
import { Link, OnEvent, Sbb } from 'tslee';
import { asn } from 'tslee/asn1';
import * as map from 'tslee/map';
import { parse } from 'yaml';
import { formatDuration } from '../../../base/duration.js';
import { ADAPTOR_TIMERS } from '../../../resource-adaptors/map/config.js';
import { Catalog } from '../../../stacks/map/catalog.js';
import { encodeDialoguePdu } from '../../../stacks/map/codec.js';
import { readReceived } from '../../../stacks/tcap/salvage.js';
import { docExample, docPage, importDocExample } from '../../support/docs.js';
import { mapRig, NOTHING, tsharkReadsWhatWasSent } from './rig.js';

const { NetworkUnstructuredSsV2, ProcessUnstructuredSsRequest, UnstructuredSsNotify, UnstructuredSsRequest } = map;
const toNetwork = {
  context: NetworkUnstructuredSsV2,
  remoteAddress: { routeOn: 'ssn', pointCode: 1, ssn: 8 },
} as const;

async function echoing(config?: object) {
  const rig = await mapRig(config);
  rig.serve((session, { code }) => session.end(code));
  return rig;
}

/** Runs `work` in an SBB that has the link. It answers the peer's notifications. */
async function withLink(work: (link: map.MapLink) => Promise<unknown>) {
  const rig = await mapRig();
  const done: { outcome?: any } = {};
  @Sbb('pusher')
  class PusherSbb {
    constructor(@Link(map.MapAdaptor) private readonly link: map.MapLink) {}

    @OnEvent(map.UssdDialled, { initial: () => true })
    async onDialled(_: map.UssdDialled, session: map.UssdSession) {
      session.end('Soon');
      done.outcome = await work(this.link).catch((error) => error);
    }

    @OnEvent(UnstructuredSsNotify.invoked)
    onInvoked(invoked: map.MapInvoked<typeof UnstructuredSsNotify>, dialog: map.MapActivity) {
      dialog.respond(invoked, undefined);
    }
  }
  rig.deploy({ PusherSbb });
  await rig.dial();
  return { ...rig, done, opening: rig.ladder().slice(2) };
}

describe("a peer's dialog", () => {
  test('may start with an empty Begin, and does when the operation leaves no room', async () => {
    const rig = await echoing();
    rig.wire.a.unsegmented = rig.wire.b.unsegmented = 200;
    const code = '1'.repeat(182);
    await rig.dial(code, { openInfo: { destinationReference: map.e212('001010000000001') } });
    expect(rig.ladder()).toEqual([
      '-> begin',
      '<- continue',
      `-> continue invoke 59 '${code}'`,
      `<- end result '${code}'`,
    ]);
  });

  test('is accepted in a message of its own when the answer leaves no room', async () => {
    const rig = await echoing();
    rig.wire.b.unsegmented = 200;
    await rig.dial('1'.repeat(182));
    expect(rig.ladder().slice(1)).toEqual(['<- continue', `<- end result '${'1'.repeat(182)}'`]);
  });

  test.each([
    ['0.4.0.0.1.0.19.3', '0.4.0.0.1.0.19.2'],
    ['0.4.0.0.1.0.99.3', '0.4.0.0.1.0.99.3'],
  ])('in the context %s is refused with %s', async (oid, suggestedContext) => {
    const rig = await echoing();
    rig.network.catalog = new Catalog([]);
    const { dialog } = await rig.dial('*1#', { context: map.defineContext({ name: 'other', oid, operations: [] }) });
    expect(dialog.ending).toEqual({ reason: 'refused', detail: 'applicationContextNotSupported', suggestedContext });
    expect(rig.left()).toEqual(NOTHING);
  });

  test.each([
    [map.defineOperation({ name: 'unknown', code: 99, argument: asn.integer() }), 1, 'unrecognizedOperation'],
    [map.defineOperation({ name: 'mistyped', code: 59, argument: asn.integer() }), 1, 'mistypedParameter'],
    [map.defineOperation({ name: 'bare', code: 59 }), undefined, 'mistypedParameter'],
    [UnstructuredSsNotify, { text: 'Unwanted' }, 'unrecognizedOperation'],
  ])('ends with a Reject (%#)', async (operation: map.Operation, argument, problem) => {
    const rig = await echoing();
    const outcome = rig.open().invoke(operation, argument);
    await rig.run();
    expect(rig.ladder().slice(1)).toEqual([`<- end reject invoke.${problem}`]);
    await expect(outcome).rejects.toThrow(map.RejectError);
    expect(rig.left()).toEqual(NOTHING);
  });

  test('goes on when only one of its operations is rejected', async () => {
    const rig = await echoing();
    const dialog = rig.open();
    void dialog.invoke(map.defineOperation({ name: 'unknown', code: 99 }));
    const outcome = dialog.invoke(ProcessUnstructuredSsRequest, { text: '*1#' });
    await rig.run();
    await expect(outcome).resolves.toMatchObject({ text: '*1#' });
  });

  test('is aborted for a malformed MAP-OPEN, or for another PDU in its place', async () => {
    const rig = await echoing();
    const malformed = encodeDialoguePdu({ open: { destinationReference: map.e164('44') } }).fill(0xf1, 16);
    for (const [external, detail] of [
      [malformed, 'invalidPDU'],
      [encodeDialoguePdu({ close: {} }), 'abnormalDialogue'],
    ] as const) {
      const dialog = rig.open();
      dialog.tc.begin([external]);
      await rig.run();
      expect(dialog.ending).toEqual({ reason: 'peerAborted', detail });
    }
  });

  test('gets protocol-version or not, by peer', async () => {
    const versionSent = async (pointCode: number) => {
      const rig = await echoing({ peers: [{ pointCode, protocolVersion: false }] });
      await rig.dial();
      return (readReceived(rig.wire.passed[1]!.data).dialogue as any).protocolVersion;
    };
    expect([await versionSent(1), await versionSent(7)]).toEqual([undefined, '1']);
  });
});

describe("a service's own dialog", () => {
  test('sends together what is issued together, and hears the invokes of the peer', async () => {
    const rig = await withLink(async (link) => {
      const dialog = link.open(toNetwork);
      void dialog.invoke(UnstructuredSsNotify, { text: 'One' });
      void dialog.invoke(UnstructuredSsNotify, { text: 'Two' });
    });
    expect(rig.opening).toEqual(["<- begin invoke 61 'One', invoke 61 'Two'"]);
    void rig.shown[0]!.dialog.invoke(UnstructuredSsNotify, { text: 'Back' });
    await rig.run();
    expect(rig.ladder()).toEqual(["-> continue invoke 61 'Back'", '<- continue result']);
  });

  const request = (link: map.MapLink) => link.open(toNetwork).invoke(UnstructuredSsRequest, { text: '?' });

  test('hears a MAP-REFUSE', async () => {
    const rig = await withLink(request);
    rig.shown[0]!.dialog.refuse('invalidDestinationReference');
    await rig.run();
    expect(rig.done.outcome).toMatchObject({ reason: 'refused', detail: 'invalidDestinationReference' });
    expect(rig.left()).toEqual(NOTHING);
  });

  test('hears that its Begin came back', async () => {
    const rig = await withLink(request);
    const begin = rig.wire.passed.at(-1)!;
    rig.wire.b.users.get(8)!.onNotice({ ...begin, returnCause: 1 });
    await rig.run();
    expect(rig.done.outcome).toMatchObject({ reason: 'undeliverable', detail: 'SCCP return cause 1' });
  });

  test.each([
    [{ subsystem: 6 }, 'Use one of 8, 147'],
    [{ destinationReference: map.e164('44 77') }, 'is not a digit'],
  ])('is not opened with %j', async (options, message) => {
    const rig = await withLink(async (link) => link.open({ ...toNetwork, ...options }));
    expect(rig.done.outcome.message).toContain(message);
    expect(rig.left()).toEqual(NOTHING);
  });
});

describe('docs/map.md', () => {
  test('the menu', async () => {
    const rig = await mapRig();
    rig.deploy(await importDocExample('map.md', 'menu'));
    await rig.dial({ text: '*123#', msisdn: map.e164('447700900001') });
    await rig.reply('Ada');
    expect(rig.ladder().at(-1)).toBe("<- end result 'Hello Ada, your number is 447700900001'");
  });

  test('paging', async () => {
    const { endInPages } = await importDocExample('map.md', 'paging');
    const rig = await mapRig();
    rig.serve((session) => endInPages(session, 'a'.repeat(200)));
    await rig.dial();
    await rig.reply('1');
    expect(rig.ladder().slice(1)).toEqual([
      `<- continue invoke 60 '${'a'.repeat(175)}\n1 More'`,
      "-> continue result '1'",
      `<- end result '${'a'.repeat(25)}'`,
    ]);
  });

  test('a push ends in one TC-END, and nothing else', async () => {
    const { confirm } = await importDocExample('map.md', 'push');
    const rig = await withLink((link) => confirm(link, '+447700900001'));
    await rig.reply('1');
    await rig.reply();
    await rig.wait(600_000);
    expect([...rig.opening, ...rig.ladder()]).toEqual([
      "<- begin invoke 60 'Pay 5 €?\n1 Yes\n2 No'",
      "-> continue result '1'",
      "<- continue invoke 61 'Thank you'",
      '-> continue result',
      '<- end',
    ]);
    expect(rig.done.outcome).toBe(true);
    expect(rig.left()).toEqual(NOTHING);
  });

  test('the configuration, its defaults and its timers', () => {
    const { config } = parse(docExample('map.md', 'config')).adaptors.map;
    expect(map.MapAdaptor.config.parse(config).timers.ussdReply).toBe(15_000);
    const page = docPage('map.md').replace(/ +/g, ' ');
    const { timers, ...defaults } = map.MapAdaptor.config.parse({});
    for (const [key, value] of Object.entries(defaults)) {
      expect(page).toContain(`| \`${key}\` | \`${Array.isArray(value) ? `[${value.join(', ')}]` : value}\` |`);
    }
    for (const [name, { default: usual, min, max }] of Object.entries(ADAPTOR_TIMERS)) {
      expect(page).toContain(
        `| \`${name}\` | ${formatDuration(usual)} | ${[min, max].map(formatDuration).join(' to ')} |`,
      );
    }
  });
});

tsharkReadsWhatWasSent({
  'gsm_map.ussd_string': ['One', 'Two', 'Thank you'],
  'e164.msisdn': ['447700900001'],
  'gsm_map.dialogue.map_ProviderAbortReason': ['0', '1'],
  'tcap.dialogue_service_user': ['0', '2'],
});
