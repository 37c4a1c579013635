import { expect, test } from '@jest/globals';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { startNode } from '../support/node-process.js';
import { textOf, UssdPeer } from './ussd-peer.js';

test('at SIGTERM, ten open dialogs finish, an eleventh is refused, and the process exits', async () => {
  // The demo's own web application stops with the node, so the gateway gets one that outlives it.
  const application = createServer(async (request, response) => {
    const input = new URLSearchParams(await text(request)).get('text');
    response.end(input ? `END You said: ${input}` : 'CON Well?');
  }).listen(0, '127.0.0.1');
  await once(application, 'listening');
  const url = `http://127.0.0.1:${(application.address() as AddressInfo).port}/`;
  // Longer than this test may take, so that only the last dialog's end can let the node go.
  const node = await startNode({ set: ['stopTimeout=5m', `services.ussd-gateway.config.rules.0.url=${url}`] });
  try {
    const peer = await UssdPeer.active(node.port(2906));
    const questions = [];
    for (let i = 0; i < 10; i++) questions.push(await peer.dial(i % 2 ? '*125#' : '*150#'));

    node.child.kill('SIGTERM');
    await node.waitFor(/stopping/, 'stderr');
    expect(await peer.dial('*125#')).toMatchObject({ kind: 'abort', pAbortCause: 4 });

    for (const [i, question] of questions.entries()) {
      const last = await peer.reply(question, String(i + 1));
      expect([last.kind, textOf(last)]).toEqual(['end', `You said: ${i + 1}`]);
    }
    expect((await node.ended).code).toBe(0);
    await peer.closed;
  } finally {
    await node.stop('SIGKILL');
    application.close();
  }
});
