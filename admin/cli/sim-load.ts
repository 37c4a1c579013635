import { messageOf } from '../../base/errors.js';
import { LOAD } from '../../simulator/defaults.js';
import { runLoad, type LoadReport } from '../../simulator/load.js';
import { connectAs, EXIT_BY_ENDING } from './sim-connect.js';
import type { LoadFlags } from './sim.js';

const BAR_COLUMNS = 16;
/** Between progress lines that go to a file or a pipe. */
const LINE_INTERVAL_MS = 1000;
const CLEAR_LINE = '\r\x1b[K';

const ADVICE: Readonly<Record<string, string>> = {
  noReplyLeft: 'give one --reply for each question',
  tooManyOpen: `not dialled, since ${LOAD.maxOpen} were open`,
};

const seconds = (ms: number): string => `${(ms / 1000).toFixed(1)} s`;

function progressPrinter(): (report: LoadReport) => void {
  const { stderr } = process;
  let printedAt = 0;
  return ({ planned, started, completed, failed, elapsedMs }) => {
    const line = `${seconds(elapsedMs)}  ${completed}/${planned} completed, ${failed} failed, ${started - completed - failed} open`;
    if (stderr.isTTY) {
      const bar = '█'.repeat(Math.round((BAR_COLUMNS * (completed + failed)) / planned)).padEnd(BAR_COLUMNS, '░');
      stderr.write(CLEAR_LINE + `${bar} ${line}`.slice(0, (stderr.columns || 80) - 1));
    } else if (elapsedMs - printedAt >= LINE_INTERVAL_MS) {
      printedAt = elapsedMs;
      stderr.write(`${line}\n`);
    }
  };
}

function summary({ planned, started, completed, failed, failedByCause, elapsedMs, latencyMs }: LoadReport): string {
  const causes = Object.entries(failedByCause).sort(([, a], [, b]) => b - a);
  const latencies = Object.entries(latencyMs ?? {}).map(([name, ms]) => `${name} ${ms.toFixed(1)} ms`);
  return [
    `started    ${started}${started < planned ? ` of ${planned}` : ''} in ${seconds(elapsedMs)}`,
    `completed  ${completed} (${((completed * 1000) / Math.max(elapsedMs, 1)).toFixed(1)} a second)`,
    `failed     ${failed}`,
    ...causes.map(([cause, count]) => `  ${cause}: ${count}${ADVICE[cause] ? ` (${ADVICE[cause]})` : ''}`),
    `latency    ${latencies.join(', ') || 'none, since no session completed'}`,
  ].join('\n');
}

export async function load(flags: LoadFlags): Promise<void> {
  const { rate, count, duration, from, code = LOAD.code } = flags;
  const connection = await connectAs(flags);
  const { network, clock, lost } = connection;
  const stopping = new AbortController();
  const interrupt = (): void => {
    if (stopping.signal.aborted) network.close('interrupted');
    stopping.abort();
  };
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  lost.addEventListener('abort', () => stopping.abort());
  try {
    const report = await runLoad(network, clock, {
      code,
      replies: flags.reply ?? (code === LOAD.code ? [LOAD.reply] : []),
      rate,
      extent: count === undefined ? { durationMs: duration } : { count },
      from,
      signal: stopping.signal,
      onProgress: progressPrinter(),
    });
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
    if (lost.aborted) process.stderr.write(`${messageOf(lost.reason)}\n`);
    process.stdout.write(`${flags.json ? JSON.stringify(report) : summary(report)}\n`);
    if (report.failed > 0 || lost.aborted) process.exitCode = EXIT_BY_ENDING.failed;
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    await connection.close();
  }
}
