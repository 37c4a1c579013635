import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { DecodeError } from '../../../base/errors.js';
import { ADDRESS_CACHE_SLOTS, internAddress } from '../../../stacks/sccp/address-cache.js';
import { decodeSccp, encodeSccp, MESSAGES } from '../../../stacks/sccp/codec.js';
import { corpusRows } from '../../support/corpus.js';
import { describeWith } from '../../support/needs.js';
import { dissect } from '../../support/tshark.js';

const digits = fc.stringMatching(/^[0-9a-f]{1,20}$/);
const pairs = fc.stringMatching(/^([0-9a-f]{2}){0,9}$/);
const [translationType, numberingPlan, natureOfAddress] = [fc.nat(255), fc.nat(15), fc.nat(127)];
const globalTitle = fc.oneof(
  fc.record({ digits, natureOfAddress }),
  fc.record({ digits: pairs, translationType }),
  fc.record({ digits, translationType, numberingPlan }),
  fc.record({ digits, translationType, numberingPlan, natureOfAddress }),
  fc.record({ digits: pairs, translationType, numberingPlan, encodingScheme: fc.constantFrom(0, 3) }),
);
const address = fc.record(
  {
    routeOn: fc.constantFrom('gt', 'ssn'),
    pointCode: fc.nat(16383),
    ssn: fc.nat(255),
    globalTitle,
    national: fc.constant(true),
  },
  { requiredKeys: ['routeOn'] },
);
const octets = fc.uint8Array({ maxLength: 100 }).map(Buffer.from);
const parts = { called: address, calling: address, data: octets };
const user = { protocolClass: fc.nat(1), returnOnError: fc.boolean() };
const extended = {
  hopCounter: fc.nat(15),
  importance: fc.nat(7),
  segmentation: fc.record({
    first: fc.boolean(),
    inSequence: fc.boolean(),
    remaining: fc.nat(15),
    localReference: fc.nat(0xffffff),
  }),
  unknown: fc.tuple(fc.record({ tag: fc.constant(0xf0), value: octets })),
};
const messages: fc.Arbitrary<any> = fc.oneof(
  fc.record({ type: fc.constant('UDT'), ...user, ...parts }),
  fc.record({ type: fc.constant('UDTS'), returnCause: fc.nat(255), ...parts }),
  fc.record({ type: fc.constant('XUDT'), ...user, ...parts, ...extended }),
  fc.record({ type: fc.constant('XUDTS'), returnCause: fc.nat(255), ...parts, ...extended }),
);

test('every message and address form makes a round trip', () => {
  fc.assert(fc.property(messages, (message) => expect(decodeSccp(encodeSccp(message))).toEqual(message)));
});

test('a mangled or cut message gives a DecodeError or a value', () => {
  const mangling = fc.property(messages, fc.nat(40), fc.nat(255), (message, at, octet) => {
    const bytes = encodeSccp(message);
    bytes[at % bytes.length] = octet;
    for (let end = 0; end <= bytes.length; end++) {
      try {
        decodeSccp(bytes.subarray(0, end));
      } catch (error) {
        if (!(error instanceof DecodeError)) throw error;
      }
    }
  });
  fc.assert(mangling);
});

test('equal addresses are one frozen object, and more of them than the cache holds stay right', () => {
  const numbered = (n: number) => internAddress({ routeOn: 'gt', globalTitle: { digits: `${n}`, natureOfAddress: 4 } });
  const first = numbered(0);
  expect(numbered(0)).toBe(first);
  expect(Object.isFrozen(first) && Object.isFrozen(first.globalTitle)).toBe(true);
  const many = Array.from({ length: ADDRESS_CACHE_SLOTS * 2 }, (_, n) => n);
  expect(many.filter((n) => numbered(n).globalTitle!.digits !== `${n}`)).toEqual([]);
  expect(internAddress({ ...first, ssn: 6 }).ssn).toBe(6);
});

test.each([
  [{ called: { routeOn: 'ssn', pointCode: 16384 } }, /sccp.called.pointCode: .* 0 to 16383/],
  [{ called: { routeOn: 'gt', globalTitle: { digits: '+44' } } }, /sccp.called.globalTitle.digits/],
  [{ called: undefined }, /sccp.called: must be an object/],
  [{ data: Buffer.alloc(256) }, /sccp.data: is 256 octets long/],
  [{ importance: 1 }, /use XUDT/],
])('case %# cannot be encoded', (change, message) => {
  const sound = { type: 'UDT', called: { routeOn: 'ssn' }, calling: { routeOn: 'ssn' }, data: '00' };
  expect(() => encodeSccp({ ...sound, ...change } as any)).toThrow(message);
});

describeWith(['tshark'], 'SCCP in tshark', () => {
  test('it reads the four forms of global title in each message type', () => {
    const titles = [
      { digits: '12345', natureOfAddress: 4 },
      { digits: '123456', translationType: 9 },
      { digits: '1234567', translationType: 9, numberingPlan: 2 },
      { digits: '12345678', translationType: 9, numberingPlan: 2, natureOfAddress: 3 },
    ];
    const sent = titles.map((globalTitle, i) => {
      const [type, calling] = [Object.keys(MESSAGES)[i], { routeOn: 'ssn', pointCode: 9283, ssn: 99 }];
      const called = { routeOn: 'gt', ssn: 99, globalTitle };
      return encodeSccp({ type, returnCause: 4, called, calling, data: 'aabbcc' } as any);
    });
    const fields = ['sccp.called.gti', 'sccp.called.digits', 'sccp.calling.pc'];
    expect(dissect('sccp', sent, fields).map((one) => [...Object.values(one.fields).flat(), ...one.faults])).toEqual(
      titles.map((title, i) => [`0x0${i + 1}`, title.digits, '9283']),
    );
  });
});

describeWith(['corpus'], 'SCCP of the corpus', () => {
  test('every ITU UDT, UDTS, XUDT and XUDTS decodes to its values, and encodes again', () => {
    const rows = corpusRows('sccp').filter(({ hint, hex }) => hint?.variant === 'itu' && /^(09|0a|11|12)/.test(hex));
    const reordered = rows.filter(({ id, hex, expect: expected }) => {
      const m = decodeSccp(Buffer.from(hex, 'hex'));
      const fields: any = {
        'sccp.message_type': MESSAGES[m.type].code,
        'sccp.class': m.protocolClass,
        'sccp.hops': m.hopCounter,
        'sccp.importance': m.importance,
        'sccp.return_cause': m.returnCause,
        'sccp.segmentation.remaining': m.segmentation?.remaining,
        'sccpmg.message_type': m.data[0],
      };
      for (const party of ['called', 'calling'] as const) {
        fields[`sccp.${party}.ssn`] = m[party].ssn;
        fields[`sccp.${party}.pc`] = m[party].pointCode;
        fields[`sccp.${party}.digits`] = m[party].globalTitle?.digits;
      }
      for (const [name, [value]] of Object.entries(expected)) {
        expect([id, name, fields[name]]).toEqual([id, name, name.endsWith('digits') ? value : Number(value)]);
      }
      expect(decodeSccp(encodeSccp(structuredClone(m)))).toEqual(m);
      return encodeSccp(m).toString('hex') !== hex;
    });
    expect(rows.length).toBeGreaterThan(10);
    // Its parts are not in the order of its pointers.
    expect(reordered.map(({ id }) => id)).toEqual(['sccp-027']);
  });
});
