import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { DecodeError } from '../../../base/errors.js';
import { decodeTcap, encodeTcap, type TcapMessage } from '../../../stacks/tcap/codec.js';
import { corpusRows } from '../../support/corpus.js';
import { describeWith } from '../../support/needs.js';
import '../../support/seed.js';
import { dissect } from '../../support/tshark.js';
import { CONTEXT, hex, INFO, rig, tlv } from './rig.js';

const maybe = <T>(value: fc.Arbitrary<T>) => fc.option(value, { nil: undefined });
const kind = (...names: string[]) => fc.constantFrom(...names);
const octets = (minLength: number, maxLength: number) =>
  fc.uint8Array({ minLength, maxLength }).map((x) => Buffer.from(x));
const invokeId = fc.integer({ min: -128, max: 127 });
const code = fc.oneof(
  fc.integer(),
  fc.nat().map((arc) => `2.999.${arc}`),
);
const parameter = maybe(octets(0, 100).map((bytes) => hex(tlv('04', bytes.toString('hex')))));
const problem = kind('general.mistypedComponent', 'invoke.99', 'returnError.unexpectedError');
const components = fc.array(
  fc.oneof(
    fc.record({ kind: kind('invoke'), invokeId, linkedId: maybe(invokeId), operation: code, parameter }),
    fc.record({ kind: kind('result'), invokeId, last: fc.boolean(), operation: code, parameter }),
    fc.record({ kind: kind('error'), invokeId, error: code, parameter }),
    fc.record({ kind: kind('reject'), invokeId: maybe(invokeId), problem }),
  ),
);
const userInformation = maybe(fc.constant([INFO]));
const source = kind('user', 'provider');
const opening = { protocolVersion: maybe(kind('1', '11')), applicationContext: kind(CONTEXT), userInformation };
const dialogue = maybe(
  fc.oneof(
    fc.record({ kind: kind('aarq', 'audt'), ...opening }),
    fc.record({ kind: kind('aare'), ...opening, result: fc.nat(1), source, diagnostic: fc.nat(2) }),
    fc.record({ kind: kind('abrt'), source, userInformation }),
    fc.constant({ kind: 'external', external: INFO }),
  ),
);
const id = octets(1, 4);
const messages = fc.oneof(
  fc.record({ kind: kind('unidirectional'), dialogue, components }),
  fc.record({ kind: kind('begin'), otid: id, dialogue, components: maybe(components) }),
  fc.record({ kind: kind('continue'), otid: id, dtid: id, dialogue, components: maybe(components) }),
  fc.record({ kind: kind('end'), dtid: id, dialogue, components: maybe(components) }),
  fc.record({ kind: kind('abort'), dtid: id, dialogue }),
  fc.record({ kind: kind('abort'), dtid: id, pAbortCause: fc.nat(127) }),
) as fc.Arbitrary<TcapMessage>;

test('every message survives a round trip', () => {
  fc.assert(fc.property(messages, (message) => void expect(decodeTcap(encodeTcap(message))).toEqual(message)));
});

test('a mangled message gives only a DecodeError', () => {
  fc.assert(
    fc.property(messages, fc.nat(), fc.nat(255), (message, at, octet) => {
      const bytes = encodeTcap(message);
      expect(() => decodeTcap(bytes.subarray(0, at % bytes.length))).toThrow(DecodeError);
      bytes[at % bytes.length] = octet;
      try {
        decodeTcap(bytes);
      } catch (error) {
        expect(error).toBeInstanceOf(DecodeError);
      }
    }),
  );
});

describeWith(['corpus'], 'real messages', () => {
  test('decode as tshark reads them, and encode again', () => {
    const rows = corpusRows('tcap');
    expect(rows.length).toBeGreaterThan(0);
    for (const row of rows) {
      const message = decodeTcap(hex(row.hex));
      const ours: Record<string, unknown> = {
        'tcap.otid': message.otid?.toString('hex'),
        'tcap.dtid': message.dtid?.toString('hex'),
        'tcap.p_abortCause': message.pAbortCause,
        'tcap.application_context_name': (message.dialogue as any)?.applicationContext,
        'tcap.result': (message.dialogue as any)?.result,
        'gsm_old.invokeID': message.components?.[0]?.invokeId,
      };
      for (const [field, value] of Object.entries(ours)) {
        if (row.expect[field]) expect([row.id, field, String(value)]).toEqual([row.id, field, row.expect[field][0]]);
      }
      expect(decodeTcap(encodeTcap(message))).toEqual(message);
    }
  });
});

