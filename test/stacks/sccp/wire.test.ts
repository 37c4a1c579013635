import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { answerLine } from '../../../admin/decoding/jsonl.js';
import { DecodeError } from '../../../base/errors.js';
import { MAX_POINT_CODES, VARIANTS, type Variant } from '../../../stacks/mtp/point-code.js';
import { decodeSccp, encodeSccp, MESSAGES } from '../../../stacks/sccp/codec.js';
import { CONNECTION_MESSAGES, decodeConnection, encodeConnection } from '../../../stacks/sccp/connection-codec.js';
import { LOOP_LIMITS } from '../../../stacks/sccp/loop-guard.js';
import { decodeManagement, encodeManagement, MANAGEMENT_MESSAGES } from '../../../stacks/sccp/management-codec.js';
import { corpusRows } from '../../support/corpus.js';
import { describeWith } from '../../support/needs.js';
import { at, SccpNetwork, title } from '../../support/sccp-network.js';
import { dissect } from '../../support/tshark.js';

const STANDARDS = { itu: 'ITU', ansi: 'ANSI', japan: 'Japan' };
const read = (messages: Buffer[], fields: string[], variant: Variant = 'itu') =>
  dissect('sccp', messages, fields, [`mtp3.standard:${STANDARDS[variant]}`]);
const lines = (...given: Parameters<typeof read>) =>
  read(...given).map(({ fields, faults }) => [...Object.values(fields).flat(), ...faults].join(' '));

const VALUES: Record<string, unknown> = {
  destinationReference: 0x010203,
  sourceReference: 0x0a0b0c,
  protocolClass: 3,
  called: at(2, 99),
  calling: at(1, 98),
  data: Buffer.from('hello'),
};
/** Each connection-oriented message, with every parameter that it can have. */
const CONNECTIONS: any[] = Object.entries<any>(CONNECTION_MESSAGES).map(([type, { fixed, variable, optional }]) => {
  const names: string[] = [...fixed, variable ?? [], optional ?? []].flat();
  return { type, ...Object.fromEntries(names.map((name) => [name, VALUES[name] ?? 2])) };
});

test('connection-oriented messages make a round trip, and give only DecodeError when mangled', () => {
  for (const message of CONNECTIONS) expect(decodeConnection(encodeConnection(message))).toEqual(message);
  const long = encodeSccp({
    type: 'LUDT',
    called: at(2, 9),
    calling: title('1'),
    data: Buffer.alloc(9),
    importance: 1,
  });
  const samples = fc.constantFrom<[(bytes: Buffer, variant: Variant) => unknown, Buffer]>(
    ...CONNECTIONS.map((message): any => [decodeConnection, encodeConnection(message)]),
    [decodeSccp, long],
    [decodeManagement, Buffer.of(6, 8, 1, 0, 0, 1)],
  );
  fc.assert(
    fc.property(
      samples,
      fc.constantFrom(...VARIANTS),
      fc.nat(30),
      fc.nat(255),
      fc.nat(50),
      ([decode, sample], variant, offset, value, length) => {
        const bytes = Buffer.from(sample.subarray(0, length));
        bytes[offset] = value;
        try {
          decode(bytes, variant);
        } catch (error) {
          expect(error).toBeInstanceOf(DecodeError);
        }
      },
    ),
    { numRuns: 3000 },
  );
});

test.each(VARIANTS)('%s: LUDT and management messages make a round trip', (variant) => {
  const types = fc.constantFrom<any>(...Object.keys(MANAGEMENT_MESSAGES));
  fc.assert(
    fc.property(fc.nat(MAX_POINT_CODES[variant]), fc.nat(255), fc.nat(3952), types, (pointCode, ssn, length, type) => {
      const message = { type: 'LUDT', called: at(pointCode, ssn), calling: at(1, 2), importance: 3 } as const;
      const { data, ...rest } = decodeSccp(encodeSccp({ ...message, data: Buffer.alloc(length) }, variant), variant);
      expect([rest, data.length]).toMatchObject([message, length]);
      const management = { type, ssn, pointCode, multiplicity: 1, ...(type === 'SSC' && { congestionLevel: 4 }) };
      expect(decodeManagement(encodeManagement(management, variant), variant)).toEqual(management);
    }),
  );
});

