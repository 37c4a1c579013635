import { expect, test } from '@jest/globals';
import { describeWith } from '../support/needs.js';
import { dissect } from '../support/tshark.js';
import { GUEST_NEEDS, inGuest } from './sctp-guest/run.js';

describeWith([...GUEST_NEEDS, 'tshark'], "the kernel's SCTP", () => {
  const seen = inGuest('transport.js');

  test.each([
    ['ipv4', '127.0.0.1', '127.0.0.1:4000'],
    ['ipv6', '::1', '[::1]:4000'],
  ])('over %s, messages keep their streams, of which each side has what it asked for', (name, host, remote) => {
    expect(seen(name)).toEqual({
      remote,
      paths: [{ host, state: 'up' }],
      streams: [17, 3],
      texts: ['16:up', '2:down'],
      noSuchStream: expect.stringContaining('has streams 0 to 2, not 3'),
    });
  });

  test('one listener takes both families, and a client offers only the address of its route', () => {
    expect(seen('mixed families').peers).toEqual([['127.0.0.1'], ['::1']]);
  });

  test('with short timers, heartbeats find a silent peer, and the client connects again', () => {
    expect(seen('settings')).toEqual(['the peer aborted the association, or stopped answering']);
  });

  test('a refused connection, a full listener and a wrong address each say so', () => {
    expect(seen('refusals')).toEqual({
      problem: 'cannot connect to 127.0.0.1:4001: ECONNREFUSED',
      logged: ['refusing connections: the listener is full'],
      accepted: 1,
      inUse: expect.stringContaining('the port is in use'),
      notOurs: expect.stringContaining('this machine has no such address'),
    });
  });

  test('a message in parts is put together; one past the limit is dropped, and the next arrives', () => {
    expect(seen('parts')).toEqual({ which: [0, 2], logged: ['dropped a message that is too long'] });
  });

  test('a slow peer fills the queue, which refuses more and loses nothing; a wake-up reads many messages', () => {
    const { sent, wakeUps, ...rest } = seen('back-pressure');
    const full = expect.stringContaining('is full, at 4000000 bytes');
    expect(rest).toEqual({ received: sent, disorder: 0, refusal: full, stillRefused: full, afterwards: 'taken' });
    expect(wakeUps).toBeLessThan(sent / 2);
  });

  test('a peer that never reads is dropped', () => {
    expect(seen('stall')).toEqual(['the peer stopped reading']);
  });

  test('stopping sends all that is queued, and does not wait out the linger', () => {
    expect(seen('closing')).toEqual({ received: 1000, closes: ['stopped', 'the peer closed the connection'] });
  });

  test("a peer's restart ends one association and starts the next", () => {
    expect(seen('restart')).toEqual({
      closes: ['the peer restarted'],
      texts: ['1:again'],
      old: expect.stringContaining('is closed: the peer restarted'),
    });
  });

  test('a server knows a multi-homed peer by any of its addresses', () => {
    expect(seen('switchboard')).toEqual({ hosts: ['127.0.0.2', '127.0.0.3'], port: 4004 });
  });

  test('wrong calls to the addon throw, and a thread that ends frees its sockets', () => {
    const errors = [/already connected/, /not an IP/, /a Buffer/, /an SctpSocket/, /Invalid/, /Invalid/, /Bad file/];
    expect(seen('misuse')).toEqual({
      errors: errors.map((error) => expect.stringMatching(error)),
      workerHoldsPort: [true, false],
    });
  });

  test('over UDP, a client that was turned away gets in from the same port once the peer is willing', () => {
    expect(seen('udp, turned away')).toBe('hello');
  });

  test('tshark reads M3UA, by its PPID, from both the addon and the package sctp, which outlives a bad packet', () => {
    const { streams, packets } = seen('udp');
    expect(streams).toEqual([5, 6]);
    const octets = packets.map((hex: string) => Buffer.from(hex, 'hex'));
    const asked = ['sctp.data_payload_proto_id', 'sctp.data_sid', 'm3ua.message_class'];
    // With that analysis, tshark would not look into a retransmission.
    const read = dissect('sctp', octets, asked, ['sctp.tsn_analysis:FALSE']);
    expect(read.flatMap(({ faults }) => faults)).toEqual([]);
    const data = read.map(({ fields }) => Object.values(fields).flat().map(Number).join(' ')).filter(Boolean);
    expect(new Set(data)).toEqual(new Set(['3 5 3', '3 6 3']));
  });
});
