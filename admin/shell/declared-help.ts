import { Help } from 'commander';
import { NotFoundError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import type { ShellUsage } from '../../container/management/shell-lines.js';
import { connect, type ClientFlags } from '../cli/api-client.js';

/** The commands that the node declares; none if it cannot be asked, since help needs no node. */
export async function declaredUsage(flags: ClientFlags): Promise<ShellUsage[]> {
  try {
    return await connect(flags).call('GET', '/shell/commands');
  } catch {
    return [];
  }
}

export const firstWords = (usage: readonly ShellUsage[]): string[] => [
  ...new Set(usage.map(({ name }) => name.split(' ')[0]!)),
];

function columns(rows: readonly (readonly [string, string])[]): string {
  const help = new Help();
  help.helpWidth = process.stdout.columns ?? 120;
  const width = Math.max(...rows.map(([term]) => term.length));
  return rows.map(([term, meaning]) => `${help.formatItem(term, width, meaning, help)}\n`).join('');
}

/** The help for `words`, or undefined if no declared command starts with the first. */
export function declaredHelp(usage: readonly ShellUsage[], words: readonly string[]): string | undefined {
  if (usage.length === 0) return undefined;
  if (words.length === 0) return `\nThe node also takes: ${firstWords(usage).join(', ')}. 'help WORD' lists each.\n`;
  let found = usage;
  for (const [at, word] of words.entries()) {
    const next = found.flatMap(({ name }) => name.split(' ')[at] ?? []);
    if (next.length === 0) break;
    found = found.filter(({ name }) => name.split(' ')[at] === word.toLowerCase());
    if (found.length > 0) continue;
    if (at === 0) return undefined;
    throw new NotFoundError(`There is no command '${word}'. ${suggest(word, new Set(next))}`);
  }
  if (found.length > 1) return `Commands:\n${columns(found.map(({ name, summary }) => [name, summary]))}`;
  const { name, arguments: given, summary, details } = found[0]!;
  return `Usage: ${name} ${given}\n\n${summary}\n\n${columns(details)}`;
}
