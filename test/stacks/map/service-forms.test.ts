import { describe, expect, test } from '@jest/globals';
import { berCodec, type Schema } from '../../../stacks/asn1/index.js';
import { ProvideRoamingNumber, SendRoutingInfo } from '../../../stacks/map/call-handling/index.js';
import * as common from '../../../stacks/map/common-types.js';
import { MapErrors } from '../../../stacks/map/errors.js';
import { formIn } from '../../../stacks/map/operation.js';
import * as sms from '../../../stacks/map/sms/index.js';
import { InterrogateSs, RegisterSs } from '../../../stacks/map/supplementary/index.js';
import { e164 } from '../../../stacks/sms/digits.js';
import type { Parameter } from '../../../stacks/tc-user/operation.js';

// The octets here are worked out from the standards. They cover what tshark does not read.

const number = e164('4477');
const imsi = '001010';
const argumentOf = (operation: any, version: number) => formIn(operation, version).argument;
const resultOf = (operation: any, version: number) => formIn(operation, version).result;
const plain = (schema: Schema): Parameter => ({ codec: berCodec(schema), optional: false });
const area = { mcc: '234', mnc: '15', lac: 258 };

const FORMS: [string, Parameter | undefined, unknown, string][] = [
  ['a network code of three digits', plain(common.PlmnId), { mcc: '310', mnc: '260' }, '0403 130062'],
  ['an area that is not valid', plain(common.LaiFixedLength), { mcc: 'fff', mnc: 'ff', lac: 65534 }, '0405 fffffffffe'],
  ['a cell', plain(common.GlobalCellId), { ...area, cellId: 772 }, '0407 32f451 0102 0304'],
  ['a routing area', plain(common.RaIdentity), { ...area, rac: 3 }, '0406 32f451 0102 03'],
  ['an APN', plain(common.Apn), 'a.bc', '0405 0161 026263'],
  ['an APN with no labels', plain(common.Apn), { hex: '6162' }, '0402 6162'],
  ['a service', plain(common.SsCode), 'cfnry', '0401 2a'],
  ["an operator's service", plain(common.SsCode), 0xf1, '0401 f1'],
  ['a status', plain(common.SsStatus), ['active', 'provisioned'], '0401 05'],
  ['a code with reserved octets', plain(common.ExtTeleserviceCode), { hex: '1100' }, '0402 1100'],
  [
    'roamingNotAllowed, old',
    MapErrors.roamingNotAllowed.parameter,
    { roamingNotAllowedCause: 'operatorDeterminedBarring', bare: true },
    '0a01 03',
  ],
  [
    'cug-Reject, old',
    MapErrors.cugReject.parameter,
    { cugRejectCause: 'subscriberNotMemberOfCug', bare: true },
    '0a01 01',
  ],
  [
    'sm-DeliveryFailure, old',
    MapErrors.smDeliveryFailure.parameter,
    { smEnumeratedDeliveryFailureCause: 'scCongestion', bare: true },
    '0a01 04',
  ],
  ['absentSubscriber, old', MapErrors.absentSubscriber.parameter, { mwdSet: false }, '0101 00'],
  [
    'ss-SubscriptionViolation, old',
    MapErrors.ssSubscriptionViolation.parameter,
    { ssSubscriptionOption: { overrideCategory: 'overrideDisabled' } },
    '8101 01',
  ],
  [
    'a teleservice',
    argumentOf(sms.SendRoutingInfoForSm, 1),
    { msisdn: number, smRpPri: false, serviceCentreAddress: number, teleservice: 'shortMessageMtPp' },
    '3010 8003914477 810100 8203914477 850121',
  ],
  [
    'a roaming number as the route',
    resultOf(sms.SendRoutingInfoForSm, 1),
    { imsi, locationInfoWithLmsi: { networkNodeNumber: number, isRoamingNumber: true }, mwdSet: false },
    '300f 0403000101 a005 8003914477 820100',
  ],
  [
    'a roaming number as the destination',
    argumentOf(sms.MtForwardSm, 1),
    { smRpDa: { roamingNumber: number }, smRpOa: { serviceCentreAddressOa: number }, smRpUi: '00' },
    '300d 8303914477 8403914477 040100',
  ],
  ['noteSubscriberPresent', argumentOf(sms.ReadyForSm, 1), { imsi, alertReason: 'msPresent' }, '0403000101'],
  ['a stored number alone', resultOf(sms.ReportSmDeliveryStatus, 2), { storedMsisdn: number }, '0403914477'],
  [
    'a previous roaming number',
    argumentOf(ProvideRoamingNumber, 1),
    { imsi, previousRoamingNumber: number },
    '300a 8003000101 8303914477',
  ],
  [
    'a route in version 2',
    resultOf(SendRoutingInfo, 2),
    { imsi, extendedRoutingInfo: { routingInfo: { roamingNumber: number } } },
    '300a 0403000101 0403914477',
  ],
  ['a forwarded-to number alone', resultOf(InterrogateSs, 1), { forwardedToNumber: number }, '8103914477'],
  [
    'closed user groups',
    resultOf(RegisterSs, 1),
    {
      cugInfo: { cugSubscriptionList: [{ cugIndex: 1, cugInterlock: '01020304', intraCugOptions: 'cugOgCallBarred' }] },
    },
    'a210 300e 300c 020101 040401020304 0a0102',
  ],
];

test.each(FORMS)('%s', (_, parameter, value, spaced) => {
  const hex = spaced.replaceAll(' ', '');
  expect(parameter!.codec.encode(value).toString('hex')).toBe(hex);
  expect(parameter!.codec.decode(Buffer.from(hex, 'hex'))).toEqual(value);
});

describe('an older version', () => {
  test('leaves out the members that it lacks', () => {
    const question = { msisdn: number, smRpPri: true, serviceCentreAddress: number };
    const { codec } = argumentOf(sms.SendRoutingInfoForSm, 2)!;
    expect(codec.decode(codec.encode({ ...question, gprsSupportIndicator: true }))).toEqual(question);
  });

  test('tells the directions of forwardSM apart by the destination', () => {
    const claims = (smRpDa: object) =>
      [sms.MoForwardSm, sms.MtForwardSm].map((one) => formIn(one, 1).when!({ smRpDa }));
    expect(claims({ serviceCentreAddressDa: number })).toEqual([true, false]);
    expect(claims({ imsi })).toEqual([false, true]);
  });
});

test.each<[Parameter | undefined, unknown, string]>([
  [argumentOf(sms.ReadyForSm, 1), { imsi, alertReason: 'memoryAvailable' }, "only report the alertReason 'msPresent'"],
  [resultOf(ProvideRoamingNumber, 2), {}, "carries 'roamingNumber' alone"],
  [argumentOf(SendRoutingInfo, 3), { msisdn: number, gmscOrGsmScfAddress: number }, 'interrogationType'],
  [plain(common.PlmnId), { mcc: 234, mnc: '15' }, "give 'mcc' as a string of 3 digits"],
  [plain(common.LaiFixedLength), { ...area, lac: 65536 }, "give 'lac' from 0 to 65535"],
  [plain(common.Apn), 'a..b', 'expected labels'],
  [plain(common.SsCode), 'CFU', 'expected a number or one of allSS'],
  [plain(common.SsStatus), ['on'], 'expected a list of active'],
])('a value that does not fit is refused with its cause (%#)', (parameter, value, message) => {
  expect(() => parameter!.codec.encode(value)).toThrow(message);
});
