import { describe, expect, test } from '@jest/globals';
import { ConfigError, EncodeError, LimitError, StateError, UnavailableError } from '../../../base/errors.js';
import { DEFAULT_MAX_DIALOGS, TCAP_TIMERS } from '../../../stacks/tcap/settings.js';
import { TransactionIds } from '../../../stacks/tcap/transaction-ids.js';
import { docPage, importDocExample } from '../../support/docs.js';
import { CONTEXT, hex, idOf, INFO, rig } from './rig.js';

describe('a dialog', () => {
  test.each([false, true])('runs from Begin to End (delivery at once: %s)', (immediate) => {
    const { wire, open, userA, userB, ladder, leftOver } = rig();
    wire.immediate = immediate;
    const near = open();
    near.invoke(59, hex('0401aa'), 'mine');
    near.begin([INFO]);
    expect(ladder()).toEqual(['> begin aarq invoke#1']);
    expect(userB.last).toMatchObject({ applicationContext: CONTEXT, userInformation: [INFO] });
    const far = userB.dialog;
    far.invoke(60, undefined, undefined, { linkedId: 1 });
    far.continue();
    expect(ladder()).toEqual(['< continue aare:user invoke#1']);
    expect(userA.last.components[0].linkedTo.value).toBe('mine');
    near.error(1, '2.999.1');
    near.continue([INFO]);
    expect(ladder()).toEqual(['> continue external error#1']);
    expect(userB.last).toMatchObject({ userInformation: [INFO], components: [{ error: '2.999.1' }] });
    far.result(1, 59, hex('0401bb'), false);
    far.result(1, 59, hex('0401cc'));
    far.end();
    expect(ladder()).toEqual(['< end result-nl#1 result#1']);
    expect(userA.last.components.map((c: any) => c.parameter)).toEqual(['0401bb', '0401cc']);
    expect(leftOver()).toBe(0);
    expect(new Set(wire.passed.filter(({ from }) => from === 'a').map(({ sls }) => sls)).size).toBe(1);
  });

  test('needs no dialogue portion, and can end by prearrangement', () => {
    const { open, userB, ladder, leftOver } = rig();
    const near = open({ applicationContext: undefined });
    expect(() => near.begin([INFO])).toThrow(StateError);
    near.begin();
    expect(ladder()).toEqual(['> begin']);
    userB.dialog.continue();
    expect(ladder()).toEqual(['< continue']);
    near.endPrearranged();
    userB.dialog.endPrearranged();
    expect([ladder(), leftOver()]).toEqual([[], 0]);
  });

  test('can be one Unidirectional', () => {
    const { open, userB, ladder, leftOver } = rig();
    const near = open();
    expect(() => near.unidirectional()).toThrow(StateError);
    near.invoke(1, undefined, undefined, { operationClass: 4 });
    near.unidirectional();
    expect(ladder()).toEqual(['> unidirectional audt invoke#1']);
    expect([userB.heard(), userB.dialog.state, leftOver()]).toEqual([['unidirectional invoke#1'], 'closed', 0]);
  });

  test.each([
    ['applicationContextNotSupported', '< abort aare:user:refused2', '0.4.0.0.1.0.19.1'],
    ['dialogueRefused', '< abort aare:user:refused1', '0.4.0.0.1.0.19.1'],
    ['userSpecific', '< abort abrt:user', undefined],
  ] as const)('is refused: %s', (reason, line, applicationContext) => {
    const { open, userA, userB, ladder, leftOver } = rig();
    open().begin();
    ladder();
    userB.dialog.abort({ reason, applicationContext, userInformation: [INFO] });
    expect(ladder()).toEqual([line]);
    expect(userA.last).toEqual({ source: 'user', reason, applicationContext, userInformation: [INFO] });
    expect(leftOver()).toBe(0);
  });

  test('aborted before any answer tells the peer when it answers', () => {
    const { open, userB, ladder, leftOver } = rig();
    const near = open();
    near.begin();
    near.abort();
    expect(ladder()).toEqual(['> begin aarq']);
    userB.dialog.continue();
    expect(ladder()).toEqual(['< continue aare:user', '> abort 1']);
    expect([userB.last.reason, leftOver()]).toEqual(['unrecognizedTransactionId', 0]);
  });

  test('is unchanged by a request that is wrong', () => {
    const { open, ladder } = rig();
    const near = open();
    expect(() => near.continue()).toThrow(StateError);
    expect(() => near.invoke(1, hex('0405'))).toThrow(EncodeError);
    expect(() => near.invoke(1, undefined, undefined, { timeoutMs: NaN })).toThrow(ConfigError);
    near.invoke(1, undefined);
    expect(() => near.begin([hex('0500')])).toThrow(EncodeError);
    near.begin();
    expect(ladder()).toEqual(['> begin aarq invoke#1']);
  });

  test('says exactly what fits, and can hold its components back', () => {
    const { wire, open, userB, ladder } = rig();
    const [probe, near] = [open(), open()];
    for (const dialog of [probe, near]) dialog.invoke(46, hex('0401aa'));
    probe.begin();
    ladder();
    wire.a.unsegmented = wire.passed[0]!.data.length;
    expect([near.fits(), near.fits([INFO])]).toEqual([true, false]);
    wire.a.unsegmented--;
    expect(near.fits()).toBe(false);
    near.begin(undefined, true);
    expect(ladder()).toEqual(['> begin aarq']);
    userB.dialog.continue();
    ladder();
    expect(near.fits()).toBe(true);
    near.continue();
    expect(ladder()).toEqual(['> continue invoke#1']);
  });
});

