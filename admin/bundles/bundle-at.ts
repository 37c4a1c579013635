import { existsSync, statSync } from 'node:fs';
import { NotFoundError } from '../../base/errors.js';
import type { Built } from './build.js';
import { readBundleFile } from './shipped.js';

/** The bundle in a file, or the one built from a project's folder. */
export async function bundleAt(path: string): Promise<Built> {
  if (!existsSync(path)) throw new NotFoundError(`${path}: there is no such bundle file or project folder.`);
  if (statSync(path).isDirectory()) return (await import('./build.js')).buildProject(path);
  return { ...(await readBundleFile(path)), warnings: [] };
}
