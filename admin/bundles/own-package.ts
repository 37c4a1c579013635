import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const twoUp = fileURLToPath(new URL('../..', import.meta.url));

/** The folder of the running tslee, whether this file is in its sources or in its dist/. */
export const packageRoot = existsSync(join(twoUp, 'package.json')) ? join(twoUp, '.') : join(twoUp, '..');

export const manifest = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as {
  readonly version: string;
  readonly bin: { readonly tslee: string };
  readonly exports: Readonly<Record<string, string>>;
};
