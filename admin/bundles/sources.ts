import { readdirSync, type Dirent } from 'node:fs';
import { join } from 'node:path';

/** Installed, built or hidden, at any depth. */
export const isIgnored = (name: string): boolean => name.startsWith('.') || name === 'node_modules' || name === 'dist';

export const isTest = (name: string): boolean => /\.test\.[cm]?[jt]s$/.test(name);

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !isIgnored(name));
  } catch {
    // It was removed meanwhile, or is not ours to read.
    return [];
  }
}

/** A project's own folders, each with the names of its files. */
export function* sourceFolders(folder: string): Generator<[folder: string, files: string[]]> {
  const entries = entriesOf(folder);
  yield [folder, entries.filter((entry) => !entry.isDirectory()).map(({ name }) => name)];
  for (const entry of entries) if (entry.isDirectory()) yield* sourceFolders(join(folder, entry.name));
}
