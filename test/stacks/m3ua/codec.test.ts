import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { DecodeError } from '../../../base/errors.js';
import { decodeM3ua, encodeM3ua, MESSAGES, type M3uaMessage } from '../../../stacks/m3ua/codec.js';
import { readData } from '../../../stacks/m3ua/data.js';
import { corpusRows } from '../../support/corpus.js';
import { describeWith } from '../../support/needs.js';
import { dissect } from '../../support/tshark.js';

const affectedPointCodes = [{ mask: 0, pointCode: 77 }];
const routingContext = [101];
const protocolData = { opc: 1, dpc: 2, si: 15, ni: 2, mp: 0, sls: 9, data: Buffer.of(1, 2, 3) };
const routingKey = {
  localRoutingKeyId: 5,
  trafficMode: 'override' as const,
  destinationPointCode: { mask: 0, pointCode: 23 },
  serviceIndicators: [3, 5],
  originatingPointCodes: affectedPointCodes,
};
const samples: M3uaMessage[] = [
  { type: 'DATA', networkAppearance: 102, routingContext, protocolData },
  { type: 'DATA', protocolData, correlationId: 8 },
  { type: 'ERR', errorCode: 'invalidRoutingContext', routingContext, diagnosticInformation: Buffer.of(1) },
  { type: 'NTFY', status: 'alternateAspActive', aspIdentifier: 4, infoString: 'héllo' },
  ...(['DUNA', 'DAVA', 'DAUD', 'DRST'] as const).map((type) => ({ type, affectedPointCodes })),
  { type: 'SCON', affectedPointCodes, concernedDestination: 9, congestionLevel: 2 },
  { type: 'DUPU', affectedPointCodes, userCause: { cause: 1, user: 5 } },
  ...(['ASPUP', 'ASPUP_ACK', 'ASPDN', 'ASPDN_ACK', 'ASPIA', 'ASPIA_ACK', 'BEAT'] as const).map((type) => ({ type })),
  { type: 'BEAT_ACK', heartbeatData: Buffer.of(7) },
  ...(['ASPAC', 'ASPAC_ACK'] as const).map((type) => ({ type, trafficMode: 'broadcast' as const, routingContext })),
  { type: 'REG_REQ', routingKeys: [routingKey, routingKey] },
  { type: 'REG_RSP', registrationResults: [{ localRoutingKeyId: 5, registrationStatus: 6, routingContext }] },
  { type: 'DEREG_REQ', routingContext },
  { type: 'DEREG_RSP', deregistrationResults: [{ routingContext, deregistrationStatus: 2 }] },
];

test('every message type makes a round trip, with parameters that we do not know', () => {
  expect(new Set(samples.map(({ type }) => type))).toEqual(new Set(Object.keys(MESSAGES)));
  const parameter = fc.record({
    tag: fc.integer({ min: 0x300, max: 0xffff }),
    value: fc.uint8Array().map(Buffer.from),
  });
  const strange = { type: { messageClass: 77, messageType: 1 } };
  fc.assert(
    fc.property(fc.constantFrom(strange, ...samples), fc.array(parameter, { minLength: 1 }), (sample, unknown) => {
      expect(decodeM3ua(encodeM3ua({ ...sample, unknown }))).toEqual({ ...sample, unknown });
    }),
  );
});

test('a mangled message gives a DecodeError or a value, and the lean path agrees with the tables', () => {
  for (const bytes of samples.map(encodeM3ua)) {
    fc.assert(
      fc.property(fc.nat(bytes.length - 9 < 0 ? 0 : bytes.length - 9), fc.nat(255), fc.nat(6), (at, octet, cut) => {
        const mangled = Buffer.from(bytes.subarray(0, Math.max(8, bytes.length - cut)));
        mangled.writeUInt32BE(mangled.length, 4);
        mangled[8 + at] = octet;
        const lean = readData(mangled, 0, mangled.length, {}, {} as any);
        try {
          const message = decodeM3ua(mangled);
          if (lean) expect(lean).toEqual({ ...message.protocolData, path: {} });
        } catch (error) {
          if (lean || !(error instanceof DecodeError)) throw error;
        }
      }),
    );
  }
});

test.each([
  [{ type: 'ASPUPP' }, /Did you mean 'ASPUP'/],
  [{ type: 'ASPAC', routingContex: [1] }, /Did you mean 'routingContext'/],
  [{ type: 'ASPAC', routingContext: 1 }, /m3ua.routingContext: must be a list/],
  [{ type: 'DATA', protocolData: { ...protocolData, sls: 256 } }, /protocolData.sls: .* 0 to 255/],
])('%j cannot be encoded', (value, message) => expect(() => encodeM3ua(value as any)).toThrow(message));

describeWith(['tshark'], 'M3UA in tshark', () => {
  test('it reads every message type as we mean it', () => {
    const expected = {
      'm3ua.error_code': ['25'],
      'm3ua.status_type': ['2'],
      'm3ua.status_info': ['2'],
      'm3ua.concerned_dpc': ['9'],
      'm3ua.correlation_identifier': ['8'],
      'm3ua.si': ['3', '5', '3', '5'],
      'm3ua.opc_list_pc': ['77', '77'],
      'm3ua.registration_status': ['6'],
      'm3ua.deregistration_status': ['2'],
    };
    const read = dissect('m3ua', samples.map(encodeM3ua), Object.keys(expected));
    expect(read.flatMap(({ faults }) => faults)).toEqual([]);
    for (const [name, values] of Object.entries(expected)) {
      expect([name, read.flatMap(({ fields }) => fields[name])]).toEqual([name, values]);
    }
  });
});

describeWith(['corpus'], 'M3UA of the corpus', () => {
  const codes: any = { loadshare: 2, invalidVersion: 1, asActive: [1, 3] };
  const fieldsOf = (m: any, length: number): any => ({
    message_class: (MESSAGES as any)[m.type][0],
    message_type: (MESSAGES as any)[m.type][1],
    message_length: length,
    ...Object.fromEntries(Object.entries(m.protocolData ?? {}).map(([key, value]) => [`protocol_data_${key}`, value])),
    affected_point_code_pc: m.affectedPointCodes?.map((one: any) => one.pointCode),
    asp_identifier: m.aspIdentifier,
    congestion_level: m.congestionLevel,
    dpc_pc: m.routingKeys?.[0].destinationPointCode.pointCode,
    local_rk_identifier: m.routingKeys?.[0].localRoutingKeyId,
    error_code: codes[m.errorCode],
    heartbeat_data: m.heartbeatData?.toString('hex'),
    info_string: m.infoString,
    network_appearance: m.networkAppearance,
    routing_context: m.routingContext,
    status_type: codes[m.status]?.[0],
    status_info: codes[m.status]?.[1],
    traffic_mode_type: codes[m.trafficMode],
    unavailability_cause: m.userCause?.cause,
    user_identity: m.userCause?.user,
  });

  test('every row decodes to its values, and encodes to its octets', () => {
    const rows = corpusRows('m3ua');
    expect(rows.length).toBeGreaterThan(0);
    for (const { id, hex, expect: expected } of rows) {
      const message = decodeM3ua(Buffer.from(hex, 'hex'));
      const again = encodeM3ua(message);
      const fields = fieldsOf(message, again.length);
      const got = Object.keys(expected).map((name) => [name, [fields[name.slice(5)]].flat().map(String)]);
      expect([id, Object.fromEntries(got), again.toString('hex')]).toEqual([id, expected, hex]);
    }
  });
});