describe('the peer', () => {
  test.each(['00', '00ff', '800000', 'fffffffe'])('gets its transaction id %s back', (id) => {
    const { script, userB, lastSent } = rig();
    script('b', { kind: 'begin', otid: hex(id) });
    userB.dialog.end();
    expect([lastSent().dtid!.toString('hex'), userB.dialog.remoteId]).toEqual([id, id]);
  });

  test('is answered at the address of its first Continue, along its path', () => {
    const { wire, open, ladder, script } = rig();
    const near = open({ applicationContext: undefined });
    near.begin();
    ladder();
    const party = (digits: string) => ({ routeOn: 'gt', ssn: 8, globalTitle: { digits } });
    for (const digits of ['111', '222']) {
      wire.a.path = { digits };
      script('a', { kind: 'continue', otid: hex('01'), dtid: hex(idOf(near)) }, { calling: party(digits) });
    }
    near.end();
    expect(wire.passed.at(-1)).toMatchObject({ called: party('111'), remotePointCode: 2, path: { digits: '222' } });
  });

  test('gets protocol-version or not, as set for it', () => {
    const peers = [
      { globalTitlePrefix: '44', protocolVersion: false },
      { pointCode: 7, protocolVersion: false },
    ];
    const { b, open, lastSent, ladder, userB } = rig({ peers }, { protocolVersion: false });
    const versions = [{}, { pointCode: 7 }, { globalTitle: { digits: '4477' } }].map((change) => {
      open({ remoteAddress: { ...b.localAddress(8), ...change } }).begin();
      return (lastSent().dialogue as any).protocolVersion;
    });
    expect(versions).toEqual(['1', undefined, undefined]);
    ladder();
    expect(b.dialogCount).toBe(3);
    userB.dialog.end();
    expect(lastSent().dialogue).toMatchObject({ kind: 'aare', protocolVersion: undefined });
  });

  test('that cannot be reached gives a notice', () => {
    const { wire, open, userA } = rig();
    open().begin();
    wire.bounce(1);
    expect([userA.heard(), userA.dialog.state]).toEqual([['notice 1'], 'initiationSent']);
  });

  test('sees ids that neither repeat nor count', () => {
    const source = new TransactionIds();
    const ids = Array.from({ length: 100_000 }, () => source.next());
    expect(new Set(ids).size).toBe(ids.length);
    expect(new Set(ids.slice(1).map((id, index) => id - ids[index]!)).size).toBeGreaterThan(99_000);
  });
});

