import { describe, expect, test } from '@jest/globals';
import { ByteWriter } from '../../../base/byte-writer.js';
import { FakeClock } from '../../../base/fake-clock.js';
import { silentLog } from '../../../base/log.js';
import { decodeM3ua, encodeM3ua, type M3uaMessage } from '../../../stacks/m3ua/codec.js';
import type { PeerOptions } from '../../../stacks/m3ua/options.js';
import { M3uaStack } from '../../../stacks/m3ua/stack.js';
import type { MtpTransfer } from '../../../stacks/mtp/service.js';
import type { Acceptor } from '../../../stacks/transport/association.js';

const protocolData = { opc: 1, dpc: 2, si: 3, ni: 2, mp: 0, sls: 0, data: Buffer.of(1, 2, 3) };
const DATA = { type: 'DATA', protocolData } as const;

/** A stack with no sockets. What it sends reads like `NTFY asActive rc=101`. */
async function node(...peers: Partial<PeerOptions>[]) {
  const clock = new FakeClock();
  const acceptors: Acceptor[] = [];
  const endpoint = {
    address: 'here',
    problem: undefined,
    start: async (accept: Acceptor) => void acceptors.push(accept),
    stop: async () => undefined,
  };
  const options = peers.map((peer, i) => ({ name: `p${i}`, role: 'sgp' as const, pointCodes: [1], endpoint, ...peer }));
  const stack = new M3uaStack({ clock, log: silentLog, peers: options });
  const delivered: MtpTransfer[] = [];
  stack.bind(3, { onTransfer: (transfer) => void delivered.push(transfer) });
  await stack.start();

  function connect(index = 0) {
    const out: (ByteWriter | string)[] = [];
    const compose = () => out[out.push(new ByteWriter()) - 1] as ByteWriter;
    const close = (reason: string) => (out.push(`closed: ${reason}`), user.onClose(reason));
    const user = acceptors[index]({ remote: 'there', streams: 1, compose, send: (m) => compose().bytes(m), close });
    const heard = () => out.splice(0).map((one) => (typeof one === 'string' ? one : show(decodeM3ua(one.take()))));
    const says = (...messages: (M3uaMessage | M3uaMessage['type'] | Buffer)[]) => {
      for (const one of messages) {
        const bytes = Buffer.isBuffer(one) ? one : encodeM3ua(typeof one === 'string' ? { type: one } : (one as any));
        user.onMessage(bytes, 0, bytes.length, 0);
      }
      return heard();
    };
    return { says, heard, leave: () => user.onClose('gone') };
  }
  const send = (path?: object, sls = 0) => stack.transfer({ ...protocolData, opc: 2, dpc: 1, sls, path });
  return { clock, stack, delivered, connect, send };
}

function show(m: M3uaMessage): string {
  const na = m.networkAppearance !== undefined && `na=${m.networkAppearance}`;
  const details = [m.errorCode, m.status, m.trafficMode, m.heartbeatData?.toString()];
  return [m.type, ...details, m.routingContext && `rc=${m.routingContext}`, na].filter(Boolean).join(' ');
}