describeWith(['tshark'], 'in tshark', () => {
  test('every connection-oriented message, and our answer to each', () => {
    const network = new SccpNetwork();
    network.node(2).bind(99);
    const requests = [...CONNECTIONS, { ...CONNECTIONS[0], called: at(2, 97) }].map((one) => encodeConnection(one));
    expect(lines(requests, ['sccp.message_type']).map(Number)).toEqual(requests.map(([code]) => code));
    for (const bytes of requests) network.inject(1, 2, bytes);
    const fields = ['message_type', 'dlr', 'slr', 'refusal_cause', 'error_cause'].map((name) => `sccp.${name}`);
    const error = '0x0f 0x0a0b0c 0x00';
    expect(
      lines(
        network.passed.map(({ data }) => data),
        fields,
      ),
    ).toEqual([
      '0x03 0x0a0b0c 0x06', // CR
      error, // CC
      '0x05 0x0a0b0c 0x010203', // RLSD
      error, // RSR
      error, // RSC
      error, // IT
      '0x03 0x0a0b0c 0x13', // CR to no subsystem
    ]);
  });

  test.each([
    ['itu', 0x3001],
    ['ansi', 0x010203],
    ['japan', 0xf001],
  ] as const)('%s: every connectionless and management message that we send', (variant, far) => {
    const network = new SccpNetwork(variant);
    const longMessageRules = { 1: { first: 11, type: 'xudt' }, 2: { first: 12, type: 'ludt' } };
    const node = network.node(2, { longMessageRules, concernedPoints: { 1: { pointCode: far } } });
    const calling = title('4477009', 98);
    for (const dpc of [far, 11, 12]) node.send(at(dpc, 99), { calling, data: Buffer.alloc(dpc === 12 ? 900 : 5) });
    for (const type of ['UDT', 'XUDT', 'LUDT'] as const) network.inject(far, 2, { type, called: at(2, 97), calling });
    node.bind(99)();
    network.inject(far, 2, {
      called: at(2, 1),
      data: encodeManagement({ type: 'SSP', ssn: 6, pointCode: far }, variant),
    });
    network.wait(10_000);
    const wire = network.passed.map(({ data }) => data);
    const fields = ['message_type', 'called.ssn', 'calling.digits', 'called.digits', 'return_cause', 'hops'];
    expect(
      lines(wire, [...fields.map((name) => `sccp.${name}`), 'sccpmg.message_type', 'sccpmg.ssn'], variant),
    ).toEqual([
      '0x09 99 4477009',
      '0x11 99 4477009 0x0f',
      '0x13 99 4477009 0x0f',
      '0x0a 98 4477009 0x04',
      '0x12 98 4477009 0x04 0x0f',
      '0x14 98 4477009 0x04 0x0f',
      '0x09 1 0x01 99',
      '0x09 1 0x02 99',
      '0x09 1 0x03 6',
    ]);
    const codes = variant === 'ansi' ? ['sccp.called.ansi_pc', 'sccpmg.ansi_pc'] : ['sccp.called.pc', 'sccpmg.pc'];
    const [{ fields: test }] = read(wire.slice(-1), codes, variant);
    for (const name of codes) expect(test[name]).toContain(variant === 'ansi' ? '1-2-3' : String(far));
  });
});

describeWith(['tshark'], "a relay's probe", () => {
  test('is a sound UDTS, even for a subsystem that takes TCAP', () => {
    const network = new SccpNetwork();
    network.node(2, { rules: { all: { digits: '*', primary: { pointCode: 3 } } } });
    for (let i = 0; i < LOOP_LIMITS.suspect; i++) network.inject(1, 2, { called: title('44', 6) });
    const fields = ['sccp.message_type', 'sccp.return_cause', 'sccp.called.digits'];
    expect(lines([network.passed.at(-2)!.data], fields)).toEqual(['0x0a 0x0c 44']);
  });
});

const ask = (direction: 'decode' | 'encode', row: object) => JSON.parse(answerLine(direction, JSON.stringify(row)));
const FIELDS: Record<string, (value: any) => unknown> = {
  'sccp.message_type': ({ type }) => ({ ...MESSAGES, ...CONNECTION_MESSAGES })[type as 'UDT'].code,
  'sccp.class': (value) => value.protocolClass,
  'sccp.hops': (value) => value.hopCounter,
  'sccp.slr': (value) => value.sourceReference,
  'sccp.dlr': (value) => value.destinationReference,
  'sccp.segmentation.remaining': (value) => value.segmentation.remaining,
  'sccpmg.message_type': (value) => MANAGEMENT_MESSAGES[value.management.type as 'SSA'],
};
for (const name of ['credit', 'importance']) FIELDS[`sccp.${name}`] = (value) => value[name];
for (const kind of ['return', 'release', 'refusal', 'reset', 'error'])
  FIELDS[`sccp.${kind}_cause`] = (value) => value[`${kind}Cause`];
for (const party of ['called', 'calling']) {
  FIELDS[`sccp.${party}.ssn`] = (value) => value[party].ssn;
  FIELDS[`sccp.${party}.pc`] = (value) => value[party].pointCode;
  FIELDS[`sccp.${party}.digits`] = (value) => value[party].globalTitle.digits;
}

describeWith(['corpus', 'tshark'], 'the corpus', () => {
  test.each(['itu', 'japan'] as const)(
    'every %s row decodes to its values, and encodes to what tshark reads alike',
    (variant) => {
      const rows = corpusRows('sccp').filter(({ hint }) => (hint?.variant ?? 'itu') === variant);
      expect(rows.length).toBeGreaterThan(0);
      const again = rows.map((row) => {
        const { id, layer, hint } = row;
        const { value, error } = ask('decode', row);
        expect({ id, error }).toEqual({ id });
        for (const [field, [wanted]] of Object.entries(row.expect)) {
          const got = FIELDS[field]!(value);
          expect({ id, field, got }).toEqual({ id, field, got: typeof got === 'number' ? Number(wanted) : wanted });
        }
        return Buffer.from(ask('encode', { id, layer, hint, value }).hex, 'hex');
      });
      const originals = rows.map(({ hex }) => Buffer.from(hex, 'hex'));
      expect(read(again, Object.keys(FIELDS), variant)).toEqual(read(originals, Object.keys(FIELDS), variant));
    },
  );
});
