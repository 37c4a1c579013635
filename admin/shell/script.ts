import { messageOf } from '../../base/errors.js';
import { EXIT } from '../cli/exit-codes.js';
import { LEAVING } from './commands.js';
import { runLine, type Session } from './run-line.js';
import { wordsOf } from './words.js';

/** Runs each line, and gives the exit code of the first that fails. A line is not quoted, since it may hold a secret. */
export async function runScript(session: Session, name: string, text: string, keepGoing: boolean): Promise<number> {
  const failures: number[] = [];
  for (const [index, line] of text.split('\n').entries()) {
    let code: number;
    try {
      const words = wordsOf(line);
      if (words.length === 0) continue;
      if (LEAVING.includes(words[0]!)) break;
      code = await runLine(session, words);
    } catch (error) {
      console.error(messageOf(error));
      code = EXIT.usage;
    }
    if (code === EXIT.ok) continue;
    console.error(`${name}:${index + 1}: this line failed${keepGoing ? '' : ', and no later line was run'}.`);
    if (!keepGoing) return code;
    failures.push(code);
  }
  return failures[0] ?? EXIT.ok;
}
