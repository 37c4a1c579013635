import { join } from 'node:path';
import type { HostModules } from '../../container/bundles/load.js';
import { manifest, packageRoot } from './own-package.js';

export const TEST_KIT = 'tslee/testing';

/** The file of each entry of the package, by the name that a service imports. */
export const ownEntries: ReadonlyMap<string, string> = new Map(
  Object.entries(manifest.exports).map(([entry, file]) => [`tslee${entry.slice(1)}`, join(packageRoot, file)]),
);

/** Libraries whose objects cross the API, so that a bundle must use the host's copy. */
export const SHARED_LIBRARIES: readonly string[] = ['zod', 'zod/v4', 'rxjs', 'rxjs/operators'];

/** What a bundle may import from the node that runs it. */
export const hostModules: HostModules = new Map(
  [...ownEntries.keys(), ...SHARED_LIBRARIES]
    .filter((name) => name !== TEST_KIT)
    .map((name) => [name, () => import(name) as Promise<object>]),
);
