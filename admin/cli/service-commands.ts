import { Argument, type Command } from 'commander';
import type { ServiceView, UsageView, VersionView } from '../api/service-routes.js';
import { apiPath, connect, print, table, withClientFlags, type ClientFlags } from './api-client.js';
import { addRun, addStatus } from './declared-commands.js';
import { addRollback } from './deploy-commands.js';
import { details, levelOf, LEVELS, requiredEditOf, withServiceFlags, type EditFlags } from './edit-flags.js';

function list(views: ServiceView[]): string {
  const rows = views.map(({ name, version, state, priority, entities, events, failures, draining, failure }) => {
    const older = draining.map((old) => `${old.version} is finishing ${old.entities}`).join(', ');
    return [name, version, state, priority, entities, events, failures, failure ?? older];
  });
  return table(['NAME', 'VERSION', 'STATE', 'PRIORITY', 'ENTITIES', 'EVENTS', 'FAILURES', 'DETAIL'], rows);
}

function versions(views: VersionView[]): string {
  const rows = views.map((each) => [
    each.version,
    each.digest.slice(0, 12),
    each.deployedAt,
    each.current ? 'current' : '',
  ]);
  return table(['VERSION', 'DIGEST', 'DEPLOYED', ''], rows);
}

function usage({ since, counters, samples }: UsageView): string {
  if (counters.length + samples.length === 0) return 'It has counted nothing.';
  const pairs = (map: Record<string, string | number>): string =>
    Object.entries(map)
      .map(([key, value]) => `${key}=${typeof value === 'number' ? Number(value.toFixed(3)) : value}`)
      .join(' ');
  const rows = [
    ...counters.map(({ name, labels, value }) => [name, pairs(labels), value]),
    ...samples.map(({ name, labels, figures }) => [name, pairs(labels), pairs(figures)]),
  ];
  return `Since ${since}\n${table(['NAME', 'LABELS', 'VALUE'], rows)}`;
}

async function logLevel(
  name: string,
  word: string | undefined,
  flags: ClientFlags & { tracer?: string },
): Promise<void> {
  const { tracer } = flags;
  let body: object | undefined;
  if (word) body = tracer === undefined ? { logLevel: levelOf(word) } : { tracers: { [tracer]: levelOf(word) } };
  const { logLevel, tracers } = await connect(flags).call<ServiceView>(
    body ? 'PATCH' : 'GET',
    apiPath`/services/${name}`,
    { body },
  );
  const rows = [[name, logLevel], ...Object.entries(tracers).map(([path, level]) => [`${name}/${path}`, level])];
  print(flags, { logLevel, tracers }, () => table(['TRACER', 'LEVEL'], rows));
}

export function register(program: Command): void {
  const service = program.command('service').description("manage a running node's services");
  const command = (usage: string, about: string): Command => withClientFlags(service.command(usage).description(about));
  const act = (verb: string) => async (name: string, flags: ClientFlags) => {
    const view = await connect(flags).call<ServiceView>('POST', apiPath`/services/${name}/${verb}`);
    print(
      flags,
      view,
      ({ state, failure }) => `The service '${name}' ${failure ? `is not running. ${failure}` : `is ${state}.`}`,
    );
  };

  command('list', 'list the services').action(async (flags: ClientFlags) =>
    print(flags, await connect(flags).call<ServiceView[]>('GET', '/services'), list),
  );
  command('show <name>', 'show a service, its links and its config').action(
    async (name: string, flags: ClientFlags) => {
      const view = await connect(flags).call<ServiceView>('GET', apiPath`/services/${name}`);
      const text = await details(view);
      print(flags, view, () => text);
    },
  );
  command('activate <name>', 'have it take initial events').action(act('activate'));
  command('deactivate <name>', 'have it take nothing new; open work finishes').action(act('deactivate'));
  withServiceFlags(command('configure <name>', 'change its config, links or priority while it runs')).action(
    async (name: string, flags: EditFlags) => {
      const view = await connect(flags).call('PATCH', apiPath`/services/${name}`, {
        body: await requiredEditOf(flags),
      });
      print(flags, view, () => `Configured ${name}.`);
    },
  );
  command('versions <name>', 'list its stored versions').action(async (name: string, flags: ClientFlags) =>
    print(flags, await connect(flags).call<VersionView[]>('GET', apiPath`/services/${name}/versions`), versions),
  );
  addRollback(service);
  addRun(service);
  addStatus(service);
  command('log-level <name>', 'show or set its own log level')
    .addArgument(new Argument('[level]', "'default' is that of the node, or of the tracer above").choices(LEVELS))
    .option('--tracer <path>', 'set it for one tracer, such as billing/retries')
    .action(logLevel);
  command('usage <name>', 'show its counters and samples')
    .option('--reset', 'then start them again')
    .action(async (name: string, flags: ClientFlags & { reset?: boolean }) => {
      const method = flags.reset ? 'DELETE' : 'GET';
      print(flags, await connect(flags).call<UsageView>(method, apiPath`/services/${name}/usage`), usage);
    });
}
