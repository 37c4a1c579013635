import { setTimeout as sleep } from 'node:timers/promises';
import { UnavailableError } from '../../base/errors.js';
import { connect, type ApiClient, type ClientFlags } from '../cli/api-client.js';
import { EXIT, reportFailure } from '../cli/exit-codes.js';
import { runInChild } from './child.js';
import { LEAVING, shellTree } from './commands.js';
import { complete } from './completion.js';
import { History, historyFile } from './history.js';
import { SHELL_LIMITS } from './limits.js';
import type { LookUp } from './live-names.js';
import { Prompt } from './prompt.js';
import type { Session } from './run-line.js';
import { fitToKeep } from './secret-lines.js';
import { wordsOf } from './words.js';

/** With no flag or variable, the search for a node could come upon another once this one has stopped. */
function checkSameNode(flags: ClientFlags, { url }: ApiClient): void {
  if (flags.data ?? flags.url ?? (process.env['TSLEE_DATA'] || process.env['TSLEE_URL'])) return;
  if (connect(flags).url !== url) throw new UnavailableError(`The node at ${url} has gone. Start the shell again.`);
}

export async function interact({ flags, makeProgram }: Session): Promise<void> {
  const client = connect(flags);
  const { name } = await client.call<{ name: string }>('GET', '/node');
  const ask = async (path: string): Promise<unknown> => connect(flags).call('GET', path);
  const lookUp: LookUp = (path) =>
    Promise.race([ask(path).catch(() => undefined), sleep(SHELL_LIMITS.lookUpMs, undefined, { ref: false })]);
  const tree = await shellTree(makeProgram);
  const history = new History(historyFile(process.env));
  console.error(`Node ${name} at ${client.url}. 'help' lists the commands, Tab completes, and Ctrl-D leaves.`);
  const prompt = new Prompt(`${name}> `, history.load(), (line) => complete(tree, line, lookUp));

  for (let line; (line = await prompt.read()) !== undefined;) {
    let code: number;
    try {
      const words = wordsOf(line);
      if (words.length === 0) continue;
      if (LEAVING.includes(words[0]!)) return prompt.close();
      checkSameNode(flags, client);
      code = await runInChild({ flags, words });
    } catch (error) {
      code = reportFailure(error);
    }
    if (code === EXIT.interrupted) {
      prompt.dropPasted();
      console.error('');
    }
    if (await fitToKeep(line, code === EXIT.ok, lookUp)) history.add(line);
  }
  console.error('');
}
