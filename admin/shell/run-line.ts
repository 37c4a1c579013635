import type { Command } from 'commander';
import { ConfigError, NotFoundError } from '../../base/errors.js';
import { closest, suggest } from '../../base/suggest.js';
import type { ClientFlags } from '../cli/api-client.js';
import { EXIT, reportFailure } from '../cli/exit-codes.js';
import type { ProgramMaker } from '../cli/shell-command.js';
import { connectionOptions, shellTree, subcommand } from './commands.js';

export interface Session {
  readonly flags: ClientFlags;
  readonly makeProgram: ProgramMaker;
}

/** Every line whose first word is none of tslee's own ends here: the place to hand such lines to the node. */
async function runUnknown({ makeProgram }: Session, [first = '']: readonly string[]): Promise<number> {
  const known = (await shellTree(makeProgram)).commands.map((command) => command.name());
  const likely = closest(first, known);
  const hint = likely ? `Did you mean '${likely}'?` : "'help' lists them.";
  console.error(
    subcommand(await makeProgram(first), first)
      ? `'${first}' does not run in this shell. Run 'tslee ${first}' outside it.`
      : `There is no command '${first}'. ${hint}`,
  );
  return EXIT.usage;
}

function help(root: Command, words: readonly string[]): void {
  let command = root;
  for (const word of words) {
    const names = command.commands.map((each) => each.name());
    if (names.length === 0) break;
    const next = subcommand(command, word);
    if (!next) throw new NotFoundError(`There is no command '${word}'. ${suggest(word, names)}`);
    command = next;
  }
  command.outputHelp();
}

function lendFlags(flags: ClientFlags, command: Command): void {
  for (const option of connectionOptions) {
    if (command.getOptionValueSource(option.attributeName()) !== 'cli') continue;
    throw new ConfigError(`A shell stays with one node. Give ${option.long} to 'tslee shell' itself.`);
  }
  for (const [key, value] of Object.entries(flags)) command.setOptionValue(key, value);
}

/** Runs one command in this process, and gives its exit code. It never throws. */
export async function runLine(session: Session, words: readonly string[]): Promise<number> {
  const [first = '', ...rest] = words;
  try {
    const asksHelp = ['help', '?', '--help', '-h'].includes(first);
    const root = await shellTree(session.makeProgram, asksHelp ? undefined : first);
    if (asksHelp) help(root, rest);
    else if (!subcommand(root, first)) return await runUnknown(session, words);
    else
      await root
        .hook('preAction', (_, command) => lendFlags(session.flags, command))
        .parseAsync(words, { from: 'user' });
    return Number(process.exitCode ?? EXIT.ok);
  } catch (error) {
    return reportFailure(error);
  } finally {
    process.exitCode = undefined;
  }
}
