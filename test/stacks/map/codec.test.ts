import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { DecodeError } from '../../../base/errors.js';
import * as codec from '../../../stacks/map/codec.js';
import { e164, e212 } from '../../../stacks/sms/digits.js';
import { decodeGsm7 } from '../../../stacks/sms/index.js';
import { encodeComponent, encodeEnvelope } from '../../../stacks/tcap/codec.js';
import { readReceived } from '../../../stacks/tcap/salvage.js';
import { corpusRows } from '../../support/corpus.js';
import { describeWith } from '../../support/needs.js';
import { dissect } from '../../support/tshark.js';

const { decodeDialoguePdu, decodeMapParameter, encodeDialoguePdu, encodeMapParameter } = codec;
// With no extType, since tshark warns of a private value that it has no schema for.
const extensionContainer = { privateExtensionList: [{ extId: '1.2.3' }], pcsExtensions: {} };
const septets = Array.from({ length: 128 }, (_, septet) => septet).filter((septet) => septet !== 0x1b);
const ALPHABET = `${decodeGsm7(Buffer.from(septets))}\f^{}\\[~]|€`;
const argument = { dcs: 0x0f, text: '*1#', alertingPattern: 5, msisdn: e164('447700900001') };

/** Each with the field that tshark must find in it. */
const PARAMETERS: [codec.ParameterKind, number, unknown, string, string][] = [
  ['argument', 59, argument, 'gsm_map.ss.alertingPattern', '05'],
  ['argument', 60, { dcs: 0x48, text: 'Юля' }, 'gsm_map.ussd_string', 'Юля'],
  ['argument', 61, { dcs: 0x10, text: 'Hi', language: 'en' }, 'gsm_map.ussd_string', 'en\rHi'],
  ['argument', 19, '*1#', 'gsm_ss.SS_UserData', '*1#'],
  ['argument', 54, { imsi: '001010000000001', originatingEntityNumber: e164('4477') }, 'gsm_old.localValue', '54'],
  ['result', 59, { dcs: 0x44, hex: '4142' }, 'gsm_map.ss.ussd_String', '4142'],
  ['result', 60, { dcs: 0x0f, text: ALPHABET }, 'gsm_map.ussd_string', ALPHABET],
  ['error', 9, { extensionContainer }, 'gsm_map.extId', '1.2.3'],
  ['error', 12, { extensionContainer }, 'gsm_map.extId', '1.2.3'],
  ['error', 13, { callBarringCause: 'operatorBarring' }, 'gsm_map.er.callBarringCause', '1'],
  ['error', 27, { absentSubscriberReason: 'purgedMS' }, 'gsm_map.er.absentSubscriberReason', '3'],
  ['error', 34, { networkResource: 'vmsc' }, 'gsm_map.er.networkResource', '5'],
  [
    'error',
    34,
    { extensibleSystemFailureParam: { additionalNetworkResource: 'mme' } },
    'gsm_map.er.additionalNetworkResource',
    '7',
  ],
  ['error', 35, { extensionContainer }, 'gsm_map.extId', '1.2.3'],
  ['error', 36, { extensionContainer, unexpectedSubscriber: true }, 'gsm_map.extId', '1.2.3'],
];

const PDUS: codec.DialoguePdu[] = [
  { open: { destinationReference: e212('001010000000001'), originationReference: e164('4477'), extensionContainer } },
  { accept: { extensionContainer } },
  { close: {} },
  { refuse: { reason: 'invalidOriginatingReference', alternativeApplicationContext: '0.4.0.0.1.0.19.2' } },
  { userAbort: { choice: { userResourceLimitation: true } } },
  { providerAbort: { reason: 'invalidPDU' } },
];

function inBegin(components: Buffer[] | undefined, userInformation?: Buffer[]): Buffer {
  const dialogue = { kind: 'aarq', applicationContext: '0.4.0.0.1.0.19.2', userInformation } as const;
  return encodeEnvelope({ kind: 'begin', otid: Buffer.from([1]), dialogue, components });
}

