import { Command } from 'commander';
import { withClientFlags } from '../cli/api-client.js';
import type { ProgramMaker } from '../cli/shell-command.js';

/** The flags that find a node. The shell takes them once, for all its lines. */
export const connectionOptions = withClientFlags(new Command()).options.filter(({ long }) => long !== '--json');

export const LEAVING = ['exit', 'quit'];

const everyCommand = (command: Command): Command[] => [command, ...command.commands.flatMap(everyCommand)];

const managesNode = (command: Command): boolean =>
  command.name() !== 'shell' &&
  everyCommand(command).some(({ options }) => options.some(({ long }) => long === '--url'));

export const subcommand = (parent: Command, word: string | undefined): Command | undefined =>
  parent.commands.find((command) => [command.name(), ...command.aliases()].includes(word ?? ''));

/** A fresh tree of the commands that manage a node. With `first`, it may hold only the one of that name. */
export async function shellTree(makeProgram: ProgramMaker, first?: string): Promise<Command> {
  const root = new Command('').enablePositionalOptions().exitOverride().helpOption(false).helpCommand(false);
  for (const command of (await makeProgram(first)).commands.filter(managesNode)) root.addCommand(command);
  root.command('help [command...]').description('list the commands, or explain one');
  root.command('exit').alias('quit').description('leave, as Ctrl-D does');
  for (const command of everyCommand(root)) {
    for (const option of command.options) {
      if (connectionOptions.some(({ long }) => long === option.long)) option.hideHelp();
    }
    command.configureHelp({
      commandUsage: (of) => `${pathOf(of).join(' ')} ${of === root ? 'COMMAND …' : of.usage()}`.trim(),
    });
  }
  return root;
}

/** The words that name a command. */
export const pathOf = (command: Command): string[] =>
  command.parent ? [...pathOf(command.parent), command.name()] : [];
