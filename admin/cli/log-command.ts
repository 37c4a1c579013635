import { setTimeout as delay } from 'node:timers/promises';
import { Option, type Command } from 'commander';
import { LOG_RING, type LogLine } from '../monitoring/log-ring.js';
import { readableLine } from '../node/log-format.js';
import { connect, withClientFlags, type ClientFlags } from './api-client.js';

interface LogFlags extends ClientFlags {
  readonly follow?: boolean;
  readonly level?: string;
  readonly search?: string;
  readonly limit?: string;
}

const POLL_MS = 500;

function shown(line: LogLine, { json }: LogFlags): string {
  if (json) return `${JSON.stringify(line)}\n`;
  const { at, level, message, fields } = line;
  return `${at.slice(0, 10)} ${readableLine(JSON.stringify({ ...fields, time: at, level, msg: message }))}`;
}

async function showLog(flags: LogFlags): Promise<void> {
  const client = connect(flags);
  const { level, search } = flags;
  let readerGone = false;
  process.stdout.once('error', () => (readerGone = true));
  let after: number | undefined;
  for (let limit = flags.limit; !readerGone; limit = String(LOG_RING.lines)) {
    const { lines } = await client.call<{ lines: LogLine[] }>('GET', '/logs', {
      query: { level, search, after, limit },
    });
    process.stdout.write(lines.map((line) => shown(line, flags)).join(''));
    if (!flags.follow) return;
    after = lines.at(-1)?.seq ?? after;
    await delay(POLL_MS);
  }
}

export function register(program: Command): void {
  withClientFlags(program.command('log'))
    .description("show the latest lines of a running node's log")
    .option('-f, --follow', 'go on showing new lines, until Ctrl-C')
    .addOption(new Option('--level <level>', 'only this level and graver').choices(['debug', 'info', 'warn', 'error']))
    .option('--search <text>', 'only lines with this text, in any letter case')
    .option('--limit <n>', 'how many earlier lines to show (default: 200)')
    .action(showLog);
}
