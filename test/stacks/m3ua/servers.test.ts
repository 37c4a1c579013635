import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { UnavailableError } from '../../../base/errors.js';
import { beatAck, encodeM3ua, type M3uaMessage } from '../../../stacks/m3ua/codec.js';
import { M3UA_LIMITS } from '../../../stacks/m3ua/options.js';
import { data, node, tsharkReadsAllSent, type Layout } from './harness.js';

const one = (role: 'asp' | 'sgp', more: object = {}): Layout => ({
  ases: { x: { role, asps: ['a', 'b', 'c'], ...more } },
  routes: [{ as: 'x', dpc: 1 }],
});
const two = (role: 'asp' | 'sgp'): Layout => ({
  ases: { x: { role, routingContext: 7, asps: ['a'] }, y: { role, routingContext: 8, asps: ['a'] } },
  routes: [
    { as: 'x', dpc: 1 },
    { as: 'y', dpc: 5 },
  ],
});

describe('several application servers on one ASP', () => {
  test('as the ASP, each is activated and displaced by itself', async () => {
    const { connect, send, delivered } = await node(two('asp'));
    const sgp = connect('a');
    expect(sgp.says('ASPUP_ACK')).toEqual(['ASPUP', 'ASPAC rc=7', 'ASPAC rc=8']);
    sgp.says({ type: 'ASPAC_ACK', routingContext: [8] });
    expect(() => send('m')).toThrow("'x' is inactive (a: waiting for ASPAC_ACK)");
    sgp.says({ type: 'ASPAC_ACK', routingContext: [7] }, data('in', {}, 8));
    send('reply', { path: delivered[0].path });
    expect(sgp.says({ type: 'NTFY', status: 'alternateAspActive', routingContext: [8] })).toEqual(['DATA reply rc=8']);
    send('m');
    expect(sgp.heard()).toEqual(['DATA m rc=7']);
    expect(() => send('m', { dpc: 5 })).toThrow('another ASP has taken over');
  });

  test('as the SGP, DATA must name one that is active', async () => {
    const { connect, send, delivered } = await node(two('sgp'));
    const asp = connect('a');
    expect(asp.says('ASPUP')).toEqual(['ASPUP_ACK', 'NTFY asInactive rc=7', 'NTFY asInactive rc=8']);
    expect(asp.says({ type: 'ASPAC', routingContext: [8, 9] })).toEqual([
      'ERR invalidRoutingContext rc=9',
      'ASPAC_ACK rc=8',
      'NTFY asActive rc=8',
    ]);
    expect(asp.says(data('m'), data('m', {}, 7), data('m', {}, 8))).toEqual([
      'ERR missingParameter',
      'ERR unexpectedMessage rc=7',
    ]);
    send('reply', { path: delivered[0].path });
    expect(asp.heard()).toEqual(['DATA reply rc=8']);
  });

  test('one joins and leaves while the other carries on', async () => {
    const layout = two('asp');
    const alone = { ases: { x: layout.ases.x }, routes: layout.routes!.slice(0, 1) };
    const { active, change, send, told } = await node(alone);
    const sgp = active('a');
    await change(layout);
    expect(sgp.says({ type: 'ASPAC_ACK', routingContext: [8] })).toEqual(['ASPAC rc=8']);
    await change(alone);
    expect(sgp.says({ type: 'ASPIA_ACK', routingContext: [8] })).toEqual(['ASPIA rc=8']);
    send('m');
    await change({ ...alone, asps: { a: { started: false } } });
    expect(sgp.heard()).toEqual(['DATA m rc=7', 'ASPDN', 'closed: stopped']);
    expect(told()).toEqual(['resume 1', 'resume 5', 'pause 5', 'pause 1']);
  });
});

