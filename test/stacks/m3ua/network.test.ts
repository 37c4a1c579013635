import { describe, expect, test } from '@jest/globals';
import { M3UA_LIMITS } from '../../../stacks/m3ua/options.js';
import { about, data, node, SI, tsharkReadsAllSent } from './harness.js';

describe('as an ASP of two gateways', () => {
  async function behindGateways() {
    const made = await node({
      ases: { x: { role: 'asp', routingContext: 7, asps: ['a', 'b'] } },
      routes: [1, 8, 9, 16].map((dpc) => ({ as: 'x', dpc })),
    });
    const [a, b] = [made.active('a'), made.active('b')];
    made.told();
    return { ...made, a, b };
  }

  test('DUNA from one diverts, from both pauses, and audits go on until DAVA', async () => {
    const { a, b, send, told, clock, delivered } = await behindGateways();
    a.says(data('in'), about('DUNA', 1));
    send('m');
    send('reply', { path: delivered[0].path });
    expect([a.heard(), b.says(about('DUNA', 1))]).toEqual([[], ['DATA m rc=7', 'DATA reply rc=7']]);
    expect(() => send('m')).toThrow("No route to point code 1: 'x' reports it unavailable (DUNA).");
    clock.advanceSync(60_000);
    expect(a.says(about('DAVA', 1))).toEqual(['DAUD 1 rc=7', 'DAUD 1 rc=7']);
    b.says(about('DAVA', 1));
    expect(told()).toEqual(['pause 1', 'resume 1']);
    expect(clock.timerCount).toBe(0);
  });

  test('a mask covers a range, and what was heard is forgotten with the association', async () => {
    const { a, b, told, active } = await behindGateways();
    b.leave();
    a.says(about('DUNA', 10, {}, 3));
    expect(told()).toEqual(['pause 8', 'pause 9']);
    a.leave();
    active('a');
    expect(told()).toEqual(['pause 1', 'pause 16', 'resume 1', 'resume 8', 'resume 9', 'resume 16']);
  });

  test('a restricted route is used only when there is no other', async () => {
    const { a, b, send, stack } = await behindGateways();
    a.says(about('DRST', 1));
    send('1');
    expect(b.says(about('DUNA', 1))).toEqual(['DATA 1 rc=7']);
    send('2');
    expect(a.heard()).toEqual(['DATA 2 rc=7']);
    expect(stack.view().destinations[0].state).toBe('restricted');
  });

  test('SCON and DUPU are passed up, and congestion ends when an audit does not confirm it', async () => {
    const { a, told, clock } = await behindGateways();
    const scon = about('SCON', 1, { congestionLevel: 2 });
    a.says(scon, about('SCON', 8), about('DUPU', 1, { userCause: { cause: 2, user: SI } }));
    expect(told()).toEqual(['congested 1 2', 'congested 8 1', `userUnavailable 1 ${SI} inaccessible`]);
    clock.advanceSync(30_000);
    expect(a.says(scon, about('DAVA', 1), about('DAVA', 8))).toEqual(['DAUD 1,8 rc=7']);
    expect(told()).toEqual(['congested 8 0']);
    clock.advanceSync(60_000);
    expect(told()).toEqual(['congested 1 0']);
    expect(a.says(about('DUNA', 1, { routingContext: [9] })).at(-1)).toBe('ERR invalidRoutingContext rc=9');
  });
});

describe('as a gateway', () => {
  const gateway = () =>
    node({
      ases: {
        x: { role: 'sgp', gateway: true, routingContext: 7, asps: ['a'] },
        y: { role: 'sgp', gateway: true, routingContext: 8, asps: ['b'] },
        up: { role: 'asp', asps: ['stp'] },
      },
      routes: [
        { as: 'x', dpc: 1 },
        { as: 'y', dpc: 5, si: SI },
        { as: 'up', dpc: 9 },
      ],
    });

  test('it relays between its application servers, and says when one comes and goes', async () => {
    const { connect, active, clock, delivered, stack } = await gateway();
    const a = connect('a');
    expect(a.says('ASPUP', 'ASPAC').at(-1)).toBe('DUNA 5,9 rc=7');
    const b = active('b');
    expect(a.says(data('across', { dpc: 5 }), data('ours'), data('loop', { dpc: 1 }))).toEqual(['DAVA 5 rc=7']);
    expect(b.says('ASPIA')[0]).toBe('DATA across rc=8');
    expect(a.says(data('waits', { dpc: 5 }))).toEqual([]);
    expect(b.says('ASPAC')).toContain('DATA waits rc=8');
    b.leave();
    clock.advanceSync(2000);
    expect(a.heard()).toEqual(['DUNA 5 rc=7']);
    expect(delivered.map((one) => `${one.data}`)).toEqual(['ours']);
    expect(stack.counters).toMatchObject({ relayed: 2, unroutable: 1 });
  });

  test('what cannot be delivered is answered, once a second', async () => {
    const { active, clock } = await gateway();
    const [, a] = [active('b'), active('a')];
    const lost = [data('m', { dpc: 77 }), data('m', { si: 5 }), data('m', { dpc: 5, si: 5 })];
    const answers = ['DUNA 77 rc=7', 'DUPU 2 user=5 cause=1 rc=7', 'DUPU 5 user=5 cause=1 rc=7'];
    expect(a.says(...lost, ...lost, data('m', { dpc: 0xffffffff }))).toEqual(answers);
    clock.advanceSync(1000);
    expect(a.says(...lost)).toEqual(answers);
  });

  test('DATA that would outgrow a message with its routing context is not relayed', async () => {
    const { active, stack } = await gateway();
    const [b, a] = [active('b'), active('a')];
    b.heard();
    a.says(data('m'.repeat(65_512), { dpc: 5 }));
    expect([b.heard().length, stack.counters.unroutable]).toEqual([0, 1]);
  });

  test('DUPU counts only from a peer that leads to the destination', async () => {
    const { active, told } = await gateway();
    const [stp, a] = [active('stp'), active('a'), active('b')];
    told();
    a.heard();
    stp.says(about('DUPU', 5, { userCause: { cause: 1, user: SI } }));
    expect([told(), a.heard()]).toEqual([[], []]);
  });

  test('DATA for a full queue gets SCON', async () => {
    const { active, send } = await gateway();
    active('b').leave();
    for (let i = 0; i < M3UA_LIMITS.pendingMessages; i++) send('m', { dpc: 5 });
    expect(active('a').says(data('m', { dpc: 5 }))).toEqual(['SCON 5 level=1 rc=7']);
  });

  test('it passes on what it hears from above, and answers audits', async () => {
    const { active } = await gateway();
    const [stp, a] = [active('stp'), active('a')];
    stp.says(about('DRST', 9), about('SCON', 9, { congestionLevel: 3 }), data('down', { opc: 9, dpc: 1 }));
    stp.says(about('DUPU', 9, { userCause: { cause: 1, user: 3 } }));
    expect(a.heard()).toEqual(['DRST 9 rc=7', 'SCON 9 level=3 rc=7', 'DATA down rc=7', 'DUPU 9 user=3 cause=1 rc=7']);
    expect(a.says(about('DAUD', 9), about('DAUD', 77))).toEqual(['SCON 9 level=3 rc=7', 'DRST 9 rc=7', 'DUNA 77 rc=7']);
    expect(a.says(about('DAUD', 0, {}, 3), about('DUNA', 9))).toEqual(['DAVA 1,2 rc=7', 'DUNA 5 rc=7']);
  });
});

tsharkReadsAllSent('DUNA', 'DAVA', 'DAUD', 'SCON', 'DUPU', 'DRST');