describeWith(['tshark'], 'tshark', () => {
  test('reads every kind of message that we send', () => {
    const { wire, open, userB, b, script, established } = rig({}, { protocolVersion: false });
    const expected: [Buffer, Record<string, string[]>][] = [];
    const sent = (fields: Record<string, string[]>) => {
      expected.push([wire.passed.at(-1)!.data, fields]);
      wire.flush();
    };
    const ussd = hex(tlv('30', '04010f 040141'));
    const mapOpen = hex(tlv('28', '060704000001010101', tlv('a0', 'a000')));
    const context = 'tcap.application_context_name';

    const near = open();
    near.invoke(59, ussd);
    near.begin([mapOpen]);
    sent({ [context]: [CONTEXT], 'tcap.protocol_version': ['80'], 'gsm_old.localValue': ['59'] });
    const far = userB.dialog;
    far.invoke(60, ussd, undefined, { linkedId: 1, invokeId: -3 });
    far.continue();
    sent({ 'tcap.result': ['0'], 'tcap.protocol_version': [], 'gsm_old.linkedID': ['1'], 'gsm_old.invokeID': ['-3'] });
    near.error(-3, 34);
    near.reject(4, 'invoke.unrecognizedOperation');
    near.invoke('2.999.1', undefined);
    near.continue();
    sent({ 'gsm_old.localValue': ['34'], 'gsm_old.invokeProblem': ['1'], 'gsm_old.globalValue': ['2.999.1'] });
    far.result(1, 59, ussd, false);
    far.result(1);
    far.end();
    sent({ 'gsm_map.old.Component': ['7', '2'], 'tcap.otid': [] });

    const uni = open();
    uni.invoke(61, ussd, undefined, { operationClass: 4 });
    uni.unidirectional();
    sent({ [context]: [CONTEXT], 'tcap.oid': ['0.0.17.773.1.2.1'] });

    open().begin();
    wire.flush();
    userB.dialog.abort({ reason: 'applicationContextNotSupported', applicationContext: '0.4.0.0.1.0.19.1' });
    sent({ 'tcap.result': ['1'], 'tcap.dialogue_service_user': ['2'], [context]: ['0.4.0.0.1.0.19.1'] });
    established().near.abort({ userInformation: [mapOpen] });
    sent({ 'tcap.abort_source': ['0'] });
    established({ applicationContext: undefined }).near.abort();
    sent({ 'tcap.abort_source': [], 'tcap.p_abortCause': [] });
    established().near.continue([mapOpen]);
    sent({ 'tcap.oid': ['0.4.0.0.1.1.1.1'] });

    const damaged = established();
    script('a', tlv('65', damaged.ids, tlv('6c', 'a900')));
    damaged.near.end();
    sent({ 'gsm_old.generalProblem': ['0'], 'gsm_old.invokeIDRej': ['1'] });
    script('b', tlv('62', '480107', tlv('6b', '0500')));
    sent({ 'tcap.abort_source': ['1'], 'tcap.dtid': ['07'] });
    const dialogue = { kind: 'aarq', applicationContext: CONTEXT, protocolVersion: '01' } as const;
    script('b', { kind: 'begin', otid: hex('07'), dialogue });
    sent({ 'tcap.dialogue_service_provider': ['2'] });
    b.draining = true;
    script('b', tlv('62', '480107'));
    sent({ 'tcap.p_abortCause': ['4'] });

    // A UDT to subsystem 8, so that tshark hands the components to its MAP dissector.
    const udt = (data: Buffer) => hex(`0900 030507 024208 024208 ${tlv('', data.toString('hex'))}`);
    const fields = expected.flatMap(([, each]) => Object.keys(each));
    const read = dissect(
      'sccp',
      expected.map(([data]) => udt(data)),
      fields,
    );
    expect(read).toMatchObject(expected.map(([, each]) => ({ fields: each, faults: [] })));
  }, 30_000);
});
