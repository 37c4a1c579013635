import { expect, test } from '@jest/globals';
import { startNode } from '../support/node-process.js';
import { textOf, UssdPeer } from './ussd-peer.js';

test('at SIGTERM, ten open dialogs finish, an eleventh is refused, and the process exits', async () => {
  // Longer than this test may take, so that only the last dialog's end can let the node go.
  const node = await startNode({ set: ['stopTimeout=5m'] });
  try {
    const peer = await UssdPeer.active(node.port(2906));
    const questions = [];
    for (let i = 0; i < 10; i++) questions.push(await peer.dial(i % 2 ? '*125#' : '*150#'));

    node.child.kill('SIGTERM');
    await node.waitFor(/stopping/, 'stderr');
    expect(await peer.dial('*125#')).toMatchObject({ kind: 'abort', pAbortCause: 4 });

    for (const [i, question] of questions.entries()) {
      const last = await peer.reply(question, '1');
      expect([last.kind, textOf(last)]).toEqual([
        'end',
        i % 2 ? 'You said: 1' : expect.stringMatching(/^Your number is /),
      ]);
    }
    expect((await node.ended).code).toBe(0);
    await peer.closed;
  } finally {
    await node.stop('SIGKILL');
  }
});
