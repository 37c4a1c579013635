import { describe, expect, test } from '@jest/globals';
import type { M3uaMessage } from '../../../stacks/m3ua/codec.js';
import { M3UA_LIMITS } from '../../../stacks/m3ua/options.js';
import { node, SI, tsharkReadsAllSent } from './harness.js';

const key = (pointCode: number, more: object = {}): M3uaMessage => ({
  type: 'REG_REQ',
  routingKeys: [{ localRoutingKeyId: 1, destinationPointCode: { mask: 0, pointCode }, ...more }],
});
const dereg = (...routingContext: number[]): M3uaMessage => ({ type: 'DEREG_REQ', routingContext });
const result = (registrationStatus: number, context: number): M3uaMessage => ({
  type: 'REG_RSP',
  registrationResults: [{ localRoutingKeyId: 1, registrationStatus, routingContext: [context] }],
});

test('an ASP registers its key, uses the context that it is given, and gives it back', async () => {
  const { connect, send, clock, stack } = await node({
    ases: { x: { role: 'asp', asps: ['a'], routingKey: { dpc: 2, sis: [3], opcs: [1] } } },
    routes: [{ as: 'x', dpc: 1 }],
  });
  const sgp = connect('a');
  expect(sgp.says('ASPUP_ACK', result(5, 0))).toEqual(['ASPUP', 'REG_REQ dpc=2 si=3']);
  expect(() => send('m')).toThrow('the peer refused the routing key: permissionDenied');
  clock.advanceSync(2000);
  expect(sgp.says(result(0, 44), 'ASPAC_ACK')).toEqual(['REG_REQ dpc=2 si=3', 'ASPAC rc=44']);
  send('m');
  await stack.stop();
  expect(sgp.heard()).toEqual(['DATA m rc=44', 'ASPIA rc=44', 'DEREG_REQ rc=44', 'ASPDN', 'closed: stopped']);
});

describe('an SGP', () => {
  const registration = { pointCodes: [1, 5, 6] };
  const sgp = () =>
    node({
      asps: { a: { registration }, b: { registration }, c: { registration } },
      ases: { fixed: { role: 'sgp', routingContext: 1, asps: ['c', 'plain'] } },
      routes: [{ as: 'fixed', dpc: 6 }],
    });

  test('routes by a key for as long as an ASP holds it', async () => {
    const { connect, send, clock, stack, told } = await sgp();
    const [a, b] = [connect('a'), connect('b')];
    const wanted = key(1, { serviceIndicators: [SI], trafficMode: 'loadshare' });
    expect(a.says('ASPUP', 'ASPAC', wanted, wanted)).toEqual([
      'ASPUP_ACK',
      'ERR noConfiguredAsForAsp',
      'REG_RSP 0:2',
      'NTFY asInactive rc=2',
      'REG_RSP 12:2',
    ]);
    expect(b.says('ASPUP', wanted)[1]).toBe('REG_RSP 0:2');
    a.says({ type: 'ASPAC', routingContext: [2] });
    send('m');
    expect(() => send('m', { si: 5 })).toThrow('none of its routes');
    expect(a.says(dereg(2, 1, 9))).toEqual(['DATA m rc=2', 'DEREG_RSP 5:2,4:1,2:9']);
    expect(a.says('ASPIA', dereg(2)).at(-1)).toBe('DEREG_RSP 0:2');
    b.leave();
    clock.advanceSync(2000);
    expect(told()).toEqual(['resume 1', 'pause 1']);
    expect(stack.view()).toMatchObject({ ases: [{ name: 'fixed' }], destinations: [{ dpc: 6 }] });
  });

  test('refuses what is not allowed, and says why', async () => {
    const { connect } = await sgp();
    expect(connect('plain').says('ASPUP', key(1)).at(-1)).toBe('ERR unsupportedMessageClass');
    const [a, c] = [connect('a'), connect('c')];
    expect(a.says(key(1), 'ASPUP')[0]).toBe('ERR unexpectedMessage');
    const refused = [
      key(1, { destinationPointCode: { mask: 2, pointCode: 1 } }),
      key(1, { destinationPointCode: undefined }),
      key(3),
      key(6),
      key(1, { unknown: [{ tag: 0x020f, value: Buffer.alloc(8) }] }),
      key(1, { trafficMode: 9 }),
      key(1, { routingContext: [1] }),
    ];
    expect(a.says(...refused)).toEqual([2, 4, 5, 6, 9, 10, 11].map((status) => `REG_RSP ${status}:0`));
    expect(c.says('ASPUP', key(6), dereg(1)).slice(-2)).toEqual(['REG_RSP 0:1', 'DEREG_RSP 3:1']);
  });

  test('holds a bounded number of routes, however few keys make them', async () => {
    const { connect } = await sgp();
    const wide = (first: number, length = 64) =>
      key(5, {
        originatingPointCodes: Array.from({ length }, (_, i) => ({ mask: 0, pointCode: first + i })),
        serviceIndicators: Array.from({ length: 15 }, (_, i) => i + 1),
      });
    const results = (name: string, ...keys: M3uaMessage[]) =>
      connect(name)
        .says('ASPUP', ...keys)
        .filter((line) => line.startsWith('REG_RSP'));
    expect(results('a', wide(100), wide(200), wide(300))).toEqual(['REG_RSP 0:2', 'REG_RSP 0:3', 'REG_RSP 8:0']);
    expect(results('b', wide(100, 63), wide(200))).toEqual(['REG_RSP 6:0', 'REG_RSP 0:3']);
  });

  test('refuses a request that lists nothing', async () => {
    expect((await sgp()).connect('a').says('ASPUP', dereg())).toEqual(['ASPUP_ACK', 'ERR missingParameter']);
  });

  test('holds a bounded number of keys', async () => {
    const a = (await sgp()).connect('a');
    const from = (pointCode: number) => key(5, { originatingPointCodes: [{ mask: 0, pointCode }] });
    a.says('ASPUP', ...Array.from({ length: M3UA_LIMITS.registeredKeys }, (_, i) => from(i)));
    expect(a.says(from(999))).toEqual(['REG_RSP 8:0']);
    expect(a.says('ASPDN', 'ASPUP', from(999))).toContain('REG_RSP 0:2');
  });
});

tsharkReadsAllSent('REG_REQ', 'REG_RSP', 'DEREG_REQ', 'DEREG_RSP');
