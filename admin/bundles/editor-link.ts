import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { ConfigError, messageOf } from '../../base/errors.js';
import { ownEntries } from './host-modules.js';
import { manifest, packageRoot } from './own-package.js';

export const LINK_FOLDER = '.tslee';

const require = createRequire(import.meta.url);
const folderOf = (name: string): string => dirname(require.resolve(`${name}/package.json`));

function linkFiles(): Record<string, string> {
  const paths = {
    ...Object.fromEntries([...ownEntries].map(([name, file]) => [name, [file.replace(/\.js$/, '.d.ts')]])),
    zod: [join(folderOf('zod'), 'index.d.ts')],
    rxjs: [join(folderOf('rxjs'), 'dist/types/index.d.ts')],
  };
  const compilerOptions = { paths, typeRoots: [dirname(folderOf('@types/node'))], types: ['node'] };
  return {
    '.gitignore': '*\n',
    'tsconfig.json': `${JSON.stringify({ compilerOptions }, undefined, 2)}\n`,
    'bundle.schema.json': readFileSync(join(packageRoot, 'descriptors/bundle.schema.json'), 'utf8'),
    bin: join(packageRoot, manifest.bin.tslee),
  };
}

/** Tells editors and npm scripts where the running tslee is, if the project's tsconfig.json extends the link. */
export function refreshLink(root: string): void {
  const textOf = (file: string): string => (existsSync(file) ? readFileSync(file, 'utf8') : '');
  if (!textOf(join(root, 'tsconfig.json')).includes(`${LINK_FOLDER}/tsconfig.json`)) return;
  const folder = join(root, LINK_FOLDER);
  const stale = Object.entries(linkFiles()).filter(([name, text]) => textOf(join(folder, name)) !== text);
  try {
    if (stale.length > 0) mkdirSync(folder, { recursive: true });
    for (const [name, text] of stale) writeFileSync(join(folder, name), text);
  } catch (cause) {
    // A build needs the file to exist, but not to be current.
    if (existsSync(join(folder, 'tsconfig.json'))) return;
    throw new ConfigError(`${folder}: cannot be written (${messageOf(cause)}). tsconfig.json needs it.`, { cause });
  }
}
