import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { ConfigError } from '../../base/errors.js';
import { BUNDLE_EXTENSION } from '../../container/bundles/format.js';
import type { Built } from '../bundles/build.js';
import { develop } from '../bundles/develop.js';
import { readProject } from '../bundles/project.js';

export interface DevFlags {
  readonly data?: string;
  readonly url?: string;
  readonly token?: string;
}

/** Hands the bundle to `tslee deploy`. */
async function deploy({ bundle, text }: Built, flags: DevFlags): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'tslee-dev-'));
  const file = join(folder, bundle.descriptor.name + BUNDLE_EXTENSION);
  const bin = fileURLToPath(new URL('main.js', import.meta.url));
  const target = Object.entries(flags).map(([flag, value]) => `--${flag}=${String(value)}`);
  try {
    writeFileSync(file, text);
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [bin, 'deploy', file, ...target]);
    process.stderr.write(stderr);
    process.stdout.write(stdout);
  } catch (error) {
    // The error's own message quotes the command line, token and all.
    throw new ConfigError((error as { stderr?: string }).stderr?.trim() || "'tslee deploy' did not finish.");
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export async function dev(dir: string, flags: DevFlags): Promise<void> {
  await readProject(dir);
  console.error(`Watching ${dir}. Ctrl-C ends this, and leaves the service deployed.`);
  const stop = develop(dir, (built) => deploy(built, flags), console.error);
  await new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  await stop();
}
