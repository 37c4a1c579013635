import { ConfigError } from '../../../base/errors.js';
import { suggest } from '../../../base/suggest.js';
import type { ShellHandler } from '../../../container/index.js';
import type { Ss7Config } from '../config.js';
import { Reader, sameWord, usageOf, type Command } from './command.js';
import { m3uaCommands } from './m3ua.js';
import { parameterCommands } from './parameters.js';
import { sccpCommands } from './sccp.js';
import { sctpCommands } from './sctp.js';
import { translationCommands } from './translation.js';

const commands = [...sctpCommands, ...m3uaCommands, ...sccpCommands, ...translationCommands, ...parameterCommands];
const spellings = commands.flatMap((command) =>
  [command.name, ...(command.aliases ?? [])].map((name) => ({ start: name.split(' '), command })),
);

/** The command that `words` start with, having read the rest of them. */
function read(words: readonly string[]): [Command, Reader] {
  let found = spellings;
  for (let at = 0; ; at++) {
    const word = words[at];
    const known = new Set(found.flatMap(({ command }) => command.name.split(' ')[at] ?? []));
    const before = words.slice(0, at).join(' ');
    if (word === undefined) throw new ConfigError(`After '${before}', give one of: ${[...known].join(', ')}.`);
    found = found.filter(({ start }) => sameWord(start[at]!, word));
    if (found.length === 0) throw new ConfigError(`There is no command '${before} ${word}'. ${suggest(word, known)}`);
    const { command } = found.find(({ start }) => start.length === at + 1) ?? {};
    if (!command) continue;
    const reader = new Reader(command);
    for (const each of words.slice(at + 1)) reader.take(each);
    return [command, reader];
  }
}

/** jSS7's `sctp`, `m3ua` and `sccp` commands. */
export const ss7Shell: ShellHandler<Ss7Config> = {
  usage: commands.map(usageOf),

  parse(words) {
    const [command, reader] = read(words);
    const values = reader.end();
    return {
      target: values['stackname'] as string | undefined,
      effect: command.effect,
      run(target) {
        const output = command.run(values, target);
        if (typeof output === 'string') return { text: output };
        return Array.isArray(output) ? { text: output.filter(Boolean).join('\n') } : output;
      },
    };
  },

  complete(words, configs) {
    try {
      const [command, reader] = read(words);
      const [open, keywords] = reader.next();
      if (open[0] === command.arguments['stackname']) return [...configs.keys()];
      const names = [...configs.values()].flatMap((config) => open.flatMap((each) => each.names?.(config) ?? []));
      return [...open.flatMap(({ choices = [] }) => choices), ...names, ...keywords];
    } catch (error) {
      if (error instanceof ConfigError) return [];
      throw error;
    }
  },
};
