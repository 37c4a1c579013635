import { InvalidArgumentError, type Command } from 'commander';
import { ConfigError } from '../../base/errors.js';
import { readTextFile } from '../../base/text-file.js';
import { LIMITS } from '../descriptor/limits.js';
import { isMap } from '../descriptor/plain.js';
import { DescriptorError } from '../descriptor/problem.js';
import type { Edit } from '../node/edits.js';
import type { ClientFlags } from './api-client.js';
import { repeated } from './node-commands.js';

export interface EditFlags extends ClientFlags {
  readonly set?: string[];
  readonly config?: string;
  readonly link?: Record<string, string | null>;
  readonly priority?: number;
  readonly timeout?: string;
}

function link(text: string, earlier: EditFlags['link'] = {}): EditFlags['link'] {
  const [, name, entity] = /^([^=]+)=(.*)$/.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write LINK=ENTITY, as in map=map-main.');
  return { ...earlier, [name]: entity || null };
}

function priority(text: string): number {
  if (!/^[-+]?\d{1,15}$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

export function withConfigFlags(command: Command): Command {
  return command
    .option(
      '--set <key=value>',
      'set a dotted key of its config, or with no value remove it; can be repeated',
      repeated,
    )
    .option('--config <file>', 'a YAML or JSON file that holds its whole config');
}

export function withServiceFlags(command: Command): Command {
  return withConfigFlags(command)
    .option('--link <link=entity>', 'bind a link to an adaptor entity; can be repeated', link)
    .option('--priority <n>', 'the highest is offered an initial event first', priority);
}

export function withTimeout(command: Command): Command {
  return command.option('--timeout <time>', "how long open activities may delay it (default: the node's stopTimeout)");
}

async function readConfig(file: string): Promise<Edit['config']> {
  const { parseDescriptor } = await import('../descriptor/parse.js');
  const { data, problems } = parseDescriptor(await readTextFile(file, LIMITS.fileBytes), file);
  if (problems.length > 0) throw new DescriptorError(problems);
  if (!isMap(data)) throw new ConfigError(`${file}: expected the keys of a config, each as 'KEY: VALUE'.`);
  return data;
}

export async function editOf({ set, config, link, priority }: EditFlags): Promise<Edit> {
  return { set, links: link, priority, config: config === undefined ? undefined : await readConfig(config) };
}

/** As `editOf`, for a command that has nothing else to do. */
export async function requiredEditOf(flags: EditFlags): Promise<Edit> {
  const edit = await editOf(flags);
  if (Object.values(edit).some((value) => value !== undefined)) return edit;
  throw new ConfigError('Say what to change, as with --set KEY=VALUE. Add --help for the flags.');
}

export const LEVELS = ['debug', 'info', 'warn', 'error', 'silent', 'default'];

export const levelOf = (word: string): string | null => (word === 'default' ? null : word);

/** Every field that holds something, as YAML. */
export async function details(view: object): Promise<string> {
  const filled = Object.entries(view).filter(
    ([, value]) => typeof value !== 'object' || Object.keys(value as object).length > 0,
  );
  return (await import('yaml')).stringify(Object.fromEntries(filled), { lineWidth: 0 }).trimEnd();
}
