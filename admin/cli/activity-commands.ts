import type { Command } from 'commander';
import type { ActivityFilter } from '../monitoring/activity-search.js';
import type { ActivityDetail, ActivitySummary } from '../monitoring/activity-views.js';
import { apiPath, connect, print, table, withClientFlags, type ClientFlags } from './api-client.js';

interface Page {
  readonly total: number;
  readonly activities: ActivitySummary[];
}

function summaries(activities: ActivitySummary[]): string {
  const rows = activities.map((each) => {
    return [each.id, each.adaptor, each.type, each.subscriber, `${each.ageSeconds}s`, each.services.join(', ')];
  });
  return table(['ID', 'ADAPTOR', 'TYPE', 'SUBSCRIBER', 'AGE', 'SERVICES'], rows);
}

function list({ total, activities }: Page): string {
  if (activities.length === 0) return 'No open activities.';
  const more = total > activities.length ? `\nThe oldest ${activities.length} of ${total}.` : '';
  return summaries(activities) + more;
}

function show(activity: ActivityDetail): string {
  const facts = Object.entries(activity.facts).map(([name, value]) => [name, String(value)]);
  const entities = activity.entities.map((each) => {
    return [each.service, each.version, each.sbb, each.handling, each.mailbox, each.timers];
  });
  return [
    summaries([activity]),
    ...(facts.length > 0 ? [table(['FACT', 'VALUE'], facts)] : []),
    ...(entities.length > 0 ? [table(['SERVICE', 'VERSION', 'SBB', 'HANDLING', 'MAILBOX', 'TIMERS'], entities)] : []),
  ].join('\n\n');
}

export function register(program: Command): void {
  const activity = program.command('activity').description("see and end a running node's dialogs and calls");
  withClientFlags(activity.command('list'))
    .description('list open activities, oldest first')
    .option('--adaptor <name>', "only this adaptor entity's")
    .option('--service <name>', 'only those that this service is attached to')
    .option('--subscriber <digits>', 'only those of numbers that start so')
    .option('--limit <n>', 'how many to show (default: 100)')
    .action(async (flags: ClientFlags & ActivityFilter & { limit?: string }) => {
      const { adaptor, service, subscriber, limit } = flags;
      const query = { adaptor, service, subscriber, limit };
      print(flags, await connect(flags).call<Page>('GET', '/activities', { query }), list);
    });
  withClientFlags(activity.command('show'))
    .description('show an activity, and the SBB entities that are attached to it')
    .argument('<id>', "the activity's id")
    .action(async (id: string, flags: ClientFlags) => {
      print(flags, await connect(flags).call<ActivityDetail>('GET', apiPath`/activities/${id}`), show);
    });
  withClientFlags(activity.command('end'))
    .description("end an activity, the protocol's way")
    .argument('<id>', "the activity's id")
    .action(async (id: string, flags: ClientFlags) => {
      print(
        flags,
        await connect(flags).call<ActivityDetail>('DELETE', apiPath`/activities/${id}`),
        () => `Ended ${id}.`,
      );
    });
}
