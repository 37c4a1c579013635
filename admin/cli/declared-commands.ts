import type { Command } from 'commander';
import type { z } from 'zod';
import { NotFoundError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import type { commandInfo, commandReply, serviceStatus } from '../api/schemas/commands.js';
import { apiPath, connect, print, table, withClientFlags, type ClientFlags } from './api-client.js';
import { inputOf, type InputSchema } from './command-input.js';

type CommandInfo = z.output<typeof commandInfo>;

function list(name: string, commands: CommandInfo[]): string {
  if (commands.length === 0) return `'${name}' has no commands.`;
  const keys = ({ properties = {}, required = [] }: InputSchema): string =>
    Object.keys(properties)
      .map((key) => (required.includes(key) ? `${key}=…` : `[${key}=…]`))
      .join(' ');
  const rows = commands.map((each) => [each.name, keys(each.input), each.role, each.summary]);
  return table(['COMMAND', 'TAKES', 'ROLE', 'DOES'], rows);
}

async function run(section: string, name: string, words: string[], flags: ClientFlags): Promise<void> {
  const api = connect(flags);
  const base = apiPath`/${section}/${name}/commands`;
  const commands = await api.call<CommandInfo[]>('GET', base);
  if (words.length === 0) return print(flags, commands, () => list(name, commands));

  const leads = ({ name: each }: CommandInfo): boolean => `${words.join(' ')} `.startsWith(`${each} `);
  const [command] = commands.filter(leads).sort((a, b) => b.name.length - a.name.length);
  if (!command) {
    const wanted = words.filter((word) => !word.includes('=')).join(' ');
    const names = commands.map((each) => each.name);
    throw new NotFoundError(`'${name}' has no command '${wanted}'. ${suggest(wanted, names)}`.trimEnd());
  }
  // A name of several words may have come as one argument, or as several.
  const used = words.findIndex((_, at) => words.slice(0, at + 1).join(' ').length >= command.name.length) + 1;
  const body = inputOf(words.slice(used), command.input);
  const reply = await api.call<z.output<typeof commandReply>>('POST', base + apiPath`/${command.name}`, { body });
  const { stringify } = await import('yaml');
  print(flags, reply, ({ result = 'Done.' }) => {
    const text = typeof result === 'string' ? result : stringify(result, { lineWidth: 0 });
    return text.replace(/[^\P{Cc}\n]/gu, ' ').trimEnd();
  });
}

/** Adds `run` to the `adaptor` or the `service` command. */
export function addRun(parent: Command): void {
  withClientFlags(parent.command('run <name> [words...]'))
    .usage('[options] <name> [command] [KEY=VALUE...]')
    .description('run one of its own commands, or list them')
    .action((name: string, words: string[], flags: ClientFlags) => run(`${parent.name()}s`, name, words, flags));
}

/** Adds `status` to the `service` command. */
export function addStatus(service: Command): void {
  withClientFlags(service.command('status <name>'))
    .description('show what it says of itself')
    .action(async (name: string, flags: ClientFlags) => {
      const status = await connect(flags).call<z.output<typeof serviceStatus>>(
        'GET',
        apiPath`/services/${name}/status`,
      );
      const rows = Object.entries(status.facts).map(([fact, value]) => [fact, String(value)]);
      print(flags, status, () => (rows.length > 0 ? table(['FACT', 'VALUE'], rows) : `'${name}' gives no status.`));
    });
}
