import type { Command } from 'commander';
import { ConfigError, NotFoundError } from '../../base/errors.js';
import { closest, suggest } from '../../base/suggest.js';
import type { ClientFlags } from '../cli/api-client.js';
import { EXIT, reportFailure } from '../cli/exit-codes.js';
import type { ProgramMaker } from '../cli/shell-command.js';
import { connectionOptions, LEAVING, shellTree, subcommand } from './commands.js';
import { declaredHelp, declaredUsage, firstWords } from './declared-help.js';
import { runDeclared } from './declared-lines.js';

export interface Session {
  readonly flags: ClientFlags;
  readonly makeProgram: ProgramMaker;
}

const ASKS_HELP = ['help', '?', '--help', '-h'];

export const wantsHelp = (words: readonly string[]): boolean => words.at(-1) === '--help';

/** Tells the words that start tslee's own commands from those that only the node can know. */
export async function ownWords({ makeProgram }: Session): Promise<Set<string>> {
  const { commands } = await makeProgram(undefined);
  return new Set([...ASKS_HELP, ...LEAVING, ...commands.flatMap((each) => [each.name(), ...each.aliases()])]);
}

/** Says why neither tslee nor the node takes a line. */
export async function refuseUnknown({ flags, makeProgram }: Session, [first = '']: readonly string[]): Promise<number> {
  if (subcommand(await makeProgram(first), first)) {
    console.error(`'${first}' does not run in this shell. Run 'tslee ${first}' outside it.`);
    return EXIT.usage;
  }
  const own = (await shellTree(makeProgram)).commands.map((command) => command.name());
  const likely = closest(first, [...own, ...firstWords(await declaredUsage(flags))]);
  console.error(`There is no command '${first}'. ${likely ? `Did you mean '${likely}'?` : "'help' lists them."}`);
  return EXIT.usage;
}

async function runUnknown(session: Session, words: readonly string[]): Promise<number> {
  if ((await ownWords(session)).has(words[0]!)) return refuseUnknown(session, words);
  if (wantsHelp(words)) return runLine(session, ['help', ...words.slice(0, -1)]);
  for await (const code of runDeclared(session.flags, [words])) return code ?? refuseUnknown(session, words);
  return EXIT.failed;
}

async function help({ flags }: Session, root: Command, words: readonly string[]): Promise<void> {
  const declared = subcommand(root, words[0]) ? undefined : declaredHelp(await declaredUsage(flags), words);
  if (declared && words.length > 0) return void process.stdout.write(declared);
  let command = root;
  for (const word of words) {
    const names = command.commands.map((each) => each.name());
    if (names.length === 0) break;
    const next = subcommand(command, word);
    if (!next) throw new NotFoundError(`There is no command '${word}'. ${suggest(word, names)}`);
    command = next;
  }
  command.outputHelp();
  if (declared) process.stdout.write(declared);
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
    const asksHelp = ASKS_HELP.includes(first);
    const root = await shellTree(session.makeProgram, asksHelp ? undefined : first);
    if (asksHelp) await help(session, root, rest);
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
