import { afterEach, describe, expect, test } from '@jest/globals';
import { asn } from 'tslee/asn1';
import * as map from 'tslee/map';
import { subscriberIn } from '../../../resource-adaptors/map/subscriber.js';
import { decodeMessage, encodeMessage, layerNamed } from '../../../stacks/decoding/messages.js';
import { MAX_SEGMENTS } from '../../../stacks/tc-user/segments.js';
import { importDocExample } from '../../support/docs.js';
import { IMSI, linkRig, peer, question, routing, toHandset } from './link-rig.js';
import { NOTHING, tsharkReadsWhatWasSent } from './rig.js';

const { SendRoutingInfoForSm, InterrogateSs, RegisterPassword, GetPassword } = map;
const gateway = { context: map.ShortMsgGatewayV3 };
const services = { context: map.NetworkFunctionalSsV2 };
const features = (...teleservices: string[]): any => ({
  forwardingFeatureList: teleservices.map((teleservice) => ({ basicService: { teleservice } })),
});

describe('serving', () => {
  test('an operation that no service handles is rejected', async () => {
    const rig = await linkRig();
    await rig.outcomeOf(rig.open(gateway), SendRoutingInfoForSm, question);
    expect(rig.steps()[1]).toBe('<- end 20.3 reject invoke.unrecognizedOperation');
    expect(rig.left()).toEqual(NOTHING);
  });

  test('an unwanted operation beside a result, in a TC-END, costs nothing', async () => {
    const rig = await linkRig();
    const done = await rig.work((link) => link.invoke(SendRoutingInfoForSm, question, peer));
    void rig.shown[0]!.dialog.invoke(map.InformServiceCentre, {});
    await rig.answer(routing);
    expect(done.outcome).toEqual(routing);
    expect(rig.log.lines.filter(({ level }) => level === 'error')).toEqual([]);
    expect(rig.left()).toEqual(NOTHING);
  });

  test('the activity is named after the subscriber', async () => {
    const rig = await linkRig({}, [SendRoutingInfoForSm]);
    void rig.open(gateway).invoke(SendRoutingInfoForSm, question);
    await rig.work((link) => link.invoke(map.MtForwardSm, toHandset, peer));
    const open = rig.container.adaptors.get('map').activities.open.all();
    expect(open.map(({ subscriber }) => subscriber).sort()).toEqual([IMSI, '447700900001']);
    expect(
      [map.e164('44'), { identity: { imsiWithLmsi: { imsi: IMSI } } }, 'cfu', undefined].map(subscriberIn),
    ).toEqual(['44', IMSI, undefined, undefined]);
  });
});

describe('a result in segments', () => {
  test('is sent a message a segment', async () => {
    const rig = await linkRig({}, [InterrogateSs], (invoked, dialog) => {
      dialog.respondInPart(invoked, features('telephony'));
      dialog.respond(invoked, features('emergencyCalls'));
      dialog.close();
    });
    const result = await rig.outcomeOf(rig.open(services), InterrogateSs, { ssCode: 'cfu' });
    expect(rig.steps().slice(1)).toEqual(['<- continue 18.2 segment', '<- end result']);
    expect(result).toEqual(features('telephony', 'emergencyCalls'));
  });

  async function receiving(segments: unknown[]) {
    const rig = await linkRig();
    const done = await rig.work((link) => link.invoke(InterrogateSs, { ssCode: 'cfu' }, peer));
    const { dialog, invoke } = rig.shown[0]!;
    for (const segment of segments) dialog.respond(invoke, segment, false);
    dialog.tc.result(invoke.invokeId);
    dialog.close();
    await rig.run();
    expect(rig.left()).toEqual(NOTHING);
    return done.outcome;
  }

  test('is joined, up to the limit, even if the last is empty', async () => {
    const most = Array(MAX_SEGMENTS).fill(features('telephony'));
    expect((await receiving(most)).forwardingFeatureList).toHaveLength(MAX_SEGMENTS);
    expect(await receiving([...most, most[0]])).toBeInstanceOf(map.RejectError);
  });

  test('is rejected when its segments disagree', async () => {
    const error = await receiving([
      { genericServiceInfo: { ssStatus: ['active'], maximumEntitledPriority: 1 } },
      { genericServiceInfo: { ssStatus: [], maximumEntitledPriority: 2 } },
    ]);
    expect(error.cause.message).toContain('maximumEntitledPriority');
  });
});

