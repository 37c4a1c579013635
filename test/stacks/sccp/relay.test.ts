import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { VARIANTS } from '../../../stacks/mtp/point-code.js';
import { LOOP_LIMITS } from '../../../stacks/sccp/loop-guard.js';
import { at, SccpNetwork, title } from '../../support/sccp-network.js';

const LINKS = [undefined, 'udt', 'xudt', 'ludt'] as const;
const link = (first: number, type?: string) => ({ longMessageRules: type ? { 1: { first, type } } : {} });
const all = (primary: object) => ({ rules: { all: { digits: '*', primary } } });
const octets = (length: number) => Buffer.from(Array.from({ length }, (_, i) => i % 251));

/** 1 sends through the relay 2 to 3. */
function chain(first?: string, second?: string, network = new SccpNetwork()) {
  const a = network.node(1, { ...all({ pointCode: 2 }), ...link(2, first) });
  const relay = network.node(2, { ...all({ pointCode: 3, ssn: 6 }), ...link(3, second) });
  const b = network.node(3);
  a.bind(8);
  return { network, a, relay, b, unbind: b.bind(6) };
}

test('data of any length crosses any two kinds of link whole, or comes back', () => {
  const length = fc.oneof(
    fc.integer({ min: 1, max: 3600 }),
    fc.integer({ min: 215, max: 260 }),
    fc.integer({ min: 460, max: 480 }),
  );
  const kinds = fc.constantFrom(...LINKS);
  fc.assert(
    fc.property(
      fc.constantFrom(...VARIANTS),
      kinds,
      kinds,
      length,
      fc.boolean(),
      (variant, first, second, size, inSequence) => {
        fc.pre(first !== 'udt' || size < 240);
        const { network, a, b } = chain(first, second, new SccpNetwork(variant));
        const data = octets(size);
        a.send(title('447700900000'), { data, inSequence, calling: { routeOn: 'ssn', ssn: 8 } });
        if (b.got.length === 0) {
          expect([second, size > 235]).toEqual(['udt', true]);
          expect(a.notices.map(({ returnCause }) => returnCause)).toEqual([13]);
        } else {
          expect(b.got.map((one) => [one.data.equals(data), one.inSequence, one.remotePointCode])).toEqual([
            [true, inSequence, 1],
          ]);
        }
        const onward = network.sent().filter(({ dpc }) => dpc === 3);
        if (second) expect(onward.filter(({ type }) => type !== second.toUpperCase())).toEqual([]);
        expect(network.passed.filter((one) => one.data[0]! < 0x13 && one.data.length > 268)).toEqual([]);
        expect(network.clock.timerCount).toBe(0);
      },
    ),
    { numRuns: 400 },
  );
});

test('segments pass one by one, are joined for a LUDT link, and are cut from a LUDT', () => {
  const ladder = (first: string, second: string) => {
    const { network, a } = chain(first, second);
    a.send(title('44'), { data: octets(300) });
    return network.sent().map(({ dpc, type, hopCounter }) => `${dpc} ${type} ${hopCounter}`);
  };
  expect(ladder('xudt', 'xudt')).toEqual(['2 XUDT 15', '2 XUDT 15', '3 XUDT 14', '3 XUDT 14']);
  expect(ladder('xudt', 'ludt')).toEqual(['2 XUDT 15', '2 XUDT 15', '3 LUDT 14']);
  expect(ladder('ludt', 'xudt')).toEqual(['2 LUDT 15', '3 XUDT 14', '3 XUDT 14']);
  expect(() => chain('udt').a.send(title('44'), { data: octets(300) })).toThrow('allows only UDT');
});

test('class 1 keeps its order and its SLS, long and short messages alike', () => {
  const { network, a, b } = chain('ludt', 'xudt');
  const sizes = [900, 5, 300, 7];
  const flags = { inSequence: true, returnOnError: false, sls: 11, remotePointCode: undefined, path: undefined };
  for (const size of sizes) a.stack.send({ called: title('44'), calling: at(1, 8), data: octets(size), ...flags });
  network.flush();
  expect(b.got.map(({ data, sls }) => [data.length, sls])).toEqual(sizes.map((size) => [size, 11]));
});

