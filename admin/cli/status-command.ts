import type { Command } from 'commander';
import type { Overview } from '../monitoring/overview.js';
import { connect, print, table, withClientFlags, type ClientFlags } from './api-client.js';

/** Rates are means of this many samples, since one second says little. */
const RECENT = 10;

const figure = (value: number): string => String(Number(value.toFixed(value < 10 ? 2 : 0)));

function load({ samples }: Overview): string[] {
  const recent = samples.slice(-RECENT);
  const last = recent.at(-1);
  if (!last) return [];
  const mean = (key: 'started' | 'errors' | 'cpu'): string =>
    figure(recent.reduce((sum, each) => sum + each[key], 0) / recent.length);
  const timed = recent.findLast(({ p50 }) => p50 !== null);
  return [
    `Activities: ${last.open} open, ${mean('started')} started a second, ${mean('errors')} errors a second`,
    ...(timed ? [`Latency: median ${figure(timed.p50!)} ms, 99th percentile ${figure(timed.p99!)} ms`] : []),
    `Process: ${mean('cpu')}% of a core, ${Math.round(last.memory / 2 ** 20)} MiB`,
  ];
}

function summary(overview: Overview): string {
  const { node, ready, startedAt, adaptors, services, alarms } = overview;
  const adaptorRows = adaptors.map(({ name, type, state, open, peers, failure }) => {
    const up = peers.length > 0 ? `${peers.filter((peer) => peer.up).length} of ${peers.length}` : undefined;
    const down = peers.filter((peer) => !peer.up).map((peer) => peer.name);
    return [name, type, state, open, up, failure ?? (down.length > 0 ? `down: ${down.join(', ')}` : undefined)];
  });
  const serviceRows = services.map(({ name, version, state, entities, rate, failing }) => {
    return [name, version, state, entities, figure(rate), failing ? 'a handler failed in the last minute' : undefined];
  });
  const alarmRows = alarms.map(({ level, source, message }) => [level, source, message]);
  return [
    [`Node ${node} is ${ready ? 'ready' : 'not ready'}. It started at ${startedAt}.`, ...load(overview)].join('\n'),
    table(['ADAPTOR', 'TYPE', 'STATE', 'OPEN', 'PEERS UP', ''], adaptorRows),
    table(['SERVICE', 'VERSION', 'STATE', 'ENTITIES', 'EVENTS/S', ''], serviceRows),
    alarms.length > 0 ? table(['ALARM', 'SOURCE', 'MESSAGE'], alarmRows) : 'No alarms.',
  ].join('\n\n');
}

export function register(program: Command): void {
  withClientFlags(program.command('status'))
    .description('sum up a running node: its load, adaptors, services and alarms')
    .action(async (flags: ClientFlags) => {
      const overview = await connect(flags).call<Overview>('GET', '/overview');
      print(flags, { ...overview, samples: overview.samples.slice(-RECENT) }, summary);
    });
}
