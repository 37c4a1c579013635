import { Argument, type Command } from 'commander';
import type { AdaptorTypeView, AdaptorView } from '../api/adaptor-routes.js';
import { apiPath, connect, print, table, withClientFlags, type ClientFlags } from './api-client.js';
import { addRun } from './declared-commands.js';
import {
  details,
  editOf,
  levelOf,
  LEVELS,
  requiredEditOf,
  withConfigFlags,
  withTimeout,
  type EditFlags,
} from './edit-flags.js';
import { EXIT } from './exit-codes.js';

function list(views: AdaptorView[]): string {
  const rows = views.map(({ name, type, state, activities, peers, listening, failure }) => [
    name,
    type,
    state,
    activities,
    peers.length > 0 ? `${peers.filter(({ up }) => up).length}/${peers.length}` : '',
    failure ?? Object.values(listening).join(', '),
  ]);
  return table(['NAME', 'TYPE', 'STATE', 'ACTIVITIES', 'PEERS UP', 'DETAIL'], rows);
}

function types(views: AdaptorTypeView[]): string {
  const keys = ({ schema }: AdaptorTypeView): string => Object.keys(schema['properties'] ?? {}).join(', ');
  return table(
    ['TYPE', 'FROM', 'CONFIG KEYS'],
    views.map((view) => [view.type, view.service ?? 'tslee', keys(view)]),
  );
}

function report(flags: ClientFlags, view: AdaptorView): void {
  const { name, state, active, failure, restsOn } = view;
  const waiting = active && state === 'inactive' ? `, until ${restsOn.join(' and ')} is active` : '';
  print(
    flags,
    view,
    () => `The adaptor entity '${name}' ${state === 'failed' ? 'is not running' : `is ${state}`}${waiting}.`,
  );
  if (state !== 'failed') return;
  console.error(`${failure}\nMend that, then run 'tslee adaptor activate ${name}'.`);
  process.exitCode = EXIT.failed;
}

export function register(program: Command): void {
  const adaptor = program.command('adaptor').description("manage a running node's adaptor entities");
  const command = (usage: string, about: string): Command => withClientFlags(adaptor.command(usage).description(about));
  const act = (verb: string) => async (name: string, flags: EditFlags) => {
    const query = { timeout: flags.timeout };
    report(flags, await connect(flags).call('POST', apiPath`/adaptors/${name}/${verb}`, { query }));
  };

  command('list', 'list the entities').action(async (flags: ClientFlags) =>
    print(flags, await connect(flags).call<AdaptorView[]>('GET', '/adaptors'), list),
  );
  addRun(adaptor);
  command('show <name>', 'show an entity, its peers and its config').action(
    async (name: string, flags: ClientFlags) => {
      const view = await connect(flags).call<AdaptorView>('GET', apiPath`/adaptors/${name}`);
      const text = await details(view);
      print(flags, view, () => text);
    },
  );
  command('types', 'list the types; --json gives their schemas').action(async (flags: ClientFlags) =>
    print(flags, await connect(flags).call<AdaptorTypeView[]>('GET', '/adaptor-types'), types),
  );
  withConfigFlags(command('create <name> <type>', 'create an entity, and activate it'))
    .option('--inactive', 'do not activate it')
    .action(async (name: string, type: string, flags: EditFlags & { inactive?: boolean }) => {
      const body = { name, type, active: !flags.inactive, ...(await editOf(flags)) };
      report(flags, await connect(flags).call('POST', '/adaptors', { body }));
    });
  withTimeout(withConfigFlags(command('configure <name>', 'change its config, and restart it if it is active'))).action(
    async (name: string, flags: EditFlags) => {
      const options = { body: await requiredEditOf(flags), query: { timeout: flags.timeout } };
      report(flags, await connect(flags).call('PATCH', apiPath`/adaptors/${name}`, options));
    },
  );
  command('activate <name>', 'open it, and those that it rests on').action(act('activate'));
  command('drain <name>', 'have it refuse new activities until it is activated').action(act('drain'));
  withTimeout(command('deactivate <name>', 'close it, and those that rest on it')).action(act('deactivate'));
  withTimeout(command('remove <name>', 'close it, and remove it')).action(async (name: string, flags: EditFlags) => {
    const reply = await connect(flags).call('DELETE', apiPath`/adaptors/${name}`, {
      query: { timeout: flags.timeout },
    });
    print(flags, reply, () => `Removed the adaptor entity '${name}'.`);
  });
  command('log-level <name>', 'show or set its own log level')
    .addArgument(new Argument('[level]', "'default' is the node's").choices(LEVELS))
    .action(async (name: string, level: string | undefined, flags: ClientFlags) => {
      const body = level === undefined ? undefined : { logLevel: levelOf(level) };
      const { logLevel } = await connect(flags).call<AdaptorView>(body ? 'PATCH' : 'GET', apiPath`/adaptors/${name}`, {
        body,
      });
      print(flags, { logLevel }, () => table(['ADAPTOR', 'LEVEL'], [[name, logLevel]]));
    });
}
