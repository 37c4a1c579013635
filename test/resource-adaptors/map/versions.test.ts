import { describe, expect, test } from '@jest/globals';
import * as map from 'tslee/map';
import { FakeClock } from '../../../base/fake-clock.js';
import { STANDARD_CONTEXTS } from '../../../stacks/map/contexts.js';
import { REMEMBERED_VERSIONS, VersionMemory } from '../../../stacks/map/version-memory.js';
import { encodeAbort } from '../../../stacks/tcap/codec.js';
import { readReceived } from '../../../stacks/tcap/salvage.js';
import { IMSI, linkRig, peer, question, routing, toHandset } from './link-rig.js';
import { NOTHING, tsharkReadsWhatWasSent } from './rig.js';

const { SendRoutingInfoForSm, MtForwardSm, MoForwardSm, MapErrors } = map;
const ask = (link: map.MapLink) => link.invoke(SendRoutingInfoForSm, { ...question, gprsSupportIndicator: true }, peer);
const INCORRECT_TRANSACTION_PORTION = 3;
const RESOURCE_LIMITATION = 4;

/** The network answers each Begin that names a context with this Abort. */
function aborting({ wire }: Awaited<ReturnType<typeof linkRig>>, reason: Parameters<typeof encodeAbort>[1]) {
  const real = wire.a.users.get(8)!;
  wire.a.users.set(8, {
    ...real,
    onUnitdata(unitdata) {
      const { kind, dialogue, otid } = readReceived(unitdata.data);
      if (kind === 'begin' && dialogue) wire.a.inject(encodeAbort(otid!, reason));
      else real.onUnitdata(unitdata);
    },
  });
}

const refusal = (arcs: string) =>
  ({ kind: 'aare', applicationContext: `0.4.0.0.1.0.${arcs}`, result: 1, source: 'user', diagnostic: 2 }) as const;

