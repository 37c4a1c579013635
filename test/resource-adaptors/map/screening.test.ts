import { describe, expect, test } from '@jest/globals';
import * as map from 'tslee/map';
import { parse } from 'yaml';
import { ProcessUnstructuredSsData } from '../../../stacks/map/ussd-operations.js';
import { docExample } from '../../support/docs.js';
import { linkRig, peer, question, routing, toHandset } from './link-rig.js';
import { NOTHING, tsharkReadsWhatWasSent } from './rig.js';

const { SendRoutingInfoForSm, ReportSmDeliveryStatus, MtForwardSm } = map;
const report = { ...question, smDeliveryOutcome: 'absentSubscriber' } as const;
const gateway = { context: map.ShortMsgGatewayV3 };
const denying = (rule: object) => ({ screening: { rules: [{ action: 'deny', ...rule }] } });
const from = (digits: string, pointCode?: number) => ({
  localAddress: { routeOn: 'gt', ssn: 8, pointCode, globalTitle: { digits, translationType: 0 } } as const,
});

async function screened(config: object) {
  const heard: string[] = [];
  const rig = await linkRig(config, [SendRoutingInfoForSm, ReportSmDeliveryStatus, MtForwardSm], (invoked, dialog) => {
    heard.push(invoked.operation.name);
    dialog.respond(invoked, invoked.operation === SendRoutingInfoForSm ? routing : undefined);
  });
  const entity = rig.container.adaptors.get('map');
  return { ...rig, heard, entity, counters: () => entity.status().counters };
}