test('a service message is relayed to a sender that is known by title, and is never answered', () => {
  const network = new SccpNetwork();
  const a = network.node(1, {}, { defaultRoute: 2 });
  network.node(2, {
    rules: { a: { digits: '1', primary: { pointCode: 1 } }, b: { digits: '3', primary: { pointCode: 3 } } },
  });
  network.node(3);
  a.bind(8);
  a.send(title('3', 6), { calling: title('1', 8) });
  a.send(title('3', 6), { calling: title('9', 8) });
  expect(network.ladder()).toEqual([
    '1>2 UDT',
    '2>3 UDT',
    '3>2 UDTS 4',
    '2>1 UDTS 4',
    '1>2 UDT',
    '2>3 UDT',
    '3>2 UDTS 4',
  ]);
  expect(a.notices).toMatchObject([{ called: title('3', 6), returnCause: 4 }]);
});

test.each([
  ['xudt', 15],
  // Each relay's probe goes round once.
  [undefined, 2 * LOOP_LIMITS.suspect + 4],
  ['udt', 2 * LOOP_LIMITS.suspect + 4],
])('a loop over %s links ends, and the sender hears of it', (type, most) => {
  const network = new SccpNetwork();
  const ends = [2, 3].map((own) => network.node(own, { ...all({ pointCode: 5 - own }), ...link(5 - own, type) }));
  network.inject(1, 2, { called: title('44') });
  const sent = network.sent();
  expect(sent.filter(({ dpc }) => dpc === 1)).toMatchObject([{ returnCause: 12, data: Buffer.from('hello') }]);
  expect(sent.filter(({ dpc }) => dpc !== 1)).toHaveLength(most);
  expect(ends[0].stack.counters.loops + ends[1].stack.counters.loops).toBe(1);
});

test.each([undefined, 'udt'])('a sender that repeats one UDT over %s links has all pass unchanged', (type) => {
  const { network, relay, b } = chain(type, type);
  const count = LOOP_LIMITS.suspect + LOOP_LIMITS.again;
  for (let i = 0; i < count; i++) network.inject(1, 2, { called: title('44') });
  expect([b.got.length, b.notices.length, relay.stack.counters.loops]).toEqual([count, 2, 0]);
  expect(new Set(network.ladder())).toEqual(new Set(['2>3 UDT', '2>3 UDTS 12']));
});

test('repeats that pass one relay twice, under two titles, are no loop', () => {
  const network = new SccpNetwork();
  const rules = { out: { digits: '1', primary: { pointCode: 3 } }, on: { digits: '2', primary: { pointCode: 4 } } };
  network.node(2, { rules });
  network.node(3, { rules: { back: { digits: '1', mask: 'R', primary: { pointCode: 2, digits: '2' } } } });
  const end = network.node(4);
  end.bind(6);
  for (let i = 0; i < 100; i++) network.inject(1, 2, { called: title('1', 6) });
  expect(end.got).toHaveLength(100);
});

test('a loop stops only its own messages, and they pass once it is mended', () => {
  const network = new SccpNetwork();
  network.node(2, all({ pointCode: 3 }));
  const next = network.node(3, {
    rules: { back: { digits: '1', primary: { pointCode: 2 } }, on: { digits: '2', primary: { pointCode: 4 } } },
  });
  const end = network.node(4);
  end.bind(6);
  for (let i = 0; i < 50; i++) for (const digits of '12') network.inject(1, 2, { called: title(digits, 6) });
  expect([end.got.length, network.ladder().filter((line) => line.endsWith('>1 UDTS 12')).length]).toEqual([50, 50]);
  next.reconfigure(all({ pointCode: 4 }));
  network.wait(LOOP_LIMITS.provenMs);
  network.inject(1, 2, { called: title('1', 6) });
  expect(end.got).toHaveLength(51);
});

test('rules that lead to each other in one node end too', () => {
  const network = new SccpNetwork();
  const node = network.node(2, { rules: { all: { digits: '*', primary: {}, backup: {} } } });
  network.inject(1, 2, { called: title('44') });
  expect(network.ladder()).toEqual(['2>1 UDTS 12']);
  expect(() => node.send(title('44'))).toThrow('in a circle');
});

test('mangled messages never throw at a relay', () => {
  const { network, a } = chain('xudt', 'ludt');
  for (const size of [5, 300]) a.send(title('44'), { data: octets(size) });
  const samples = [
    ...network.passed.map(({ data }) => data),
    Buffer.from('01010203020204024206040242080f010100', 'hex'),
  ];
  const changes = fc.array(fc.tuple(fc.nat(30), fc.nat(255)), { maxLength: 3 });
  fc.assert(
    fc.property(fc.constantFrom(...samples), changes, fc.nat(600), (sample, edits, length) => {
      const bytes = Buffer.from(sample.subarray(0, length));
      for (const [offset, value] of edits) bytes[offset] = value;
      expect(() => network.inject(1, 2, bytes)).not.toThrow();
    }),
    { numRuns: 3000 },
  );
});