describe('a linked invoke', () => {
  test('is sent with the id of its parent', async () => {
    const rig = await linkRig({}, [RegisterPassword], async (invoked, dialog) => {
      dialog.respond(invoked, await dialog.invoke(GetPassword, 'enterNewPw', { linkedTo: invoked }));
      dialog.close();
    });
    const outcome = rig.open(services).invoke(RegisterPassword, 'allBarringSS');
    await rig.run();
    const { invoke, dialog } = rig.shown[0]!;
    expect(invoke.linkedTo).toBe(RegisterPassword);
    dialog.respond(invoke, '1234');
    await rig.run();
    expect(await outcome).toBe('1234');
  });

  test('reaches the handler that waits for it, unless its parent does not list it', async () => {
    const rig = await linkRig();
    const done = await rig.work(async (link) => {
      const dialog = link.open({ ...peer, ...services });
      const registered = dialog.invoke(RegisterPassword, 'allBarringSS');
      dialog.respond(await dialog.next(GetPassword.invoked), '4321');
      return registered;
    });
    const { invoke: linkedTo, dialog } = rig.shown[0]!;
    const stray = dialog.invoke(InterrogateSs, { ssCode: 'cfu' }, { linkedTo });
    const password = dialog.invoke(GetPassword, 'enterPw', { linkedTo });
    await rig.run();
    await expect(stray).rejects.toMatchObject({ problem: 'invoke.unexpectedLinkedOperation' });
    await rig.answer(await password);
    expect(done.outcome).toBe('4321');
  });
});

describe("a bundle's own declarations", () => {
  const rigs: Awaited<ReturnType<typeof linkRig>>[] = [];
  const declaring: typeof linkRig = async (...given) => rigs[rigs.push(await linkRig(...given)) - 1]!;
  afterEach(async () => {
    const { container, wire } = rigs.pop()!;
    await container.adaptors.get('map').deactivate();
    // Wireshark cannot know them.
    wire.passed.length = 0;
  });
  const lastSent = ({ wire }: any, back = 1): any => decodeMessage(layerNamed('tcap'), wire.passed.at(-back).data);

  test('are served and shown while it is active', async () => {
    const declared = await importDocExample('map.md', 'versions');
    const { Lookup, LookupV3 } = declared;
    const rig = await declaring(
      {},
      [Lookup],
      (invoked, dialog) => (dialog.respond(invoked, 7), dialog.close()),
      declared,
    );
    const look = () => rig.outcomeOf(rig.open({ context: LookupV3 }), Lookup, { account: 'a' });
    expect(await look()).toBe(7);
    expect(lastSent(rig, 2).components[0]).toMatchObject({ name: 'lookup', map: { account: 'a' } });
    await rig.container.services.undeploy('service', 0);
    expect((await look()).ending).toMatchObject({ reason: 'refused' });
    expect(lastSent(rig, 2).components[0].name).toBeUndefined();
  });

  test('fall back like the standard ones', async () => {
    const declared = await importDocExample('map.md', 'versions');
    const rig = await declaring({}, [], undefined, declared);
    rig.network.catalog = rig.network.catalog.with([declared.LookupV2], () => undefined);
    await rig.work((link) => link.invoke(declared.Lookup, { account: 'a', urgent: true }, peer));
    expect(rig.shown[0]!.invoke.argument).toEqual({ account: 'a' });
    expect(rig.steps()).toEqual(['<- begin 1.3 invoke 201', '-> abort 1.2', '<- begin 1.2 invoke 201']);
  });

  test('add to a standard context, but take no code from it', async () => {
    const Ping = map.defineOperation({ name: 'ping', code: '1.3.6.1.4.1.32473.9', result: asn.integer() });
    const Clash = map.defineOperation({ name: 'clash', code: 45 });
    const More = map.defineContext({ name: 'more', oid: gateway.context.oid, operations: [Ping, Clash] });
    const answer = (invoked: any, dialog: map.MapActivity) =>
      dialog.respond(invoked, invoked.operation === Ping ? 1 : routing);
    const rig = await declaring({}, [Ping, SendRoutingInfoForSm], answer, { More });
    expect(await rig.outcomeOf(rig.open(gateway), Ping, undefined)).toBe(1);
    expect(await rig.outcomeOf(rig.open(gateway), SendRoutingInfoForSm, question)).toEqual(routing);
    expect(JSON.stringify(rig.log.lines)).toContain('"operation":"clash"');
  });

  test('an extension travels, and traces show it', async () => {
    const { Tariff, extensionContainer, tariff } = await importDocExample('map.md', 'extension');
    const rig = await declaring({}, [], undefined, { Tariff });
    await rig.work((link) => link.invoke(SendRoutingInfoForSm, { ...question, extensionContainer }, peer));
    expect([tariff, Tariff.read(rig.shown[0]!.invoke.argument.extensionContainer), Tariff.read(undefined)]).toEqual([
      7,
      7,
      undefined,
    ]);
    const shown = lastSent(rig);
    expect(shown.components[0].map.extensionContainer.privateExtensionList[0]).toMatchObject({
      name: 'tariff',
      tree: 7,
    });
    expect(encodeMessage(layerNamed('tcap'), shown)).toEqual(rig.wire.passed.at(-1)!.data);
  });
});

tsharkReadsWhatWasSent({ 'gsm_old.linkedID': ['1'], 'gsm_old.localValue': ['14', '17', '18'] });
