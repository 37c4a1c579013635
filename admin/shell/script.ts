import { messageOf } from '../../base/errors.js';
import { EXIT } from '../cli/exit-codes.js';
import { LEAVING } from './commands.js';
import { runDeclared } from './declared-lines.js';
import { ownWords, refuseUnknown, runLine, wantsHelp, type Session } from './run-line.js';
import { wordsOf } from './words.js';

interface Line {
  readonly number: number;
  readonly words: readonly string[];
  /** Why it has no words. */
  readonly fault?: string;
}

function linesOf(text: string): Line[] {
  return text.split('\n').flatMap((line, index): Line[] => {
    try {
      const words = wordsOf(line);
      return words.length === 0 ? [] : [{ number: index + 1, words }];
    } catch (error) {
      return [{ number: index + 1, words: [], fault: messageOf(error) }];
    }
  });
}

/** Gives each line's exit code in turn. Neighbouring lines that the node declares go to it together. */
async function* outcomes(session: Session, lines: readonly Line[]): AsyncGenerator<[Line, number]> {
  const own = await ownWords(session);
  const isDeclared = (line: Line | undefined): boolean =>
    !!line && !line.fault && !own.has(line.words[0]!) && !wantsHelp(line.words);
  for (let at = 0; at < lines.length;) {
    let end = at;
    while (isDeclared(lines[end])) end++;
    const together = lines.slice(at, end).map(({ words }) => words);
    for await (const code of runDeclared(session.flags, together)) {
      const line = lines[at++]!;
      yield [line, code ?? (await refuseUnknown(session, line.words))];
    }
    const line = lines[at++];
    if (!line || LEAVING.includes(line.words[0]!)) return;
    if (line.fault) console.error(line.fault);
    yield [line, line.fault ? EXIT.usage : await runLine(session, line.words)];
  }
}

/** Runs each line, and gives the exit code of the first that fails. A line is not quoted, since it may hold a secret. */
export async function runScript(session: Session, name: string, text: string, keepGoing: boolean): Promise<number> {
  let failure: number | undefined;
  for await (const [{ number }, code] of outcomes(session, linesOf(text))) {
    if (code === EXIT.ok) continue;
    console.error(`${name}:${number}: this line failed${keepGoing ? '' : ', and no later line was run'}.`);
    if (!keepGoing) return code;
    failure ??= code;
  }
  return failure ?? EXIT.ok;
}
