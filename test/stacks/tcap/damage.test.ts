import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { encodeTcap } from '../../../stacks/tcap/codec.js';
import '../../support/seed.js';
import { CONTEXT, hex, idOf, INFO, rig, tlv } from './rig.js';

const GOOD = tlv('a1', '020105 020101');

describe('a damaged transaction portion', () => {
  test.each([
    ['an unknown type', tlv('63', '480107'), ['< abort 0']],
    ['an unknown type with no id', tlv('63', '490107'), []],
    ['a Begin cut short', '6220 480107 6c', ['< abort 2']],
    ['a Begin with a dtid', tlv('62', '480107 490107'), ['< abort 3']],
    ['a Begin with an id of 5 octets', tlv('62', '48050102030405'), []],
    ['a Continue for nobody', tlv('65', '480107 490401020304'), ['< abort 1']],
    ['a Continue with no dtid', tlv('65', '480107'), ['< abort 3']],
    ['an End for nobody', tlv('64', '490401020304'), []],
    ['an Abort with an otid', tlv('67', '480107 490107'), []],
    ['an empty Unidirectional', '6100', []],
    ['nothing', '', []],
  ])('%s', (_, message, answers) => {
    const { script, userB, leftOver } = rig();
    expect([script('b', message), userB.heard(), leftOver()]).toEqual([answers, [], 0]);
  });

  test.each([
    ['65', 0, ['> abort 3'], ['abort local incorrectTransactionPortion']],
    ['66', 0, ['> abort 0'], ['abort local unrecognizedMessageType']],
    ['64', 12, [], ['abort local incorrectTransactionPortion']],
    ['67', 12, [], ['abort local incorrectTransactionPortion']],
    ['65', 12, [], []],
  ])('in a dialog: type %s, without the first %i digits', (tag, skip, answers, heard) => {
    const { script, established, userA, a } = rig();
    expect(script('a', tlv(tag, established().ids.slice(skip), '0500'))).toEqual(answers);
    expect([userA.heard(), a.dialogCount]).toEqual([heard, 1 - heard.length]);
  });

  test('a second answerer is aborted, and the dialog goes on', () => {
    const { script, established } = rig();
    const { near } = established();
    expect(script('a', tlv('65', '480107', tlv('49', idOf(near))))).toEqual(['> abort 1']);
    expect(near.state).toBe('active');
  });
});

describe('a wrong dialogue portion', () => {
  const aarq = { kind: 'aarq', applicationContext: CONTEXT } as const;

  test('in a Begin', () => {
    const { script, userB, leftOver } = rig();
    const otid = hex('07');
    const version2 = { ...aarq, protocolVersion: '01' };
    expect(script('b', { kind: 'begin', otid, dialogue: version2 })).toEqual(['< abort aare:provider:refused2']);
    expect(script('b', { kind: 'begin', otid, dialogue: { ...aarq, kind: 'audt' } })).toEqual([
      '< abort abrt:provider',
    ]);
    expect(script('b', tlv('62', '480107', tlv('6b', '0500')))).toEqual(['< abort abrt:provider']);
    expect([userB.heard(), leftOver()]).toEqual([[], 0]);
  });

  test.each([
    ['continue', CONTEXT, undefined, ['> abort abrt:provider']],
    ['continue', CONTEXT, aarq, ['> abort abrt:provider']],
    ['continue', undefined, aarq, ['> abort abrt:provider']],
    ['end', CONTEXT, undefined, []],
  ] as const)('in the first answer: %s to %s with %j', (kind, applicationContext, dialogue, answers) => {
    const { wire, script, open, userA, leftOver } = rig();
    const near = open({ applicationContext });
    near.begin();
    wire.drop();
    expect(script('a', { kind, otid: hex('07'), dtid: hex(idOf(near)), dialogue })).toEqual(answers);
    expect([userA.heard(), leftOver()]).toEqual([['abort local abnormalDialogue'], 0]);
  });
});

