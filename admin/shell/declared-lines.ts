import { TsleeError } from '../../base/errors.js';
import type { ShellOutput, ShellUsage } from '../../container/management/shell-lines.js';
import { AUDIT_LIMITS } from '../access/limits.js';
import { connect, print, table, type ApiClient, type ClientFlags } from '../cli/api-client.js';
import { EXIT, reportFailure } from '../cli/exit-codes.js';
import { firstWords } from './declared-help.js';
import { SHELL_LIMITS } from './limits.js';
import { begins, lineOf } from './words.js';

/** Refusals that one line of several may be the cause of, and after which nothing has changed. */
const OF_ONE_LINE = ['bad-request', 'config', 'state', 'not-found', 'limit'];

function forPeople({ rows = [], text }: ShellOutput): string {
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const heading = columns.map((column) => column.replace(/[A-Z]/g, '-$&').toUpperCase());
  const cells = rows.map((row) => columns.map((column) => String(row[column] ?? '-')));
  return [rows.length > 0 && table(heading, cells), text].filter(Boolean).join('\n');
}

interface Line {
  readonly text: string;
  /** Undefined if nothing takes it. */
  readonly effect: ShellUsage['effect'] | undefined;
}

function classify(usage: readonly ShellUsage[], all: readonly (readonly string[])[]): Line[] {
  const firsts = firstWords(usage);
  const commands = usage.flatMap(({ name, aliases, effect }) =>
    [name, ...aliases].map((each) => ({ start: each.split(' '), effect })),
  );
  return all.map((words) => ({
    // One character too many is enough for the node to refuse it.
    text: lineOf(words).slice(0, SHELL_LIMITS.lineChars + 1),
    // The node says what is wrong with a line that only starts well.
    effect: firsts.includes(words[0]!.toLowerCase())
      ? (commands.find(({ start }) => begins(words, start))?.effect ?? 'reads')
      : undefined,
  }));
}

/** The first lines that make one change, which its audit entry has room to hold whole. */
function together(lines: readonly Line[]): string[] {
  let room = AUDIT_LIMITS.requestChars - 100;
  const end = lines.findIndex(
    ({ text, effect }) => effect !== 'edits' || (room -= JSON.stringify(text).length + 1) < 0,
  );
  return lines.slice(0, end < 0 ? undefined : Math.max(end, 1)).map(({ text }) => text);
}

async function* send(flags: ClientFlags, client: ApiClient, all: readonly Line[]): AsyncGenerator<number | undefined> {
  let most: number = SHELL_LIMITS.linesAtOnce;
  for (let at = 0; at < all.length;) {
    const { effect, text } = all[at]!;
    const lines = together(all.slice(at, at + most));
    let code: number | undefined = effect && EXIT.ok;
    try {
      if (effect === 'reads') {
        print(flags, await client.call<ShellOutput>('GET', '/shell/output', { query: { line: text } }), forPeople);
      } else if (effect) {
        const outputs = await client.call<ShellOutput[]>('POST', '/shell/changes', { body: { lines } });
        for (const output of outputs) print(flags, output, forPeople);
        most = Math.min(most * 2, SHELL_LIMITS.linesAtOnce);
      }
    } catch (error) {
      const why = error instanceof TsleeError ? error.code : '';
      // Halving finds the line at fault, and applies those before it.
      most = Math.ceil(lines.length / 2);
      if (lines.length > 1 && OF_ONE_LINE.includes(why)) continue;
      code = reportFailure(error);
      if (why === 'bad-request') code = EXIT.usage;
    }
    at += lines.length;
    yield* lines.map(() => code);
  }
}

/** Has the node run lines that are not tslee's own. Gives each one's exit code, or undefined if nothing takes it. */
export async function* runDeclared(
  flags: ClientFlags,
  all: readonly (readonly string[])[],
): AsyncGenerator<number | undefined> {
  if (all.length === 0) return;
  let client: ApiClient;
  let usage: ShellUsage[];
  try {
    client = connect(flags);
    usage = await client.call('GET', '/shell/commands');
  } catch (error) {
    const code = reportFailure(error);
    return yield* all.map(() => code);
  }
  yield* send(flags, client, classify(usage, all));
}