describe('as the SGP', () => {
  const demo = { routingContext: 101, networkAppearance: 102 };

  test('an ASP comes up, carries traffic and goes down', async () => {
    const { connect, clock, send, delivered, stack } = await node(demo);
    const asp = connect();
    expect(asp.says('ASPUP')).toEqual(['ASPUP_ACK', 'NTFY asInactive rc=101']);
    expect(stack.status()).toMatchObject([{ state: 'inactive', reason: 'waiting for ASPAC' }]);
    expect(asp.says({ type: 'ASPAC', trafficMode: 'loadshare', routingContext: [101] })).toEqual([
      'ASPAC_ACK loadshare rc=101',
      'NTFY asActive rc=101',
    ]);
    asp.says({ ...DATA, routingContext: [101], networkAppearance: 102, correlationId: 1 });
    expect(delivered).toMatchObject([protocolData]);
    send(delivered[0].path);
    expect(asp.heard()).toEqual(['DATA rc=101 na=102']);
    expect(asp.says({ type: 'BEAT', heartbeatData: Buffer.from('x') })).toEqual(['BEAT_ACK x']);
    expect(asp.says('ASPIA')).toEqual(['ASPIA_ACK', 'NTFY asPending rc=101']);
    clock.advanceSync(2000);
    expect(asp.says('ASPDN')).toEqual(['NTFY asInactive rc=101', 'ASPDN_ACK']);
    asp.leave();
    expect(clock.timerCount).toBe(0);
  });

  test('tools on one listener get their own replies, in their own style, and never those of one that left', async () => {
    const { connect, send, delivered } = await node(demo);
    const [a, b] = [connect(), connect()];
    a.says('ASPUP', { type: 'ASPAC', trafficMode: 'override' }, DATA);
    b.says('ASPUP', { type: 'ASPAC', trafficMode: 'override' }, { ...DATA, routingContext: [101] });
    for (const { path } of delivered) send(path);
    expect([a.heard(), b.heard()]).toEqual([['DATA'], ['DATA rc=101']]);
    a.leave();
    expect(() => send(delivered[0].path)).toThrow('no longer active');
    expect(b.heard()).toEqual([]);
  });

  test('in override mode a second ASP takes over, replies included', async () => {
    const { connect, send, delivered } = await node({ trafficMode: 'override' });
    const [a, b] = [connect(), connect()];
    a.says('ASPUP', 'ASPAC', DATA);
    expect(b.says('ASPUP')).toEqual(['ASPUP_ACK', 'NTFY asActive']);
    expect(b.says({ type: 'ASPAC', trafficMode: 'loadshare' })).toEqual(['ERR unsupportedTrafficMode']);
    expect(b.says('ASPAC')).toEqual(['ASPAC_ACK']);
    send(delivered[0].path);
    expect([a.heard(), b.heard()]).toEqual([['NTFY alternateAspActive'], ['DATA']]);
  });

  test.each([
    ['loadshare', 1],
    ['broadcast', 2],
  ] as const)('%s gives each of two ASPs %i of two messages', async (trafficMode, each) => {
    const { connect, send } = await node({ trafficMode });
    const asps = [connect(), connect()];
    for (const asp of asps) asp.says('ASPUP', 'ASPAC');
    for (const sls of [0, 1]) send(undefined, sls);
    expect(asps.map((asp) => asp.heard().length)).toEqual([each, each]);
  });

  test('each fault gets its ERR, and an ERR gets nothing', async () => {
    const { connect, delivered } = await node(demo);
    const { says } = connect();
    const hex = (text: string) => Buffer.from(text, 'hex');
    expect(says(DATA, 'ASPAC', 'ASPUP_ACK')).toEqual(Array(3).fill('ERR unexpectedMessage'));
    says('ASPUP');
    expect(says({ type: 'ASPAC', routingContext: [7] })).toEqual(['ERR invalidRoutingContext rc=7']);
    says('ASPAC');
    expect(says(hex('0200030100000008'))).toEqual(['ERR invalidVersion']);
    expect(says(hex('0100070100000008'), 'REG_REQ')).toEqual(Array(2).fill('ERR unsupportedMessageClass'));
    expect(says(hex('0100036300000008'))).toEqual(['ERR unsupportedMessageType']);
    expect(says(hex('010001010000000c02100002'))).toEqual(['ERR parameterFieldError']);
    expect(says('DATA')).toEqual(['ERR missingParameter']);
    expect(says({ ...DATA, routingContext: [7] })).toEqual(['ERR invalidRoutingContext rc=7']);
    expect(says({ ...DATA, networkAppearance: 7 })).toEqual(['ERR invalidNetworkAppearance na=7']);
    expect(says('ERR', { type: 'ERR', errorCode: 'protocolError' })).toEqual([]);
    expect(delivered).toEqual([]);
    expect(says(DATA, 'ASPUP')).toEqual(['ASPUP_ACK', 'ERR unexpectedMessage', 'NTFY asPending']);
    expect(delivered).toHaveLength(1);
  });

  test('a connection that never sends ASPUP is dropped, whatever else it sends', async () => {
    const { connect, clock } = await node({});
    const idler = connect();
    clock.advanceSync(9999);
    expect(idler.says('BEAT', 'ASPDN')).toEqual(['BEAT_ACK', 'ASPDN_ACK']);
    clock.advanceSync(1);
    expect(idler.heard()).toEqual(['closed: no ASPUP in 10000 ms']);
  });
});

