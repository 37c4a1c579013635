import type { TestNode } from 'tslee/testing';

/** Plays a code, then screens as `CON …` or `END …` with the replies between them. */
export async function converse(node: TestNode, [code, ...steps]: readonly string[], from?: string): Promise<void> {
  const session = await node.dial(code!, { from });
  for (const [at, step] of steps.entries()) {
    if (at % 2 === 1) await session.reply(step);
    else if (step.startsWith('CON ')) session.expectQuestion(step.slice(4));
    else session.expectEnd(step.slice(4));
  }
}