describe('a double exchange', () => {
  const double = { double: true, routingContext: 7, peerRoutingContext: 8 };

  test('the client begins, and traffic waits for both halves', async () => {
    const { connect, send, delivered } = await node(one('asp', double));
    const peer = connect('a');
    expect(peer.says('ASPUP_ACK', 'ASPAC_ACK')).toEqual(['ASPUP', 'ASPAC rc=7']);
    expect(() => send('m')).toThrow('waiting for ASPUP;');
    expect(peer.says('ASPUP', { type: 'ASPAC', routingContext: [8] }, data('in', {}, 7))).toEqual([
      'ASPUP_ACK',
      'NTFY asInactive rc=8',
      'ASPAC_ACK rc=8',
      'NTFY asActive rc=8',
    ]);
    send('m', { path: delivered[0].path });
    expect(peer.heard()).toEqual(['DATA m rc=8']);
  });

  test("DATA is for the server whose own context it names, though that is another's for the peer", async () => {
    const { connect, send, delivered } = await node({
      ases: {
        x: { role: 'asp', asps: ['a'], ...double },
        y: { role: 'asp', asps: ['a'], ...double, routingContext: 8, peerRoutingContext: 9 },
      },
    });
    const peer = connect('a');
    peer.says('ASPUP_ACK', 'ASPAC_ACK', 'ASPUP', 'ASPAC', data('in', {}, 8));
    send('m', { path: delivered[0].path });
    expect(peer.heard()).toEqual(['DATA m rc=9']);
  });

  test("the server sends its ASPUP after the client's", async () => {
    const { connect, stack } = await node(one('sgp', double));
    const peer = connect('a');
    expect(peer.heard()).toEqual([]);
    expect(peer.says('ASPUP')).toEqual(['ASPUP_ACK', 'NTFY asInactive rc=8', 'ASPUP']);
    expect(peer.says('ASPUP_ACK', 'ASPAC')).toEqual(['ASPAC rc=7', 'ASPAC_ACK', 'NTFY asActive rc=8']);
    expect(stack.reachable(1)).toBe(false);
    peer.says('ASPAC_ACK');
    expect(stack.reachable(1)).toBe(true);
  });
});

describe('a pending application server', () => {
  test('gives its queue, in order, to the ASP that takes over', async () => {
    const { active, connect, send, told, delivered, clock, stack } = await node(one('sgp', { gateway: true }));
    const [a, b] = [connect('a'), connect('b')];
    a.says({ type: 'ASPUP', aspIdentifier: 11 }, 'ASPAC', data('in'));
    b.says('ASPUP');
    a.leave();
    send('1');
    send('2', { path: delivered[0].path });
    clock.advanceSync(1999);
    expect(b.says('ASPAC')).toEqual([
      'NTFY asPending',
      'NTFY aspFailure asp=11',
      'ASPAC_ACK',
      'NTFY asActive',
      'DATA 1',
      'DATA 2',
    ]);
    expect(told()).toEqual(['resume 1']);
    expect(active('c').heard()).toEqual([]);
    expect(stack.counters).toMatchObject({ queued: 2, discarded: 0 });
  });

  test('has a bounded queue, which is discarded after T(r)', async () => {
    const { active, send, told, clock, stack } = await node(one('sgp'));
    active('a').leave();
    for (let i = 0; i < M3UA_LIMITS.pendingMessages; i++) send('m');
    expect(() => send('m')).toThrow("'x' is pending, and its queue is full");
    clock.advanceSync(2000);
    expect(told()).toEqual(['resume 1', 'pause 1']);
    expect(stack.counters.discarded).toBe(M3UA_LIMITS.pendingMessages);
    expect(() => send('m')).toThrow("'x' is down");
    expect(clock.timerCount).toBe(0);
  });

  test('hands its queue to another route that comes up', async () => {
    const { active, connect, send } = await node({
      ases: { x: { role: 'sgp', asps: ['a'] }, y: { role: 'asp', asps: ['b'] } },
      routes: [
        { as: 'x', dpc: 1 },
        { as: 'y', dpc: 1 },
      ],
    });
    active('a').leave();
    send('1');
    expect(connect('b').says('ASPUP_ACK', 'ASPAC_ACK')).toEqual(['ASPUP', 'ASPAC', 'DATA 1']);
  });
});

