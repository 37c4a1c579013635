import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { NotFoundError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import { readTextFile } from '../../base/text-file.js';
import { BUNDLE_EXTENSION, MAX_BUNDLE_BYTES, parseBundle, type Bundle } from '../../container/bundles/format.js';
import { packageRoot } from './own-package.js';

export const shippedFolder = join(packageRoot, 'dist', 'bundles');

/** A bundle, and the text that it was read from. */
export interface BundleFile {
  readonly bundle: Bundle;
  readonly text: string;
}

export async function readBundleFile(path: string): Promise<BundleFile> {
  const text = await readTextFile(path, MAX_BUNDLE_BYTES);
  return { bundle: parseBundle(text, path), text };
}

/** The names of the bundles that come with tslee. */
export function shippedBundleNames(): string[] {
  const files = existsSync(shippedFolder) ? readdirSync(shippedFolder).sort() : [];
  return files.filter((file) => file.endsWith(BUNDLE_EXTENSION)).map((file) => basename(file, BUNDLE_EXTENSION));
}

export async function readShippedBundle(name: string): Promise<BundleFile> {
  const names = shippedBundleNames();
  if (!names.includes(name)) throw new NotFoundError(`No bundle '${name}' comes with tslee. ${suggest(name, names)}`);
  return readBundleFile(join(shippedFolder, name + BUNDLE_EXTENSION));
}