describe('a harmless fault in the dialogue portion', () => {
  const aare = { kind: 'aare', applicationContext: CONTEXT, result: 0, source: 'user', diagnostic: 0 } as const;

  test.each([
    ['continue', aare, [], 'continue'],
    ['end', aare, [], 'end'],
    ['continue', { ...aare, applicationContext: '2.999' }, ['> abort abrt:provider'], 'abort local abnormalDialogue'],
    ['continue', { ...aare, result: 1 }, ['> abort abrt:provider'], 'abort local abnormalDialogue'],
  ] as const)('is a second AARE, if it says the same: %s with %j', (kind, dialogue, answers, heard) => {
    const { script, established, userA } = rig();
    const { near, far } = established();
    expect(script('a', { kind, otid: hex(idOf(far)), dtid: hex(idOf(near)), dialogue })).toEqual(answers);
    expect(userA.heard()).toEqual([heard]);
  });

  test('is an End that brings the result with no AARE', () => {
    const { wire, script, open, userA, leftOver } = rig();
    const near = open();
    near.invoke(59, undefined);
    near.begin();
    wire.drop();
    script('a', { kind: 'end', dtid: hex(idOf(near)), components: [{ kind: 'result', invokeId: 1, last: true }] });
    expect([userA.heard(), leftOver()]).toEqual([['end result#1'], 0]);
  });
});

describe('a damaged component', () => {
  test.each([
    [tlv('a9', '020107'), '7:general.unrecognizedComponent'],
    [tlv('a1', '020107'), '7:general.mistypedComponent'],
    [tlv('a1', '0400 020101'), '-:general.mistypedComponent'],
    [tlv('a1', '020107 020901'), '7:general.badlyStructuredComponent'],
    ['a17f 020107', '7:general.badlyStructuredComponent'],
  ])('%s is rejected, after the good one before it', (bad, reject) => {
    for (const indefinite of [false, true]) {
      const { script, established, userA, ladder } = rig();
      const { near, ids } = established();
      const all = GOOD + bad + tlv('a1', '020106 020101');
      script('a', indefinite ? `6580 ${ids} 6c80 ${all} 0000 0000` : tlv('65', ids, tlv('6c', all)));
      expect(userA.heard()).toEqual([`continue invoke#5 local-reject#${reject}`]);
      near.continue();
      expect(ladder()).toEqual([`> continue reject#${reject}`]);
    }
  });

  test('that is a Reject gets none', () => {
    const { script, established, userA } = rig();
    const { near, ids } = established();
    script('a', tlv('65', ids, tlv('6c', tlv('a4', '020107'))));
    expect([userA.heard(), near.queued]).toEqual([['continue local-reject#7:general.mistypedComponent'], 0]);
  });

  test('that is a result ends its invocation', () => {
    const { script, established, userA, ladder } = rig();
    const { near, ids } = established();
    near.invoke(1, undefined, 'value');
    near.continue();
    ladder();
    script('a', tlv('65', ids, tlv('6c', tlv('a2', '020101 0500'))));
    expect(userA.last.components[0].invocation.value).toBe('value');
  });

  test('in a flood queues a bounded number of Rejects', () => {
    const { script, established } = rig();
    const { near, ids } = established();
    for (let i = 0; i < 300; i++) script('a', tlv('65', ids, tlv('6c', 'a900')));
    expect(near.queued).toBe(256);
  });
});

test('mangled messages never throw, leak or touch another dialog', () => {
  const { script, established, clock, wire, leftOver, log } = rig();
  const bystander = established().near;
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const kinds = fc.constantFrom(...(['begin', 'continue', 'end', 'abort', 'unidirectional'] as const));
  const property = fc.property(kinds, edits, fc.option(fc.nat(80)), (kind, changes, cut) => {
    const { near, far } = established();
    const bytes = encodeTcap({
      kind,
      otid: hex(idOf(far)),
      dtid: hex(idOf(near)),
      dialogue: kind === 'begin' ? { kind: 'aarq', applicationContext: CONTEXT, userInformation: [INFO] } : undefined,
      components: [{ kind: 'invoke', invokeId: 1, operation: 59, parameter: hex('30030401aa') }],
    });
    for (const [at, octet] of changes) bytes[at % bytes.length] = octet;
    expect(script('a', bytes.toString('hex', 0, cut ?? undefined)).length).toBeLessThan(2);
  });
  fc.assert(property, { numRuns: 1500 });
  expect(bystander.state).toBe('active');
  clock.advanceSync(60_000);
  wire.flush();
  expect([leftOver(), log.lines.filter(({ level }) => level !== 'debug')]).toEqual([0, []]);
});
