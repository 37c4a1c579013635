import { InvalidArgumentError, type Command } from 'commander';

export interface DescriptorFlags {
  readonly portOffset: number;
  readonly set?: string[];
}

export interface RunFlags extends DescriptorFlags {
  readonly data: string;
}

function portOffset(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65534) throw new InvalidArgumentError('Give a number from 0 to 65534.');
  return Number(text);
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

function withDescriptorFlags(command: Command): Command {
  return command
    .option('--port-offset <n>', 'add this to every port that the node listens on', portOffset, 0)
    .option('--set <key=value>', 'override a dotted key, as in log.level=debug; can be repeated', repeated);
}

function withRunFlags(command: Command): Command {
  return withDescriptorFlags(
    command.option(
      '--data <dir>',
      "the folder for the node's store and token (or TSLEE_DATA)",
      process.env['TSLEE_DATA'] || './data',
    ),
  );
}

export function register(program: Command): void {
  withRunFlags(program.command('run'))
    .description('run the node that a descriptor describes')
    .argument('<file>', 'a YAML or JSON descriptor')
    .action(async (file: string, flags: RunFlags) => (await import('./run.js')).run(file, flags));

  withRunFlags(program.command('demo'))
    .description('run the demo node, and show a simulated handset using it')
    .action(async (flags: RunFlags) => (await import('./demo.js')).demo(flags));

  withDescriptorFlags(program.command('check'))
    .description('validate a descriptor, and print it as JSON with its defaults')
    .argument('<file>', 'a YAML or JSON descriptor')
    .action(async (file: string, flags: DescriptorFlags) => (await import('./check.js')).check(file, flags));
}
