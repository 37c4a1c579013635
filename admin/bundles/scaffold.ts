import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ConfigError, messageOf } from '../../base/errors.js';
import { refreshLink } from './editor-link.js';
import { templateFiles } from './template.js';

/** What a folder may hold and still count as empty. */
const HARMLESS = new Set(['.git', '.DS_Store', 'Thumbs.db']);

/** The valid name nearest to a folder's. */
export function nameFor(folder: string): string {
  const plain = folder.normalize('NFKD').replace(/\p{M}/gu, '');
  const name = plain.replace(/[^\w-]+/g, '-').replace(/^[-_]+/, '');
  return name.slice(0, 64).replace(/-+$/, '') || 'service';
}

/** Makes a project in a new or empty folder, and gives its name. */
export function createProject(dir: string): string {
  if (existsSync(dir)) {
    if (!statSync(dir).isDirectory()) throw new ConfigError(`${dir}: this is a file. Name a new or empty folder.`);
    if (readdirSync(dir).some((entry) => !HARMLESS.has(entry))) {
      throw new ConfigError(`${dir}: this folder is not empty. Name a new or empty one.`);
    }
  }
  const name = nameFor(basename(resolve(dir)));
  try {
    for (const [file, text] of Object.entries(templateFiles(name))) {
      mkdirSync(dirname(join(dir, file)), { recursive: true });
      writeFileSync(join(dir, file), text, { flag: 'wx' });
    }
  } catch (cause) {
    throw new ConfigError(`${dir}: cannot be written (${messageOf(cause)}). Name another folder.`, { cause });
  }
  refreshLink(resolve(dir));
  return name;
}
