import { withBundledAdaptors } from './bundled.js';
import type { Catalog, Library } from './catalog.js';
import { conformExcept, type Conformed, type Context } from './conform.js';
import { resolveAdaptor, resolveService, type AdaptorEntry, type ServiceEntry } from './entries.js';
import { listenerProblems } from './listeners.js';
import { settingsSchema, type NodeSettings } from './node-schema.js';
import { isMap, valueAt, type Plain, type PlainMap } from './plain.js';
import type { Problem } from './problem.js';
import { referenceProblems } from './references.js';

/** A whole descriptor, expanded and validated. It is fit to use only if it has no problems. */
export interface NodeDescriptor {
  readonly settings: NodeSettings;
  readonly adaptors: readonly AdaptorEntry[];
  readonly services: readonly ServiceEntry[];
  /** The catalog's, and those that the services bring. */
  readonly adaptorTypes: Catalog['adaptorTypes'];
  readonly normalised: PlainMap;
  readonly problems: readonly Problem[];
}

export function resolveSettings(data: Plain, context: Context): Conformed<NodeSettings> {
  return conformExcept(['adaptors', 'services'], isMap(data) ? data : {}, settingsSchema, context);
}

export async function resolveNode(data: Plain, library: Library, context: Context): Promise<NodeDescriptor> {
  const settings = resolveSettings(data, context);
  const own: Problem[] = [];
  if (!isMap(data)) {
    const found = data === null ? 'The descriptor is empty' : 'This is not a descriptor';
    own.push({ path: [], message: `${found}. It needs keys such as 'adaptors:' and 'services:'.` });
  }
  const section = (key: string): [string, Plain][] => {
    const entries = valueAt(data, [key]) ?? {};
    if (isMap(entries)) return Object.entries(entries);
    own.push({ path: [key], message: "Expected entries by name, each as 'NAME:' with no dash before it." });
    return [];
  };
  const adaptors: AdaptorEntry[] = [];
  const services: ServiceEntry[] = [];
  for (const [name, entry] of section('services')) services.push(await resolveService(name, entry, library, context));
  const { types, entries, owners, problems } = await withBundledAdaptors(
    section('adaptors'),
    services,
    library.catalog,
  );
  for (const [name, entry] of entries) {
    adaptors.push({ ...(await resolveAdaptor(name, entry, types, context)), owner: owners.get(name) });
  }

  const byName = (entries: readonly (AdaptorEntry | ServiceEntry)[]): PlainMap =>
    Object.fromEntries(entries.map(({ name, normalised }) => [name, normalised]));
  return {
    settings: settings.value ?? settingsSchema.parse({}),
    adaptors,
    services,
    adaptorTypes: types,
    normalised: { ...(settings.normalised as PlainMap), adaptors: byName(adaptors), services: byName(services) },
    problems: [
      ...own,
      ...problems,
      ...[settings, ...adaptors, ...services].flatMap(({ problems }) => problems),
      ...referenceProblems(adaptors, services, context.uppersMayWait),
      ...listenerProblems(adaptors, context.portOffset),
    ],
  };
}
