import { describe, expect, test } from '@jest/globals';
import * as ms from '../../../../stacks/map/mobility/index.js';
import { formIn } from '../../../../stacks/map/operation.js';
import { e164 } from '../../../../stacks/sms/digits.js';
import type { Operation } from '../../../../stacks/tc-user/operation.js';

// The octets here are worked out from the standards. They cover old forms, and what tshark does not read.

const argumentOf = (operation: Operation<any, any>, version: number) => formIn(operation, version).argument!.codec;
const resultOf = (operation: Operation<any, any>, version: number) => formIn(operation, version).result!.codec;
const bytes = (hex: string) => Buffer.from(hex.replaceAll(' ', ''), 'hex');

const number = e164('4477');
const imsi = '001010';
const cell = { mcc: '001', mnc: '01', lac: 1, cellId: 2 };
const CELL = '07 00f110 0001 0002';
const anApdu = { accessNetworkProtocolId: 'ts3G48006', signalInfo: '000121' };
const signal = { protocolId: 'gsm0806', signalInfo: '000121' };
const SIGNAL = '08 0a0102 0403000121';
const cells = { targetCellId: cell, servingCellId: cell };

describe('forms', () => {
  test.each<[string, ReturnType<typeof argumentOf>, unknown, string]>([
    [
      'a roaming number in updateLocation',
      argumentOf(ms.UpdateLocation, 1),
      { imsi, mscNumber: number, isRoamingNumber: true, vlrNumber: number },
      '300f 0403000101 8003914477 0403914477',
    ],
    ['a bare HLR number', resultOf(ms.UpdateLocation, 1), { hlrNumber: number }, '0403914477'],
    ['an HLR number in version 2', resultOf(ms.UpdateLocation, 2), { hlrNumber: number }, '3005 0403914477'],
    [
      'reset in version 1',
      argumentOf(ms.Reset, 1),
      { networkResource: 'hlr', sendingNodeNumber: { hlrNumber: number } },
      '3008 0a0101 0403914477',
    ],
    [
      'six barrings in version 2',
      argumentOf(ms.InsertSubscriberData, 2),
      { odbData: { odbGeneralData: ['ssAccessBarred'] } },
      '3006 a804 03020204',
    ],
    [
      'a short group id',
      argumentOf(ms.InsertSubscriberData, 3),
      { vbsSubscriptionData: [{ groupId: '123' }] },
      '3009 ab07 3005 040321f3ff',
    ],
    [
      'a long group id',
      argumentOf(ms.InsertSubscriberData, 3),
      { vbsSubscriptionData: [{ groupId: '', longGroupId: '1234567' }] },
      '300f ab0d 300b 0403ffffff 8004214365f7',
    ],
    [
      'performHandover',
      argumentOf(ms.PerformHandover, 1),
      { ...cells, channelType: '01', classmarkInfo: '02', handoverPriority: 3, kc: '0102030405060708' },
      `3025 04${CELL} 04${CELL} 040101 040102 8b0103 8c080102030405060708`,
    ],
    [
      'its result',
      resultOf(ms.PerformHandover, 1),
      { handoverNumber: number, accessSignalInfo: signal },
      `300f 0403914477 30${SIGNAL}`,
    ],
    [
      'performSubsequentHandover',
      argumentOf(ms.PerformSubsequentHandover, 1),
      { ...cells, targetMscNumber: number, classmarkInfo: '02' },
      `301a 04${CELL} 04${CELL} 0403914477 8a0102`,
    ],
    ['its result', resultOf(ms.PerformSubsequentHandover, 1), signal, `30${SIGNAL}`],
    [
      'traceSubscriberActivity',
      argumentOf(ms.TraceSubscriberActivity, 1),
      { imsi, traceReference: '01', traceType: 2, omcId: number, callReference: '03' },
      '3013 8003000101 810101 820102 8303914477 840103',
    ],
    [
      'noteInternalHandover',
      argumentOf(ms.NoteInternalHandover, 1),
      { handoverType: 'intraBss', targetCellId: cell, channelId: signal },
      `3016 0a0101 81${CELL} a2${SIGNAL}`,
    ],
    [
      'prepareSubsequentHandover in version 2',
      argumentOf(ms.PrepareSubsequentHandover, 2),
      { targetCellId: cell, targetMscNumber: number, anApdu },
      `3018 04${CELL} 0403914477 30${SIGNAL}`,
    ],
    ['its result', resultOf(ms.PrepareSubsequentHandover, 2), { anApdu }, `30${SIGNAL}`],
    [
      'radio resources',
      argumentOf(ms.PrepareHandover, 3),
      { radioResourceList: [{ radioResourceInformation: '010801', rabId: 5 }] },
      'a30c ab0a 3008 0403010801 020105',
    ],
  ])('%s', (_, codec, value, hex) => {
    expect(codec.encode(value)).toEqual(bytes(hex));
    expect(codec.decode(bytes(hex))).toEqual(value);
  });

  test('a form that peers send against the standard is read, and the right one written', () => {
    const cancel = argumentOf(ms.CancelLocation, 3);
    expect(cancel.encode(cancel.decode(bytes('3005 0403000101')))).toEqual(bytes('a305 0403000101'));
    expect(resultOf(ms.UpdateLocation, 2).decode(bytes('0403914477'))).toEqual({ hlrNumber: number });
  });

  test('reset names the HLR as its source in version 1 alone', () => {
    const reset = { sendingNodeNumber: { hlrNumber: number } };
    expect(argumentOf(ms.Reset, 1).encode(reset)).toEqual(bytes('3008 0a0101 0403914477'));
    expect(argumentOf(ms.Reset, 2).encode({ ...reset, networkResource: 'hlr' })).toEqual(bytes('3005 0403914477'));
  });

  test.each<[string, ReturnType<typeof argumentOf>, unknown]>([
    ['tripletList', resultOf(ms.SendAuthenticationInfo, 2), { authenticationSetList: { quintupletList: [] } }],
    ['triplets', resultOf(ms.SendAuthenticationInfo, 1), { authenticationSetList: { quintupletList: [] } }],
    ['vlrNumber', argumentOf(ms.PurgeMs, 2), { imsi, sgsnNumber: number }],
    ['hlrNumber', argumentOf(ms.Reset, 1), { sendingNodeNumber: { cssNumber: number } }],
    ['allIcCallsBarred', argumentOf(ms.InsertSubscriberData, 2), { odbData: { odbGeneralData: ['allIcCallsBarred'] } }],
  ])('what an old version cannot say is an error that names %s', (cause, codec, value) => {
    expect(() => codec.encode(value)).toThrow(cause);
  });
});
