import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { NotFoundError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import { parseBundle } from '../../container/bundles/format.js';
import { bundleAt } from '../bundles/bundle-at.js';
import type { BundleFile } from '../bundles/shipped.js';
import type { Catalog, Library, ServiceCode } from '../descriptor/catalog.js';
import { entryName } from '../descriptor/node-schema.js';
import { loadCode } from './shipped.js';

/** A `bundle` key that starts so names a stored bundle by its digest. */
export const STORED = 'sha256:';

const keyOf = (service: string, bundle: string | undefined): string => `${service} ${bundle ?? service}`;

/**
 * Loads each service's code once, so that a file which changes, or fails to load, has no effect on a running node.
 * Two services of one bundle each get their own copy.
 */
export class BundleLibrary implements Library {
  private readonly loaded = new Map<string, Promise<ServiceCode>>();

  constructor(
    readonly catalog: Catalog,
    /** Paths are relative to it. */
    private readonly folder: string,
    private readonly storedText?: (digest: string) => Promise<string | undefined>,
  ) {}

  codeFor(service: string, bundle: string | undefined): Promise<ServiceCode> {
    const key = keyOf(service, bundle);
    if (!this.loaded.has(key)) this.loaded.set(key, this.load(service, bundle));
    return this.loaded.get(key)!;
  }

  /** Loads a bundle that is not stored yet, and gives the `bundle` key for it. */
  async offer(service: string, file: BundleFile): Promise<string> {
    const bundle = STORED + file.bundle.digest;
    const key = keyOf(service, bundle);
    const known = await this.loaded.get(key)?.catch(() => undefined);
    this.loaded.set(key, Promise.resolve(known ?? (await loadCode(file))));
    return bundle;
  }

  /** Lets go of all other code. A version that is finishing its work holds its own. */
  keepOnly(services: Iterable<{ readonly name: string; readonly bundle: string }>): void {
    const wanted = new Set([...services].map(({ name, bundle }) => keyOf(name, bundle)));
    for (const [key, code] of this.loaded) {
      if (wanted.has(key)) continue;
      this.loaded.delete(key);
      code.then(({ unload }) => unload?.()).catch(() => undefined);
    }
  }

  private async load(service: string, bundle: string | undefined): Promise<ServiceCode> {
    const name = bundle ?? service;
    const load = this.catalog.bundles.get(name);
    if (load) return load();
    if (bundle?.startsWith(STORED)) {
      const text = await this.storedText?.(bundle.slice(STORED.length));
      if (text === undefined) throw new NotFoundError('The store holds no such bundle. Deploy it again.');
      return loadCode({ bundle: parseBundle(text, 'The stored bundle'), text });
    }
    const path = resolve(this.folder, name);
    if (bundle && (!entryName.safeParse(bundle).success || existsSync(path))) return loadCode(await bundleAt(path));
    const advice = bundle === undefined ? " To use a name of your own, add 'bundle'." : '';
    throw new NotFoundError(`There is no service '${name}'. ${suggest(name, this.catalog.bundles.keys())}${advice}`);
  }
}
