import { expect, test } from '@jest/globals';
import * as map from 'tslee/map';
import { readReceived } from '../../../stacks/tcap/salvage.js';
import { IMSI, linkRig, question, toHandset } from './link-rig.js';

// tshark lacks several of GSM 09.02's bare forms, so the octets are checked here. It reads the rest in services.test.ts.

const node = map.e164('4477');
const ARGUMENTS = {
  ShortMsgGateway: [map.SendRoutingInfoForSm, question],
  ShortMsgMtRelay: [map.MtForwardSm, toHandset],
  NetworkLocUp: [map.UpdateLocation, { imsi: IMSI, mscNumber: node, vlrNumber: node }],
  LocationInfoRetrieval: [
    map.SendRoutingInfo,
    { msisdn: node, interrogationType: 'basicCall', gmscOrGsmScfAddress: node },
  ],
} as const;

/** What a service's `fail` puts on the wire in versions 1, 2 and 3, and the errors that the invoker gets. */
async function failing(family: keyof typeof ARGUMENTS, name: keyof typeof map.MapErrors, parameter: unknown) {
  const [operation, argument] = ARGUMENTS[family];
  const rig = await linkRig({}, [operation], (invoked, dialog) => {
    dialog.fail(invoked, map.MapErrors[name] as map.ErrorDefinition, parameter);
    dialog.close();
  });
  const sent: string[] = [];
  const got: any[] = [];
  for (const version of [1, 2, 3]) {
    got.push(await rig.outcomeOf(rig.open({ context: (map as any)[`${family}V${version}`] }), operation, argument));
    const answer: any = readReceived(rig.wire.passed.at(-1)!.data).components?.[0];
    sent.push(answer ? `${answer.error} ${answer.parameter?.toString('hex') ?? ''}`.trim() : 'abort');
  }
  return { sent, got };
}

const failure = ['34 0a0101', '34 0a0101', '34 30030a0101'];

test.each([
  ['ShortMsgGateway', 'systemFailure', { networkResource: 'hlr' }, failure],
  ['ShortMsgGateway', 'systemFailure', { extensibleSystemFailureParam: { networkResource: 'hlr' } }, failure],
  ['ShortMsgGateway', 'systemFailure', { extensibleSystemFailureParam: {} }, ['34', '34', '34 3000']],
  [
    'ShortMsgGateway',
    'callBarred',
    { callBarringCause: 'operatorBarring' },
    ['13 0a0101', '13 0a0101', '13 30030a0101'],
  ],
  ['ShortMsgGateway', 'unknownSubscriber', { unknownSubscriberDiagnostic: 'imsiUnknown' }, ['1', '1', '1 30030a0100']],
  ['ShortMsgGateway', 'unknownSubscriber', { unknownSubscriberDiagnostic: 'typo' }, ['abort', 'abort', 'abort']],
  ['ShortMsgGateway', 'absentSubscriber', undefined, ['27', '27', '6']],
  [
    'ShortMsgMtRelay',
    'smDeliveryFailure',
    { smEnumeratedDeliveryFailureCause: 'memoryCapacityExceeded' },
    ['32 0a0100', '32 30030a0100', '32 30030a0100'],
  ],
  [
    'NetworkLocUp',
    'roamingNotAllowed',
    { roamingNotAllowedCause: 'operatorDeterminedBarring', bare: true },
    ['8', '8 0a0103', '8 30030a0103'],
  ],
  [
    'LocationInfoRetrieval',
    'cugReject',
    { cugRejectCause: 'subscriberNotMemberOfCug' },
    ['15 0a0101', '15 0a0101', '15 30030a0101'],
  ],
  [
    'LocationInfoRetrieval',
    'absentSubscriber',
    { absentSubscriberReason: 'imsiDetach' },
    ['27', '27', '27 3003800100'],
  ],
] as const)('in %s, %s with %j goes in the form of each version', async (family, name, parameter, expected) => {
  expect((await failing(family, name, parameter)).sent).toEqual(expected);
});

test('a short message has one error for an absent subscriber, at both ends', async () => {
  const { sent, got } = await failing('ShortMsgGateway', 'absentSubscriberSm', {
    absentSubscriberDiagnosticSm: 1,
    mwdSet: true,
  });
  expect(sent).toEqual(['27 0101ff', '27', '6 3003020101']);
  expect(got.map(({ error }) => error === map.MapErrors.absentSubscriberSm)).toEqual([true, true, true]);
  expect(got.map(({ parameter }) => parameter)).toEqual([
    { mwdSet: true },
    undefined,
    { absentSubscriberDiagnosticSm: 1 },
  ]);
});
