import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { BUNDLE_EXTENSION } from '../../container/bundles/format.js';
import { buildProject, writeBundle } from '../bundles/build.js';

export async function build(dir: string, out: string | undefined): Promise<void> {
  const { bundle, text, warnings } = await buildProject(dir);
  const { name, version } = bundle.descriptor;
  const target = out ?? join(dir, 'dist/');
  const isFolder = /[/\\]$/.test(target) || (existsSync(target) && statSync(target).isDirectory());
  const file = isFolder ? join(target, name + BUNDLE_EXTENSION) : target;
  for (const warning of warnings) console.error(warning);
  writeBundle(file, text);
  console.log(`Built ${name} ${version} (${bundle.digest.slice(0, 12)}): ${file}`);
}
