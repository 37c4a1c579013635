import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { startNode, type NodeProcess } from '../support/node-process.js';
import { decode, tcapOf, textOf, UssdPeer, type PeerSettings } from './ussd-peer.js';

let node: NodeProcess;
beforeAll(async () => void (node = await startNode()));
afterAll(() => node?.stop('SIGKILL'));

const both = { routingContext: [101], networkAppearance: 102 };

describe.each([8, 147])('subsystem %d', (ssn) => {
  test.each<[number, PeerSettings]>([
    [2905, { pointCode: 3 }],
    [2906, {}],
    [2906, { routingContext: [101] }],
    [2906, { networkAppearance: 102 }],
    [2906, both],
  ])('serves the four codes on port %d to %j', async (port, settings) => {
    const peer = await UssdPeer.active(node.port(port), { ...settings, ssn });
    expect(await peer.session('*100#', '1')).toEqual([expect.stringContaining('Balance'), 'Balance: 12.50']);
    expect(await peer.session('*101*héllo €*2#')).toEqual(['héllo €*2']);
    expect(await peer.session('*101*привет#')).toEqual(['привет']);
    expect((await peer.session('*125#', 'yes'))[1]).toContain('yes');
    expect((await peer.session('*125*+447700900002#', '@'))[1]).toContain('@');
    expect((await peer.session('*150#', '2', 'Ada'))[2]).toBe('Hello, Ada!');
    const { pointCode = 1 } = settings;
    for (const { protocolData } of peer.received.map(decode).filter(tcapOf)) {
      const sccp = { called: { pointCode, ssn }, calling: { ssn } };
      expect(protocolData).toMatchObject({ opc: 2, dpc: pointCode, ni: 2, sccp });
    }
    await peer.close();
  });
});

test('connections with the same point code and transaction ids each get their own answers', async () => {
  const peers = await Promise.all(
    Array.from({ length: 8 }, (_, i) =>
      i % 2 ? UssdPeer.active(node.port(2905), { pointCode: 3 }) : UssdPeer.active(node.port(2906), both),
    ),
  );
  const questions = await Promise.all(peers.map((peer) => peer.dial('*125#')));
  const ends = await Promise.all(peers.map((peer, i) => peer.reply(questions[i], `peer ${i}`)));
  expect(ends.map(textOf)).toEqual(peers.map((_, i) => `You said: peer ${i}`));
  await Promise.all(peers.map((peer) => peer.close()));
});

describe("a faulty connection leaves another's session alone", () => {
  /** Runs the faults while a session on the same port waits at its question. */
  async function beside(faults: (port: number) => Promise<void>): Promise<void> {
    const bystander = await UssdPeer.active(node.port(2906));
    const question = await bystander.dial('*125#');
    await faults(node.port(2906));
    expect(textOf(await bystander.reply(question, 'still here'))).toBe('You said: still here');
    expect(await bystander.session('*101*new#')).toEqual(['new']);
    expect(node.log.filter(({ level }) => level === 'error')).toEqual([]);
    await bystander.close();
  }

  test('garbage, before and after the handshake', () =>
    beside(async (port) => {
      const samples = fc.sample(fc.uint8Array({ minLength: 1, maxLength: 300, size: 'max' }), 40);
      const lengths = ['0100010100000000', '01000101ffffffff'].map((hex) => Buffer.from(hex, 'hex'));
      for (const garbage of [...samples, ...lengths, Buffer.from('GET / HTTP/1.1\r\n\r\n')]) {
        for (const peer of [await UssdPeer.connect(port), await UssdPeer.active(port)]) {
          peer.socket.write(garbage);
          await peer.close();
        }
      }
    }));

  test('a stream that ends or is reset at any byte', () =>
    beside(async (port) => {
      const model = await UssdPeer.connect(port, both);
      const stream = Buffer.concat([model.handshake(), model.begin('*125#')]);
      await model.close();
      for (let cut = 0; cut <= stream.length; cut++) {
        const [ending, resetting] = [await UssdPeer.connect(port), await UssdPeer.connect(port)];
        ending.socket.end(stream.subarray(0, cut));
        resetting.socket.write(stream.subarray(0, cut), () => resetting.socket.resetAndDestroy());
        await Promise.all([ending.closed, resetting.closed]);
      }
    }));

  test('well-framed messages that are truncated or mangled at any byte, which spare even their own connection', () =>
    beside(async (port) => {
      const peer = await UssdPeer.active(port);
      const whole = peer.begin('*125#');
      for (let at = 8; at < whole.length; at++) {
        const truncated = Buffer.from(whole.subarray(0, at));
        truncated.writeUInt32BE(at, 4);
        // The same cut, with M3UA's own parameter made to fit, so that SCCP and TCAP meet it.
        const inner = Buffer.from(truncated);
        if (at >= 12) inner.writeUInt16BE(at - 8, 10);
        const mangled = Buffer.from(whole);
        mangled[at]! ^= 0xff;
        peer.socket.write(Buffer.concat([truncated, inner, mangled]));
      }
      expect(await peer.session('*101*alive#')).toEqual(['alive']);
      await peer.close();
    }));
});

test('a message that comes a byte at a time is served', async () => {
  const peer = await UssdPeer.connect(node.port(2906));
  for (const octet of Buffer.concat([peer.handshake(), peer.begin('*101*slow#')])) {
    await new Promise((resolve) => peer.socket.write(Buffer.of(octet), () => setTimeout(resolve, 1)));
  }
  expect(textOf(tcapOf(await peer.take(tcapOf)))).toBe('slow');
  await peer.close();
});
