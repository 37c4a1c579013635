import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { decode, encode, tcapOf, textOf, UssdPeer } from '../e2e/ussd-peer.js';
import { corpusPath } from '../support/corpus.js';
import { describeWith } from '../support/needs.js';
import { startNode } from '../support/node-process.js';
import { dissect } from '../support/tshark.js';

describeWith(['corpus', 'tshark'], "jSS7's USSD client", () => {
  test('completes its sessions with the demo node, and tshark reads all that the node sent', async () => {
    const exchange: { from: string; hex: string }[] = JSON.parse(
      readFileSync(corpusPath('jss7-ussd-exchange.json'), 'utf8'),
    );
    const client = exchange.filter(({ from }) => from === 'client').map(({ hex }) => Buffer.from(hex, 'hex'));
    const node = await startNode();
    try {
      const peer = await UssdPeer.connect(node.port(2906));
      const questions = new Map<string, any>();
      const ends = [];
      for (const bytes of client) {
        const message = decode(bytes);
        const tcap = tcapOf(message);
        // So the ids below are all that differs from what jSS7 sent.
        expect(encode(message)).toEqual(bytes);
        if (!tcap) {
          peer.socket.write(bytes);
          await peer.take(({ type }) => type === `${message.type}_ACK`);
        } else if (tcap.kind === 'begin') {
          questions.set(tcap.otid, await peer.exchange(bytes, tcap.otid));
        } else {
          const question = questions.get(tcap.otid);
          tcap.dtid = question.otid;
          tcap.components[0].invokeId = question.components[0].invokeId;
          ends.push(await peer.exchange(encode(message), tcap.otid));
        }
      }
      await peer.close();

      expect(ends.map(textOf)).toEqual(Array(6).fill('You said: 1'));
      for (const end of ends) expect(end).toMatchObject({ kind: 'end', components: [{ invokeId: 0, operation: 59 }] });
      // jSS7 sends nothing until it has been told that its application server is active.
      expect(peer.received.map(decode)).toContainEqual(expect.objectContaining({ type: 'NTFY', status: 'asActive' }));

      const read = dissect('m3ua', peer.received, ['gsm_map.ussd_string', 'm3ua.message_class']);
      expect(read.flatMap(({ faults }) => faults)).toEqual([]);
      expect(read.flatMap(({ fields }) => fields['m3ua.message_class'])).toHaveLength(peer.received.length);
      expect(read.flatMap(({ fields }) => fields['gsm_map.ussd_string']).sort()).toEqual(
        [...questions.values(), ...ends].map(textOf).sort(),
      );
    } finally {
      await node.stop('SIGKILL');
    }
  });
});
