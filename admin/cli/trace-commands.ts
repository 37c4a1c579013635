import { writeFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { Argument, type Command } from 'commander';
import { ConfigError, messageOf } from '../../base/errors.js';
import { outline } from '../decoding/outline.js';
import { textLadder } from '../tracing/text-ladder.js';
import type { DialogDetail, DialogSummary, TraceDetail, TraceSummary } from '../tracing/views.js';
import { apiPath, connect, print, table, withClientFlags, type ClientFlags } from './api-client.js';

interface Flags extends ClientFlags {
  readonly maxDialogs?: number;
  readonly duration?: string;
  readonly limit?: string;
  readonly tree?: boolean;
  readonly dialog?: string;
}

function list(traces: TraceSummary[]): string {
  if (traces.length === 0) return "No traces. Start one with 'tslee trace start subscriber NUMBER'.";
  return table(
    ['ID', 'KIND', 'VALUE', 'STATE', 'DIALOGS', 'STARTED'],
    traces.map((one) => [
      one.id,
      one.kind,
      one.value,
      one.state,
      `${one.dialogCount}/${one.maxDialogs}`,
      one.startedAt,
    ]),
  );
}

function dialogs(all: readonly DialogSummary[]): string {
  return table(
    ['DIALOG', 'AT', 'SUBSCRIBER', 'STATE', 'TITLE'],
    all.map(({ id, at, subscriber, failed, ended, title }) => [
      id,
      at,
      subscriber,
      failed ? 'failed' : (ended ?? 'open'),
      title,
    ]),
  );
}

function ladder(dialog: DialogDetail, withTrees: boolean = false): string {
  const messages = withTrees ? dialog.ladder.filter((step) => step.kind === 'message') : [];
  const trees = messages.map(({ ms, layer, tree }) =>
    outline(`${layer} at ${ms.toFixed(1)} ms`, tree as object).trimEnd(),
  );
  const note = dialog.incomplete ? ['Some steps were left out, for a limit.'] : [];
  return [textLadder(dialog.ladder), ...note, ...trees].join('\n\n');
}

async function show(id: string, dialog: string | undefined, flags: Flags): Promise<void> {
  const api = connect(flags);
  const get = (which: string): Promise<DialogDetail> => api.call('GET', apiPath`/traces/${id}/dialogs/${which}`);
  if (dialog !== undefined)
    return print(flags, await get(dialog), (one) => `${dialogs([one])}\n\n${ladder(one, flags.tree)}`);
  const trace = await api.call<TraceDetail>('GET', apiPath`/traces/${id}`, { query: { limit: flags.limit } });
  const newest = !flags.json && trace.dialogs[0] && (await get(trace.dialogs[0].id));
  print(flags, trace, () =>
    newest
      ? `${dialogs(trace.dialogs)}\n\nDialog ${newest.id}:\n${ladder(newest, flags.tree)}`
      : `Trace ${id} is ${trace.state}, and has no dialogs.`,
  );
}

async function save(id: string, file: string, flags: Flags): Promise<void> {
  const query = { dialog: flags.dialog };
  const bytes = await buffer(await connect(flags).stream('GET', apiPath`/traces/${id}/pcap`, { query }));
  await writeFile(file, bytes, { mode: 0o600 }).catch((cause: unknown) => {
    throw new ConfigError(`Cannot write '${file}' (${messageOf(cause)}). Name another file.`);
  });
  print(flags, { file, bytes: bytes.length }, () => `Saved ${bytes.length} bytes to ${file}.`);
}

export function register(program: Command): void {
  const trace = program.command('trace').description("record a running node's dialogs, and show them as ladders");
  const ofOne = (name: string, description: string): Command =>
    withClientFlags(trace.command(name)).description(description).argument('<trace>', "the trace's id");
  withClientFlags(trace.command('start'))
    .description('start a trace')
    .addArgument(new Argument('<kind>', 'what to trace').choices(['subscriber', 'service', 'adaptor']))
    .argument('<value>', 'a number, which may end in * to match a prefix; or a name')
    .option('--max-dialogs <n>', 'stop after this many dialogs (default: 200)', Number)
    .option('--duration <time>', 'stop after this long, such as 10m (default: 1h)')
    .action(async (kind: string, value: string, flags: Flags) => {
      const body = { kind, value, maxDialogs: flags.maxDialogs, duration: flags.duration };
      const started = await connect(flags).call<TraceSummary>('POST', '/traces', { body });
      print(flags, started, ({ id }) => `Started trace ${id}. See it with 'tslee trace show ${id}'.`);
    });
  withClientFlags(trace.command('list'))
    .description('list the traces')
    .action(async (flags: Flags) => print(flags, await connect(flags).call<TraceSummary[]>('GET', '/traces'), list));
  ofOne('show', "list a trace's dialogs, and draw the ladder of one")
    .argument('[dialog]', "the dialog's id (default: the newest)")
    .option('--limit <n>', 'how many dialogs to list', '20')
    .option('--tree', "also print each message's fields")
    .action(show);
  ofOne('save', 'save a trace as a capture file for Wireshark')
    .argument('<file>', 'such as trace.pcap')
    .option('--dialog <id>', 'only this dialog')
    .action(save);
  ofOne('stop', 'stop a trace, and keep what it has').action(async (id: string, flags: Flags) => {
    const stopped = await connect(flags).call<TraceSummary>('POST', apiPath`/traces/${id}/stop`);
    print(flags, stopped, ({ state }) => `Trace ${id} is ${state}.`);
  });
  ofOne('delete', 'delete a trace').action(async (id: string, flags: Flags) => {
    print(
      flags,
      await connect(flags).call<TraceSummary>('DELETE', apiPath`/traces/${id}`),
      () => `Deleted trace ${id}.`,
    );
  });
}