describe('a dialog of ours', () => {
  test.each(['20.3', '20.4', '25.2'])('fails after one Begin when the refusal names %s', async (arcs) => {
    const rig = await linkRig();
    aborting(rig, refusal(arcs));
    const { outcome } = await rig.work(ask);
    expect(rig.steps()).toEqual(['<- begin 20.3 invoke 45', `-> abort ${arcs}`]);
    expect(outcome).toMatchObject({ reason: 'refused', suggestedContext: `0.4.0.0.1.0.${arcs}` });
    expect(rig.left()).toEqual(NOTHING);
  });

  test('tries version 2 once, however often that is suggested', async () => {
    const rig = await linkRig();
    aborting(rig, refusal('20.2'));
    const { outcome } = await rig.work(ask);
    expect(rig.steps()).toEqual([
      '<- begin 20.3 invoke 45',
      '-> abort 20.2',
      '<- begin 20.2 invoke 45',
      '-> abort 20.2',
    ]);
    expect(outcome).toBeInstanceOf(map.MapDialogEndedError);
    await rig.work(ask);
    expect(rig.steps()[0]).toBe('<- begin 20.3 invoke 45');
  });

  test('falls back, starts there for an hour, and then tries the highest again', async () => {
    const rig = await linkRig();
    rig.network.configurePeers({ peers: [{ maxVersion: 2 }] });
    const done = await rig.work(ask);
    expect(rig.shown[0]!.invoke.argument).toEqual(question);
    await rig.answer(routing);
    expect(rig.steps()).toEqual([
      '<- begin 20.3 invoke 45',
      '-> abort 20.2',
      '<- begin 20.2 invoke 45',
      '-> end 20.2 result',
    ]);
    expect(done.outcome).toEqual(routing);
    expect(rig.left()).toEqual(NOTHING);
    await rig.wait(3_599_000);
    await rig.work(ask);
    await rig.answer(routing);
    expect(rig.steps()).toEqual(['<- begin 20.2 invoke 45', '-> end 20.2 result']);
    await rig.wait(1_000);
    await rig.work(ask);
    expect(rig.steps()[0]).toBe('<- begin 20.3 invoke 45');
  });

  test.each([INCORRECT_TRANSACTION_PORTION, undefined, refusal('21.1')])(
    'goes to version 1 after %j',
    async (reason) => {
      const rig = await linkRig();
      aborting(rig, reason);
      const done = await rig.work((link) => link.invoke(MtForwardSm, toHandset, peer).then(() => 'delivered'));
      expect(rig.shown[0]!.invoke.operation).toBe(MtForwardSm);
      await rig.answer();
      expect(rig.steps().slice(2)).toEqual(['<- begin invoke 46', '-> end result']);
      expect(done.outcome).toBe('delivered');
    },
  );

  test.each([RESOURCE_LIMITATION, { kind: 'abrt', source: 'user' } as const])(
    'does not retry after %j',
    async (reason) => {
      const rig = await linkRig();
      aborting(rig, reason);
      const { outcome } = await rig.work(ask);
      expect(rig.steps()).toHaveLength(2);
      expect(outcome.reason).toBe('peerAborted');
    },
  );

  test('does not fall back to a version that lacks one of its operations', async () => {
    const rig = await linkRig();
    aborting(rig, refusal('20.1'));
    const { outcome } = await rig.work((link) => {
      const dialog = link.open({ ...peer, context: map.ShortMsgGatewayV3 });
      void dialog.invoke(map.InformServiceCentre, {});
      return dialog.invoke(SendRoutingInfoForSm, question);
    });
    expect(rig.steps()).toHaveLength(2);
    expect(outcome.reason).toBe('refused');
  });

  test('does not wait for an answer that version 1 never gives', async () => {
    const rig = await linkRig();
    aborting(rig, refusal('23.1'));
    const { outcome } = await rig.work((link) =>
      link.invoke(map.AlertServiceCentre, question, peer).then(() => 'sent'),
    );
    expect(rig.steps()[2]).toBe('<- begin invoke 49');
    expect(outcome).toBe('sent');
  });

  test('asks a version 1 HLR for vectors with sendParameters', async () => {
    const rig = await linkRig();
    aborting(rig, INCORRECT_TRANSACTION_PORTION);
    const done = await rig.work((link) =>
      link.invoke(map.SendAuthenticationInfo, { imsi: IMSI, numberOfRequestedVectors: 1 }, peer),
    );
    const triplet = { rand: '01'.repeat(16), sres: '02'.repeat(4), kc: '03'.repeat(8) };
    await rig.answer([{ authenticationSet: triplet }]);
    expect(rig.steps()).toEqual(['<- begin 14.3 invoke 56', '-> abort', '<- begin invoke 9', '-> end result']);
    expect(done.outcome).toEqual({ authenticationSetList: { tripletList: [triplet] } });
  });

  test('repeats the empty Begin in the lower version', async () => {
    const rig = await linkRig();
    rig.network.configurePeers({ peers: [{ maxVersion: 2 }] });
    rig.wire.b.unsegmented = 80;
    await rig.work((link) => link.invoke(MtForwardSm, toHandset, peer));
    expect(rig.steps()).toEqual([
      '<- begin 25.3',
      '-> abort 25.2',
      '<- begin 25.2',
      '-> continue 25.2',
      '<- continue invoke 46',
    ]);
  });

  test("starts at the peer's maxVersion, and names the subscriber as version 1 does", async () => {
    const rig = await linkRig({ peers: [{ pointCode: 1, maxVersion: 1 }] });
    const references = { destinationReference: map.e212(IMSI), originationReference: map.e164('4477') };
    await rig.work((link) => link.invoke(map.InterrogateSs, { ssCode: 'cfu' }, { ...peer, ...references }));
    expect(rig.steps()).toEqual(['<- begin invoke 54, invoke 14']);
    expect(rig.shown[0]!.invoke.argument.imsi).toBe(IMSI);
  });
});