describe('the stack', () => {
  test('refuses new dialogs while draining and at its limit', () => {
    const { a, b, open, established, ladder, userA } = rig({ maxDialogs: 2 }, { maxDialogs: 1 });
    const { near } = established();
    open().begin();
    expect(() => open()).toThrow(LimitError);
    expect(ladder()).toEqual(['> begin aarq', '< abort 4']);
    expect(userA.heard()).toEqual(['abort provider resourceLimitation']);
    b.draining = true;
    near.end();
    open().begin();
    expect(ladder()).toEqual(['> end', '> begin aarq', '< abort 4']);
    a.draining = true;
    expect(() => open()).toThrow(UnavailableError);
  });

  test('aborts what is open when it closes', () => {
    const { a, established, ladder, userA, leftOver, wire } = rig();
    established();
    a.close();
    expect([ladder(), userA.heard()]).toEqual([['> abort 4'], ['abort local shutdown']]);
    expect([leftOver(), wire.a.users.size]).toEqual([0, 0]);
  });

  test('leaks nothing when a send fails', () => {
    const { wire, open, established, ladder, leftOver } = rig();
    const { near } = established();
    wire.a.longest = 20;
    near.invoke(1, hex('0408 0102030405060708'));
    expect(() => near.continue()).toThrow(LimitError);
    expect(ladder()).toEqual(['> abort 4']);
    wire.a.up = false;
    const next = open();
    next.invoke(1, undefined);
    expect(() => next.begin()).toThrow(UnavailableError);
    expect(leftOver()).toBe(0);
  });

  test('aborts only the dialog whose user throws', () => {
    const { b, clock, log, open, established, ladder, leftOver } = rig();
    const boom = (): never => {
      throw new Error('boom');
    };
    const thrower = { onMessage: boom, onAbort: boom, onInvokeTimeout: boom, onNotice: boom };
    const [good, bad, slow] = [established(), established(), established()];
    bad.far.user = slow.near.user = thrower;
    bad.near.continue();
    expect(ladder()).toEqual(['> continue', '< abort abrt:user']);
    slow.near.invoke(1, undefined);
    slow.near.continue();
    ladder();
    clock.advanceSync(30_000);
    expect(ladder()).toEqual(['> abort abrt:user']);
    b.bind(9, { accept: boom });
    open({ remoteAddress: b.localAddress(9) }).begin();
    expect(ladder()).toEqual(['> begin aarq', '< abort abrt:user']);
    good.near.end();
    expect([ladder(), leftOver(), log.lines.some(({ error }) => error === 'boom')]).toEqual([['> end'], 0, true]);
  });
});

describe('docs/tcap.md', () => {
  test('has the timers and limits of the code', () => {
    const page = docPage('tcap.md').replace(/ +/g, ' ');
    const figure = (number: number) => number.toLocaleString('en-US');
    for (const [name, spec] of Object.entries(TCAP_TIMERS)) {
      expect(page).toContain(`| \`${name}\` | ${figure(spec.default)} | ${spec.min} to ${figure(spec.max)} |`);
    }
    expect(page).toContain(`| \`maxDialogs\` | ${figure(DEFAULT_MAX_DIALOGS)} |`);
  });

  test('has an example that works', async () => {
    const { serveEcho } = await importDocExample('tcap.md', 'echo');
    const { b, open, ladder } = rig();
    serveEcho(b);
    const near = open({ remoteAddress: b.localAddress(200) });
    near.invoke(1, hex('0401aa'));
    near.begin();
    expect(ladder()).toEqual(['> begin aarq invoke#1', '< end aare:user result#1']);
  });
});
