import { Option, type Command } from 'commander';
import { withClientFlags, type ClientFlags } from './api-client.js';
import { repeated } from './node-commands.js';

/** Makes a fresh tree of commands: those of the module that has `first`, or else all. */
export type ProgramMaker = (first?: string) => Promise<Command>;

export interface ShellFlags extends ClientFlags {
  readonly command?: string[];
  readonly keepGoing?: boolean;
  readonly child?: boolean;
}

export function register(program: Command, makeProgram: ProgramMaker): void {
  withClientFlags(program.command('shell'))
    .description('manage a running node at a prompt, or from a script')
    .argument('[file]', 'a script, with a command on each line; - is standard input')
    .option('-c, --command <line>', 'run this line, in place of a file; can be repeated', repeated)
    .option('--keep-going', "run a script's other lines after one has failed")
    .addOption(new Option('--child').hideHelp())
    .action(async (file: string | undefined, flags: ShellFlags) =>
      (await import('../shell/shell.js')).shell(file, flags, makeProgram),
    );
}