describe('an operation that the version lacks', () => {
  test('fails at once, and nothing is sent', async () => {
    const rig = await linkRig({ peers: [{ pointCode: 1, maxVersion: 1 }] });
    const { outcome } = await rig.work((link) => link.invoke(map.RestoreData, { imsi: IMSI }, peer));
    expect(outcome.message).toContain('networkLocUpContext-v1, which lacks it');
    expect([rig.steps(), rig.left()]).toEqual([[], NOTHING]);
  });

  test('is left out if it has no answer', async () => {
    const rig = await linkRig({}, [SendRoutingInfoForSm], async (invoked, dialog) => {
      await dialog.invoke(map.InformServiceCentre, {});
      dialog.respond(invoked, routing);
      dialog.close();
    });
    await rig.outcomeOf(rig.open({ context: map.ShortMsgGatewayV1 }), SendRoutingInfoForSm, question);
    expect(rig.steps()).toEqual(['-> begin invoke 45', '<- end result']);
  });
});

describe("a peer's dialog", () => {
  test('above its maxVersion is refused with that version', async () => {
    const rig = await linkRig(
      { peers: [{ pointCode: 1, maxVersion: 2 }] },
      [SendRoutingInfoForSm],
      (invoked, dialog) => {
        dialog.fail(invoked, MapErrors.absentSubscriberSm, { absentSubscriberDiagnosticSm: 1 } as any);
        dialog.close();
      },
    );
    const error = await rig.outcomeOf(rig.open({ context: map.ShortMsgGatewayV3 }), SendRoutingInfoForSm, question);
    expect(rig.steps()).toEqual([
      '-> begin 20.3 invoke 45',
      '<- abort 20.2',
      '-> begin 20.2 invoke 45',
      '<- end 20.2 error 27',
    ]);
    expect([error.is(MapErrors.absentSubscriberSm), error.is(MapErrors.systemFailure)]).toEqual([true, false]);
  });

  test('in version 1 reaches the handler for the direction of its forwardSM, whose result is left out', async () => {
    const heard: string[] = [];
    const rig = await linkRig({}, [MoForwardSm, MtForwardSm], (invoked, dialog) => {
      heard.push(`${invoked.operation.name} ${dialog.context.version}`);
      dialog.respond(invoked, { smRpUi: '0000' });
      dialog.close();
    });
    const fromHandset = {
      smRpDa: { serviceCentreAddressDa: map.e164('4477') },
      smRpOa: { msisdn: question.msisdn },
      smRpUi: '010004912143000002c834',
    };
    expect(await rig.outcomeOf(rig.open({ context: map.ShortMsgMtRelayV1 }), MtForwardSm, toHandset)).toBeUndefined();
    await rig.outcomeOf(rig.open({ context: map.ShortMsgMoRelayV1 }), MoForwardSm, fromHandset);
    expect(heard).toEqual(['mt-forwardSM 1', 'mo-forwardSM 1']);
  });

  test('in version 1 has the context that TS 29.002 gives its first operation', () => {
    const families = {
      2: 1,
      3: 2,
      4: 3,
      22: 5,
      37: 10,
      43: 13,
      9: 14,
      7: 16,
      8: 16,
      50: 17,
      51: 17,
      54: 18,
      45: 20,
      47: 20,
      49: 23,
      48: 24,
    };
    const implied = Object.keys(families).map((code) => STANDARD_CONTEXTS.impliedBy(Number(code), undefined)?.oid);
    expect(implied).toEqual(Object.values(families).map((family) => `0.4.0.0.1.0.${family}.1`));
  });
});

test('the memory of versions is by family and address, and is bounded', () => {
  const memory = new VersionMemory(new FakeClock(), 1000);
  const at = (pointCode: number) => ({ remoteAddress: { routeOn: 'ssn', pointCode, ssn: 6 } }) as const;
  const { oid } = map.ShortMsgGatewayV3;
  memory.remember(oid, at(0), 2);
  const recalled = [memory.recall(oid, at(0)), memory.recall(oid, at(1)), memory.recall(map.MwdMngtV3.oid, at(0))];
  expect(recalled).toEqual([2, Infinity, Infinity]);
  for (let pointCode = 1; pointCode <= 2 * REMEMBERED_VERSIONS; pointCode++) memory.remember(oid, at(pointCode), 1);
  expect([memory.recall(oid, at(0)), memory.recall(oid, at(REMEMBERED_VERSIONS + 1))]).toEqual([Infinity, 1]);
});

tsharkReadsWhatWasSent({ 'gsm_old.localValue': ['45', '46', '49', '54', '27'], 'e212.imsi': [IMSI] });