describe('values', () => {
  test('come back, also by way of JSON', () => {
    const viaJson = (value: unknown) => JSON.parse(JSON.stringify(value));
    for (const [kind, code, value] of PARAMETERS) {
      expect(viaJson(decodeMapParameter(kind, code, encodeMapParameter(kind, code, value)))).toEqual(value);
    }
    for (const pdu of PDUS) expect(viaJson(decodeDialoguePdu(encodeDialoguePdu(pdu)))).toEqual(pdu);
  });

  test('keep a private extension', () => {
    const value = { extensionContainer: { privateExtensionList: [{ extId: '1.2.3', extType: '040101' }] } };
    expect(decodeMapParameter('error', 35, encodeMapParameter('error', 35, value))).toEqual(value);
  });

  test('keep an unknown extension', () => {
    const bytes = Buffer.from('3009' + '04010f' + '040131' + '870101', 'hex');
    expect(encodeMapParameter('argument', 59, decodeMapParameter('argument', 59, bytes))).toEqual(bytes);
  });

  test('that cannot go say why', () => {
    expect(() => encodeMapParameter('result', 59, { text: 'a'.repeat(183) })).toThrow('161 octets');
    expect(() => encodeMapParameter('result', 59, {})).toThrow("give 'text'");
    expect(() => encodeMapParameter('argument', 99, {})).toThrow('no schema');
  });

  test('of mangled bytes give only DecodeError', () => {
    const samples = [
      ...PARAMETERS.map(([kind, code, value]) => ({
        bytes: encodeMapParameter(kind, code, value),
        decode: (bytes: Buffer) => decodeMapParameter(kind, code, bytes),
      })),
      ...PDUS.map((pdu) => ({ bytes: encodeDialoguePdu(pdu), decode: decodeDialoguePdu })),
    ];
    const mangle = fc.property(fc.constantFrom(...samples), fc.nat(), fc.nat(255), ({ bytes, decode }, at, octet) => {
      const mangled = Buffer.from(bytes);
      mangled[at % bytes.length] = octet;
      try {
        decode(mangled);
      } catch (error) {
        expect(error).toBeInstanceOf(DecodeError);
      }
      expect(() => decode(bytes.subarray(0, at % bytes.length))).toThrow(DecodeError);
    });
    fc.assert(mangle, { numRuns: 1000 });
  });
});

describeWith(['tshark'], 'tshark', () => {
  test('reads each parameter as it was meant', () => {
    const messages = PARAMETERS.map(([kind, code, value]) => {
      const rest = { invokeId: 1, operation: code, error: code, last: true };
      const parameter = encodeMapParameter(kind, code, value);
      return inBegin([encodeComponent({ kind: kind === 'argument' ? 'invoke' : kind, ...rest, parameter })]);
    });
    const fields = PARAMETERS.map((row) => row[3]);
    const read = dissect('tcap', messages, fields);
    expect(read.map(({ fields: found, faults }, row) => [found[fields[row]!]![0], ...faults])).toEqual(
      PARAMETERS.map((row) => [row[4]]),
    );
  });

  test('reads each dialogue PDU', () => {
    const field = 'gsm_map.dialogue.MAP_DialoguePDU';
    const messages = PDUS.map((pdu) => inBegin(undefined, [encodeDialoguePdu(pdu)]));
    expect(dissect('tcap', messages, [field])).toEqual(
      PDUS.map((_, index) => ({ fields: { [field]: [String(index)] }, faults: [] })),
    );
  });
});

describeWith(['corpus'], 'the corpus', () => {
  test('USSD rows decode to what tshark read, and encode to the same octets', () => {
    const rows = corpusRows('tcap').filter(({ what }) => /unstructuredSS/i.test(what));
    expect(rows.length).toBeGreaterThanOrEqual(9);
    for (const row of rows) {
      const { components, dialogue } = readReceived(Buffer.from(row.hex, 'hex')) as any;
      const [{ kind, operation, parameter }] = components;
      const part = kind === 'invoke' ? 'argument' : 'result';
      const value: any = decodeMapParameter(part, operation, parameter);
      expect([row.id, value.text]).toEqual([row.id, ...row.expect['gsm_map.ussd_string']!]);
      expect(value.msisdn?.digits).toBe(row.expect['e164.msisdn']?.[0]);
      expect([row.id, encodeMapParameter(part, operation, value)]).toEqual([row.id, parameter]);
      for (const external of dialogue?.userInformation ?? []) {
        const pdu = decodeDialoguePdu(external)!;
        expect([pdu.open!.destinationReference!.digits]).toEqual(row.expect['e212.imsi']);
        expect(encodeDialoguePdu(pdu)).toEqual(external);
      }
    }
  });
});
