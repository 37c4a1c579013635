import { develop } from '../bundles/develop.js';
import { readProject } from '../bundles/project.js';
import { connect, type ClientFlags } from './api-client.js';
import { deployBundle } from './deploy-commands.js';

export async function dev(dir: string, flags: ClientFlags): Promise<void> {
  await readProject(dir);
  console.error(`Watching ${dir}. Ctrl-C ends this, and leaves the service deployed.`);
  const stop = develop(dir, ({ text }) => deployBundle(connect(flags), text, flags), console.error);
  await new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  await stop();
}
