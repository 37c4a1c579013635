import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { sccpConfig } from '../../../resource-adaptors/ss7/sccp-config.js';
import { PatternIndex } from '../../../stacks/sccp/pattern-index.js';
import { at, SccpNetwork, title } from '../../support/sccp-network.js';

const to = (pointCode: number) => ({ primary: { pointCode } });

test.each([
  ['123456789', 'R', '-', '123456789', undefined],
  ['800/????/9', 'R/K/R', '123/---/4', '80012349', '12312344'],
  ['800800/*', 'R/K', '-/-', '80080012345', '12345'],
  ['*', 'K', undefined, '4414257897897', '4414257897897'],
  ['0/*', 'r/k', '44/-', '07700', '447700'],
  ['1/*/78', 'K/-/K', undefined, '1234578', '178'],
  ['1/*/7?', '-/K/R', '-/-/00', '1234579', '234500'],
  ['-/*', 'R/K', '99/-', '123', '99123'],
  ['1/*, 23/*\r\n456/?\n', 'R/K', '9/-', '2345', '945'],
  ['+44-77/*', 'R/K', '0/-', '44771', '01'],
])('pattern %s with mask %s and digits %s makes %s into %s', (digits, mask, replacement, dialled, wanted) => {
  const network = new SccpNetwork();
  const primary = { pointCode: 123, ssn: 8, digits: replacement };
  network.node(1, { rules: { 1: { digits, mask, primary } } }).send(title(dialled));
  const [{ dpc, called }] = network.sent();
  expect([dpc, called]).toEqual([123, { ...at(123, 8), globalTitle: wanted && title(wanted).globalTitle }]);
});

test('the most specific rule wins, whatever the order', () => {
  const patterns = ['*', '4*', '44*', '44*9', '44?*', '447*', '447?', '4477', '4477*'];
  const cases = { 5: '*', 45: '4*', 44: '44*', 441: '44?*', 447: '447*', 4471: '447?', 4477: '4477', 44771: '4477*' };
  for (const order of [patterns, [...patterns].reverse()]) {
    const network = new SccpNetwork();
    const rules = Object.fromEntries(order.map((digits, i) => [i, { digits, ...to(10 + i) }]));
    const node = network.node(1, { rules });
    for (const dialled of Object.keys(cases)) node.send(title(dialled));
    expect(network.sent().map(({ dpc }) => order[dpc - 10])).toEqual(Object.values(cases));
  }
});

test('the index finds what a search of every pattern finds', () => {
  const text = (signs: string, maxLength: number) => fc.string({ unit: fc.constantFrom(...signs), maxLength });
  const pattern = fc
    .tuple(fc.oneof(text('12b?', 3), text('11?', 9)), fc.option(text('12?', 2)))
    .map(([a, b]) => (b === null ? a : `${a}*${b}`));
  const rank = (one: string) => {
    const [head, tail] = one.replace(/[12b]/g, 'a').replace(/\?/g, 'b').split('*');
    return tail === undefined ? head : `${head}c${[...tail].reverse().join('')}d`;
  };
  fc.assert(
    fc.property(fc.array(pattern, { maxLength: 40 }), fc.oneof(text('12b', 5), text('1', 11)), (patterns, digits) => {
      const matching = patterns.filter((one) => RegExp(`^${one.replace(/\?/g, '.').replace('*', '.*')}$`).test(digits));
      const [best] = matching.sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
      expect(new PatternIndex(patterns.map((one) => [one, one])).find(digits, () => true)).toBe(best);
    }),
    { numRuns: 500 },
  );
});

test('a rule can ask for a kind of title, a subsystem or an origin, and a target can change the kind', () => {
  const network = new SccpNetwork();
  const node = network.node(1, {
    rules: {
      any: { digits: '2*', translationType: 0, ...to(10) },
      imsi: { digits: '2*', translationType: 0, numberingPlan: 6, primary: { pointCode: 11, numberingPlan: 7 } },
      vlr: { digits: '23*', translationType: 0, ssn: 7, origin: 'remote', ...to(12) },
    },
  });
  node.send(title('234', 6, { numberingPlan: 6 }));
  node.send(title('234', 7));
  for (const called of [title('234', 7), title('234', 6), title('3', 6), title('234', 6, { translationType: 9 })]) {
    network.inject(5, 1, { called });
  }
  expect(network.sent()).toMatchObject([
    { dpc: 11, called: title('234', 6, { numberingPlan: 7 }) },
    { dpc: 10 },
    { dpc: 12 },
    { dpc: 10 },
    { dpc: 5, returnCause: 1 },
    { dpc: 5, returnCause: 0 },
  ]);
  expect(() => node.send(title('3'))).toThrow('no rule matches');
  expect(node.stack.counters).toMatchObject({ translated: 4, relayed: 2, noTranslation: 3, returned: 2 });
});

