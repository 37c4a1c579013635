import type { AdaptorType } from '../../container/adaptors/adaptor-type.js';
import type { Catalog } from './catalog.js';
import type { ServiceEntry } from './entries.js';
import { withDefaults } from './merge.js';
import { valueAt, type Plain } from './plain.js';
import type { Problem } from './problem.js';

export interface AllAdaptors {
  readonly types: Catalog['adaptorTypes'];
  /** Each entity as written, over what its bundle declares. */
  readonly entries: ReadonlyMap<string, Plain>;
  /** The service that declares an entity, by the entity's name. */
  readonly owners: ReadonlyMap<string, string>;
  readonly problems: readonly Problem[];
}

/** Adds the adaptor types and entities that services' bundles bring to those of the catalog and the descriptor. */
export async function withBundledAdaptors(
  written: readonly [string, Plain][],
  services: readonly ServiceEntry[],
  catalog: Catalog,
): Promise<AllAdaptors> {
  const types = new Map<string, () => Promise<AdaptorType>>(catalog.adaptorTypes);
  const entries = new Map(written);
  const owners = new Map<string, string>();
  const suppliers = new Map<string, string>();
  const problems: Problem[] = [];
  for (const { name: service, code, path } of services) {
    const refuse = (message: string): number => problems.push({ path, message });
    for (const type of code?.definition.adaptors ?? []) {
      const taken = await types.get(type.type)?.();
      if (!taken) {
        types.set(type.type, () => Promise.resolve(type));
        suppliers.set(type.type, `the service '${service}'`);
      } else if (taken !== type) {
        refuse(`Its adaptor type '${type.type}' also comes with ${suppliers.get(type.type) ?? 'tslee'}. Rename it.`);
      }
    }
    for (const [name, declared] of Object.entries(code?.bundle?.descriptor.adaptors ?? {})) {
      const type = valueAt(entries.get(name), ['type']) ?? declared.type;
      if (owners.has(name) || type !== declared.type) {
        refuse(`It brings the adaptor entity '${name}', and another has that name. Rename one of them.`);
      } else {
        entries.set(name, withDefaults(entries.get(name), declared as Plain)!);
        owners.set(name, service);
      }
    }
  }
  return { types, entries, owners, problems };
}
