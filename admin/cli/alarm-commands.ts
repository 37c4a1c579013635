import type { Command } from 'commander';
import type { AlarmView } from '../api/node-routes.js';
import { apiPath, connect, print, table, withClientFlags, type ClientFlags } from './api-client.js';

function list(alarms: AlarmView[]): string {
  if (alarms.length === 0) return 'No alarms.';
  const rows = alarms.map(({ level, source, id, since, message }) => [level, source, id, since, message]);
  return table(['LEVEL', 'SOURCE', 'ID', 'SINCE', 'MESSAGE'], rows);
}

export function register(program: Command): void {
  const alarm = program.command('alarm').description("see and clear a running node's alarms");
  withClientFlags(alarm.command('list'))
    .description('list the alarms, gravest first')
    .action(async (flags: ClientFlags) => print(flags, await connect(flags).call<AlarmView[]>('GET', '/alarms'), list));
  withClientFlags(alarm.command('clear'))
    .description('clear an alarm, or all of one source')
    .argument('<source>', 'such as adaptor:ss7')
    .argument('[id]', "the alarm's id")
    .action(async (source: string, id: string | undefined, flags: ClientFlags) => {
      const cleared = await connect(flags).call<AlarmView[]>('DELETE', apiPath`/alarms/${source}`, { query: { id } });
      print(flags, cleared, ({ length }) => `Cleared ${length} alarm${length === 1 ? '' : 's'}.`);
    });
}