test('solitary, dominant and loadshared rules, as their points go and come', () => {
  const network = new SccpNetwork();
  const pair = { primary: 1, backup: 1 };
  const node = network.node(1, {
    addresses: { 1: { pointCode: 10 } },
    backupAddresses: { 1: { pointCode: '0-2-4' } },
    rules: {
      1: { digits: '1', type: 'solitary', ...pair },
      2: { digits: '2', ...pair },
      3: { digits: '3', type: 'loadshared', loadshareBit: 4, ...pair },
    },
  });
  const round = () => {
    for (const [digits, sls] of [
      ['1', 0],
      ['2', 16],
      ['3', 8],
      ['3', 16],
    ] as const)
      network.inject(5, 1, { called: title(digits) }, sls);
    return network.sent().map(({ dpc, returnCause }) => (returnCause ? `cause ${returnCause}` : dpc));
  };
  expect(round()).toEqual([10, 10, 10, 20]);
  network.pause(10);
  expect(round()).toEqual(['cause 5', 20, 20, 20]);
  network.pause(20);
  expect(round()).toEqual(Array(4).fill('cause 5'));
  expect(() => node.send(title('2'))).toThrow('No route to the title 2');
  network.resume(10);
  expect(round()).toEqual([10, 10, 10, 10]);
  network.resume(20);
  for (const sls of [7, 8]) node.send(title('3'), { sls });
  expect(network.ladder()).toEqual(['1>10 UDT', '1>20 UDT']);
});

test('a reply retraces its way, and takes the rules when that is gone', () => {
  const network = new SccpNetwork();
  const node = network.node(1, { rules: { all: { digits: '*', ...to(10), backup: { pointCode: 20 } } } });
  node.send(title('44', 8), { remotePointCode: 20 });
  network.pause(20);
  node.send(title('44', 8), { remotePointCode: 20 });
  expect(network.ladder()).toEqual(['1>20 UDT', '1>10 UDT']);
});

test('rules lead to a local subsystem, and our own title beats a catch-all', () => {
  const network = new SccpNetwork();
  const rules = { in: { digits: '55*', primary: { ssn: 6 } }, out: { digits: '*', ...to(10) } };
  const node = network.node(1, { rules }, { globalTitle: title('447').globalTitle });
  node.bind(6);
  network.inject(5, 1, { called: title('551', 9) });
  network.inject(5, 1, { called: title('447', 6) });
  node.send(title('552'));
  expect(node.got).toHaveLength(2);
  network.wait(1);
  expect(
    node.got.map(({ called, remotePointCode }) => [called.globalTitle!.digits, called.ssn, remotePointCode]),
  ).toEqual([
    ['551', 6, 5],
    ['447', 6, 5],
    ['552', 6, 1],
  ]);
  expect(network.ladder()).toEqual([]);
});

test('removePointCode, saps, and a change that keeps a half-assembled message', () => {
  const network = new SccpNetwork();
  const rules = { all: { digits: '*', ...to(201) } };
  const node = network.node(1, { rules });
  node.bind(8);
  node.send(title('1'));
  const segmentation = { first: true, inSequence: true, remaining: 1, localReference: 1 };
  network.inject(5, 1, { type: 'XUDT', called: at(1, 8), segmentation });
  const saps = {
    1: { pointCode: 101, networkIndicator: 0, destinations: { 1: { first: 201, lastSls: 3, slsMask: 7 } } },
  };
  node.reconfigure({ rules, saps, removePointCode: false });
  network.inject(5, 1, {
    type: 'XUDT',
    called: at(1, 8),
    segmentation: { ...segmentation, first: false, remaining: 0 },
  });
  for (const sls of [9, 4]) node.send(title('1'), { sls });
  expect(network.sent().map(({ opc, called }) => [opc, called.pointCode])).toEqual([
    [1, undefined],
    [101, 201],
    [1, 201],
  ]);
  expect(network.passed.map(({ ni }) => ni)).toEqual([2, 0, 2]);
  expect(node.got.map(({ data }) => `${data}`)).toEqual(['hellohello']);
});

test.each([
  [{ digits: 44, primary: {} }, 'in quotes'],
  [{ digits: '44 77*', primary: {} }, "not '44 77*'"],
  [{ digits: ',', primary: {} }, "not ''"],
  [{ digits: '4*4*', primary: {} }, 'only one *'],
  [{ digits: '44/*', mask: 'K', primary: {} }, 'as many sections'],
  [{ digits: '44/*', mask: 'R/K', primary: { digits: '1' } }, "such as '44/-'"],
  [{ digits: '44', type: 'dominant', primary: {} }, 'needs a backup'],
  [{ digits: '44', primary: 'constructor' }, "no primary address 'constructor'"],
])('the rule %j is refused', (rule, message) => {
  expect(sccpConfig.safeParse({ rules: { 1: rule } }).error?.issues[0].message).toContain(message);
});