describe('as the ASP', () => {
  test.each([
    [undefined, ''],
    [0, ' rc=0'],
  ])('with routing context %s, it carries traffic with no NTFY after ASPAC_ACK', async (routingContext, rc) => {
    const { connect, send, stack } = await node({ role: 'asp', routingContext });
    const reachable = stack.whenReachable(1, 1000);
    const sgp = connect();
    expect(sgp.heard()).toEqual(['ASPUP']);
    expect(sgp.says('ASPUP_ACK', { type: 'NTFY', status: 'asActive' }, 'ASPAC_ACK')).toEqual([`ASPAC${rc}`]);
    await reachable;
    send();
    await stack.stop();
    expect(sgp.heard()).toEqual([`DATA${rc}`, 'ASPDN']);
  });

  test('a late ASPUP_ACK is survived, and silence after BEAT is not', async () => {
    const { connect, clock } = await node({ role: 'asp', timers: { beat: 1000 } });
    const sgp = connect();
    clock.advanceSync(1500);
    expect(sgp.says('ASPUP_ACK', 'ASPAC_ACK')).toEqual(['ASPUP', 'ASPAC']);
    for (let i = 0; i < 5; i++) {
      clock.advanceSync(1000);
      expect(sgp.says('BEAT_ACK')).toEqual(['BEAT']);
    }
    clock.advanceSync(3000);
    expect(sgp.heard()).toEqual(['BEAT', 'BEAT', 'closed: the peer stopped answering BEAT']);
    expect(clock.timerCount).toBe(0);
  });

  test('it repeats its requests, and says why it is not active', async () => {
    const { connect, clock, stack } = await node({ role: 'asp' });
    const mute = connect();
    clock.advanceSync(10_000);
    expect(mute.heard()).toEqual([...Array(5).fill('ASPUP'), 'closed: gave up waiting for ASPUP_ACK']);
    const sgp = connect();
    sgp.says('ASPUP_ACK', { type: 'ERR', errorCode: 'invalidRoutingContext' });
    const reachable = stack.whenReachable(1, 2000);
    clock.advanceSync(2000);
    expect(sgp.heard()).toEqual(['ASPAC']);
    await expect(reachable).rejects.toThrow('waiting for ASPAC_ACK; the peer sent ERR invalidRoutingContext');
  });

  test('it stands by after a take-over, and comes back when it is needed or was taken down', async () => {
    const { connect, clock, send } = await node({ role: 'asp' });
    const sgp = connect();
    sgp.says('ASPUP_ACK', 'ASPAC_ACK', { type: 'NTFY', status: 'alternateAspActive' });
    expect(send).toThrow('another ASP has taken over');
    expect(sgp.says({ type: 'NTFY', status: 'asPending' }, 'ASPAC_ACK', 'ASPDN_ACK')).toEqual(['ASPAC']);
    clock.advanceSync(2000);
    expect(sgp.heard()).toEqual(['ASPUP']);
  });

  test('all traffic takes the peer that is up; with both down, sending fails at once', async () => {
    const { connect, send } = await node({ role: 'asp' }, { role: 'asp' });
    const sgp = connect(1);
    sgp.says('ASPUP_ACK', 'ASPAC_ACK');
    for (let sls = 0; sls < 4; sls++) send(undefined, sls);
    expect(sgp.heard()).toEqual(Array(4).fill('DATA'));
    sgp.leave();
    expect(send).toThrow("No route to point code 1: 'p0' is down (no peer has connected), 'p1' is down (gone).");
  });
});
