import type { Command } from 'commander';
import type { ServiceView } from '../api/service-routes.js';
import { apiPath, connect, print, withClientFlags, type ApiClient, type ClientFlags } from './api-client.js';
import { editOf, withServiceFlags, withTimeout, type EditFlags } from './edit-flags.js';

export interface DeployFlags extends EditFlags {
  readonly name?: string;
}

export function withDeployFlags(command: Command): Command {
  return withClientFlags(
    withServiceFlags(command).option('--name <name>', "the service's name, in place of the bundle's"),
  );
}

const versionOf = ({ name, version, digest }: ServiceView): string => `${name} ${version} (${digest?.slice(0, 12)})`;

function remarks({ name, state, draining }: ServiceView): string {
  const open = draining.reduce((sum, { entities }) => sum + entities, 0);
  const inactive = state === 'inactive' ? ` It stays inactive until 'tslee service activate ${name}'.` : '';
  return `${open > 0 ? ` Entities that finish on older versions: ${open}.` : ''}${inactive}`;
}

/** Sends a bundle's file to a node, and says how it went. */
export async function deployBundle(client: ApiClient, bundle: string, flags: DeployFlags): Promise<void> {
  const body = { bundle, name: flags.name, ...(await editOf(flags)) };
  const view = await client.call<ServiceView>('POST', '/services', { body });
  print(flags, view, () => `Deployed ${versionOf(view)} on ${client.url}.${remarks(view)}`);
}

export function addRollback(parent: Command): void {
  withClientFlags(parent.command('rollback <name>'))
    .description('take a service back to the version before')
    .option('--to <version>', 'another stored version, or the start of its digest')
    .action(async (name: string, flags: ClientFlags & { to?: string }) => {
      type Reply = ServiceView & { settingsRestored: boolean };
      const view = await connect(flags).call<Reply>('POST', apiPath`/services/${name}/rollback`, {
        body: { to: flags.to },
      });
      const restored = view.settingsRestored
        ? " It refused today's config or links, so it has those it last ran with."
        : '';
      print(flags, view, () => `Rolled back to ${versionOf(view)}.${restored}${remarks(view)}`);
    });
}

export function register(program: Command): void {
  withDeployFlags(program.command('deploy'))
    .description('install a service on a running node, or upgrade it')
    .argument('[path]', "a project's folder, which is built first, or a bundle", '.')
    .action(async (path: string, flags: DeployFlags) => {
      const client = connect(flags);
      const { text, warnings } = await (await import('../bundles/bundle-at.js')).bundleAt(path);
      for (const warning of warnings) console.error(warning);
      await deployBundle(client, text, flags);
    });

  withClientFlags(withTimeout(program.command('undeploy <name>')))
    .description('remove a service, with its settings and its stored versions')
    .action(async (name: string, flags: EditFlags) => {
      const reply = await connect(flags).call('DELETE', apiPath`/services/${name}`, {
        query: { timeout: flags.timeout },
      });
      print(flags, reply, () => `Undeployed ${name}.`);
    });

  addRollback(program);
}