describe('screening', () => {
  test("the page's rules decide in order, by the point code that a message came from, and are counted", async () => {
    const { config } = parse(docExample('screening.md', 'screening')).adaptors.map;
    config.peers[0].pointCode = 1;
    const rig = await screened(config);
    await rig.outcomeOf(rig.open({ ...gateway, ...from('4477') }), SendRoutingInfoForSm, question);
    await rig.outcomeOf(rig.open({ ...gateway, ...from('999123', 9) }), SendRoutingInfoForSm, question);
    await rig.outcomeOf(rig.open(gateway), ReportSmDeliveryStatus, report);
    expect(rig.steps().filter((step) => step.startsWith('<-'))).toEqual([
      '<- continue 20.3 result',
      '<- abort 20.3',
      '<- abort 20.3',
    ]);
    expect(rig.heard).toEqual(['sendRoutingInfoForSM']);
    expect(rig.counters()).toEqual({
      'screening.interconnect.spammer': 1,
      'screening.interconnect.sms': 1,
      'screening.interconnect.default': 1,
      'screening.no-tracking': 0,
      'screening.default': 0,
    });
  });

  test('one denied invoke refuses the whole Begin', async () => {
    const rig = await screened(denying({ operations: [47] }));
    const dialog = rig.open(gateway);
    void dialog.invoke(SendRoutingInfoForSm, question);
    await rig.outcomeOf(dialog, ReportSmDeliveryStatus, report);
    expect([dialog.ending?.reason, rig.heard, rig.left()]).toEqual(['refused', [], NOTHING]);
  });

  test('an invoke after an empty Begin is screened', async () => {
    const rig = await screened(denying({ operations: ['SendRoutingInfoForSm'] }));
    rig.wire.a.unsegmented = 60;
    await rig.outcomeOf(rig.open(gateway), SendRoutingInfoForSm, question);
    expect(rig.steps()).toEqual([
      '-> begin 20.3',
      '<- continue 20.3',
      '-> continue invoke 45',
      '<- end reject invoke.unrecognizedOperation',
    ]);
  });

  test.each([
    [[{ action: 'allow', operations: [45] }], '<- continue 20.3'],
    [[{ action: 'allow', contexts: ['0.4.0.0.1.0.25'] }], '<- abort 20.3'],
    [[{ action: 'deny', contexts: ['shortMsgGatewayContext-v3'] }, { action: 'allow' }], '<- abort 20.3'],
  ])('an empty Begin is refused only if nothing could follow (%#)', async (rules, answer) => {
    const rig = await screened({ screening: { default: 'deny', rules } });
    rig.open(gateway).flush();
    await rig.run();
    expect(rig.steps()[1]).toBe(answer);
  });

  test.each([{ operations: [44] }, { operations: ['mt-forwardSM'] }, { contexts: ['shortMsgMT-RelayContext'] }])(
    'an older version is no way round %j',
    async (rule) => {
      const rig = await screened(denying(rule));
      for (const context of [map.ShortMsgMtRelayV2, map.ShortMsgMtRelayV1]) {
        await rig.outcomeOf(rig.open({ context }), MtForwardSm, toHandset);
      }
      expect([rig.heard, rig.counters()!['screening.1']]).toEqual([[], 2]);
    },
  );

  test.each([
    ['deny', 'allow', 1],
    ['allow', 'deny', 0],
  ])("to %s sendAuthenticationInfo does not let in version 1's sendParameters", async (action, otherwise, count) => {
    const rules = [{ action, operations: ['sendAuthenticationInfo'] }];
    const rig = await screened({ screening: { default: otherwise, rules } });
    const dialog = rig.open({ context: map.InfoRetrievalV1 });
    await rig.outcomeOf(dialog, map.SendAuthenticationInfo, { imsi: routing.imsi, numberOfRequestedVectors: 1 });
    expect([rig.steps(), rig.counters()!['screening.1']]).toEqual([['-> begin invoke 9', '<- abort'], count]);
  });

  test.each([
    { operations: ['processUnstructuredSS-Request'] },
    { contexts: ['networkUnstructuredSsContext'] },
    { contexts: ['0.4.0.0.1.0.19'], operations: [59] },
  ])('a string dialled in version 1 is no way round %j', async (rule) => {
    const rig = await screened(denying(rule));
    await rig.outcomeOf(rig.open({ context: map.NetworkFunctionalSsV1 }), ProcessUnstructuredSsData, '*123#');
    expect([rig.steps(), rig.counters()!['screening.1']]).toEqual([['-> begin invoke 19', '<- abort'], 1]);
  });

  test('to deny USSD leaves the supplementary services of version 1 alone', async () => {
    const rig = await screened(denying({ contexts: ['networkUnstructuredSsContext'] }));
    await rig.outcomeOf(rig.open({ context: map.NetworkFunctionalSsV1 }), map.InterrogateSs, { ssCode: 'cfu' });
    expect(rig.counters()).toEqual({ 'screening.1': 0, 'screening.default': 1 });
  });

  test("sendParameters is no way round a rule on sendIdentification's context", async () => {
    const rig = await screened(denying({ contexts: ['interVlrInfoRetrievalContext'] }));
    await rig.outcomeOf(rig.open({ context: map.InterVlrInfoRetrievalV1 }), map.SendIdentification, {
      tmsi: '01020304',
    });
    expect(rig.steps()).toEqual(['-> begin invoke 9', '<- abort']);
  });

  test.each([
    [46, []],
    [44, ['mt-forwardSM']],
    ['forwardSM', ['mt-forwardSM']],
  ])('to allow only %j lets a version 2 message to a handset reach %j', async (operation, heard) => {
    const rig = await screened({
      screening: { default: 'deny', rules: [{ action: 'allow', operations: [operation] }] },
    });
    await rig.outcomeOf(rig.open({ context: map.ShortMsgMtRelayV2 }), MtForwardSm, toHandset);
    expect(rig.heard).toEqual(heard);
  });

  test('a global code is screened', async () => {
    const code = '1.3.6.1.4.1.32473.9';
    const rig = await screened(denying({ operations: [code] }));
    const error = await rig.outcomeOf(rig.open(gateway), map.defineOperation({ name: 'global', code }), undefined);
    expect([error.ending.reason, rig.counters()!['screening.1']]).toEqual(['refused', 1]);
  });

  test("in a service's dialog, the peer's invoke is screened and its result is not", async () => {
    const rig = await screened({ screening: { default: 'deny' } });
    const done = await rig.work((link) => link.open({ ...peer, ...gateway }).invoke(SendRoutingInfoForSm, question));
    expect(await rig.outcomeOf(rig.shown[0]!.dialog, ReportSmDeliveryStatus, report)).toBeInstanceOf(map.RejectError);
    await rig.answer(routing);
    expect([done.outcome, rig.heard]).toEqual([routing, []]);
  });

  test('a change reaches an open dialog, and keeps the counts of the rules that stay', async () => {
    const allow = { name: 'ask', action: 'allow', operations: [45] };
    const rig = await screened({ screening: { rules: [allow] } });
    const dialog = rig.open(gateway);
    await rig.outcomeOf(dialog, SendRoutingInfoForSm, question);
    const change = (config: object) => rig.entity.reconfigure(map.MapAdaptor.config.parse(config));
    expect(await change({ screening: { default: 'deny', rules: [allow] } })).toBe(true);
    expect(await rig.outcomeOf(dialog, ReportSmDeliveryStatus, report)).toBeInstanceOf(map.RejectError);
    expect(await rig.outcomeOf(dialog, SendRoutingInfoForSm, question)).toEqual(routing);
    expect(rig.counters()).toEqual({ 'screening.ask': 2, 'screening.default': 1 });
    expect([await change({}), rig.counters(), await change({ subsystems: [6] })]).toEqual([true, {}, false]);
  });

  test.each([
    [{ operations: ['sendRoutingInfoForSMS'] }, 'sendRoutingInfoForSM'],
    [{ operations: ['45'] }, 'without quotes'],
    [{ contexts: ['shortMsgGateway'] }, 'not a standard context'],
    [{ callingGlobalTitles: [44] }, 'in quotes'],
    [{ callingGlobalTitles: ['+44'] }, 'no +'],
    [{ name: 'default' }, 'a name of its own'],
  ])('the rule %j is refused', (rule, message) => {
    expect(map.MapAdaptor.config.safeParse(denying(rule)).error?.issues[0]!.message).toContain(message);
  });
});

tsharkReadsWhatWasSent({ 'gsm_map.dialogue.reason': ['0'] });