describe('sharing the load', () => {
  test('with too few ASPs active, the others are asked', async () => {
    const { active, connect } = await node(one('sgp', { minActive: 2 }));
    const [a, , c] = [active('a'), active('b'), connect('c')];
    c.says('ASPUP');
    a.leave();
    expect(c.heard()).toEqual(['NTFY insufficientAspResources']);
  });

  test('with no mode configured, the one that is asked for holds', async () => {
    const { connect } = await node(one('sgp'));
    const [a, b] = [connect('a'), connect('b')];
    a.says('ASPUP', { type: 'ASPAC', trafficMode: 'override' });
    expect(b.says('ASPUP', { type: 'ASPAC', trafficMode: 'loadshare' }).at(-1)).toBe('ERR unsupportedTrafficMode');
    b.says({ type: 'ASPUP', aspIdentifier: 12 }, { type: 'ASPAC', trafficMode: 'override' });
    expect(a.heard()).toEqual(['NTFY alternateAspActive asp=12']);
  });

  test('an ASP that names no mode is held to the one in force', async () => {
    const { connect, active, send } = await node(one('sgp'));
    const a = connect('a');
    a.says('ASPUP', { type: 'ASPAC', trafficMode: 'override' });
    const b = active('b');
    for (const sls of [0, 1]) send('m', { sls });
    expect([a.heard(), b.heard()]).toEqual([['NTFY alternateAspActive'], ['DATA m', 'DATA m']]);
  });

  test('our standby ASP steps in when our active one is lost', async () => {
    const { active } = await node(one('asp', { trafficMode: 'override' }));
    const [a, b] = [active('a'), active('b')];
    a.says({ type: 'NTFY', status: 'alternateAspActive' });
    b.leave();
    expect(a.heard()).toEqual(['ASPAC override']);
  });

  test('when an ASP is lost, only its own SLSs move', async () => {
    const { active, send } = await node(one('asp'));
    const [a, b, c] = ['a', 'b', 'c'].map(active);
    const round = () => [0, 1, 2, 3, 4, 5].forEach((sls) => send(`${sls}`, { sls }));
    round();
    expect([a.heard(), b.heard(), c.heard()].map(String)).toEqual(['DATA 0,DATA 3', 'DATA 1,DATA 4', 'DATA 2,DATA 5']);
    a.leave();
    round();
    expect([b.heard(), c.heard()].map(String)).toEqual(['DATA 0,DATA 1,DATA 4', 'DATA 2,DATA 3,DATA 5']);
  });

  test('an SLS in use is held before it moves to a newcomer, and an idle one is not', async () => {
    const { active, send, clock } = await node(one('asp'));
    const a = active('a');
    send('old', { sls: 1 });
    const b = active('b');
    for (const sls of [0, 1, 3, 1]) send(`on ${sls}`, { sls });
    expect([a.heard(), b.heard()]).toEqual([['DATA old', 'DATA on 0'], ['DATA on 3']]);
    clock.advanceSync(500);
    expect(b.heard()).toEqual(['DATA on 1', 'DATA on 1']);
  });

  test('whichever ASPs come and go, each SLS leaves in order, and all that was taken is sent or counted', async () => {
    const step = fc.tuple(fc.constantFrom('send', 'send', 'toggle', 'wait'), fc.nat(5));
    const run = async (steps: [string, number][]) => {
      const { active, send, clock, stack } = await node(one('sgp'));
      const asps = ['a', 'b', 'c'].map((name) => ({ ...active(name), on: true }));
      const latest = new Map<number, number>();
      let [taken, sent] = [0, 0];
      for (const [what, n] of [...steps, ['wait', 99] as const]) {
        const asp = asps[n % 3];
        let heard: string[] = [];
        if (what === 'wait') clock.advanceSync(n * 300);
        if (what === 'toggle') asp.on = !asp.on;
        if (what === 'toggle') heard = asp.says(asp.on ? 'ASPAC' : 'ASPIA');
        try {
          if (what === 'send') taken += (send(`${n} ${taken}`, { sls: n }), 1);
        } catch (error) {
          expect(error).toBeInstanceOf(UnavailableError);
        }
        for (const line of [...heard, ...asps.flatMap((each) => each.heard())].filter((l) => l.startsWith('DATA'))) {
          const [, sls, serial] = line.split(' ').map(Number);
          expect(serial).toBeGreaterThan(latest.get(sls) ?? -1);
          latest.set(sls, serial);
          sent++;
        }
      }
      expect(sent + stack.counters.discarded).toBe(taken);
    };
    await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 40, maxLength: 80 }), run), { seed: 1, numRuns: 60 });
  }, 30_000);
});

test('the most specific route wins, and a broader one does not stand in for it', async () => {
  const names = ['any', 'si', 'opc', 'both'];
  const { active, send } = await node({
    ases: Object.fromEntries(names.map((name) => [name, { role: 'asp', asps: [name] }])),
    routes: [{}, { si: 11 }, { opc: 9 }, { opc: 9, si: 11 }].map((key, i) => ({ as: names[i], dpc: 1, ...key })),
  });
  const peers = names.map(active);
  [{}, { si: 11 }, { opc: 9 }, { opc: 9, si: 11 }].forEach((fields, i) => send(names[i], fields));
  expect(peers.map((peer) => peer.heard())).toEqual(names.map((name) => [`DATA ${name}`]));
  peers[1].leave();
  expect(() => send('m', { si: 11 })).toThrow("'si' is down (gone)");
});

test('a BEAT is answered octet for octet, though its text is not UTF-8', async () => {
  const beat = (length: number): M3uaMessage => ({
    type: 'BEAT',
    unknown: [{ tag: 4, value: Buffer.alloc(length, 0xff) }],
  });
  expect(beatAck(encodeM3ua(beat(5)))).toEqual(encodeM3ua({ ...beat(5), type: 'BEAT_ACK' }));
  const { connect } = await node(one('sgp'));
  expect(connect('a').says(beat(22_000))).toEqual(['BEAT_ACK']);
});

tsharkReadsAllSent('ASPUP', 'ASPUP_ACK', 'ASPDN', 'ASPAC', 'ASPAC_ACK', 'ASPIA', 'ASPIA_ACK', 'NTFY', 'ERR', 'DATA');
