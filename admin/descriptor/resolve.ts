import type { Catalog } from './catalog.js';
import { conformExcept, type Context } from './conform.js';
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
  readonly normalised: PlainMap;
  readonly problems: readonly Problem[];
}

export async function resolveNode(data: Plain, catalog: Catalog, context: Context): Promise<NodeDescriptor> {
  const settings = conformExcept(['adaptors', 'services'], isMap(data) ? data : {}, settingsSchema, context);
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
  for (const [name, entry] of section('adaptors')) adaptors.push(await resolveAdaptor(name, entry, catalog, context));
  for (const [name, entry] of section('services')) services.push(await resolveService(name, entry, catalog, context));

  const byName = (entries: readonly (AdaptorEntry | ServiceEntry)[]): PlainMap =>
    Object.fromEntries(entries.map(({ name, normalised }) => [name, normalised]));
  return {
    settings: settings.value ?? settingsSchema.parse({}),
    adaptors,
    services,
    normalised: { ...(settings.normalised as PlainMap), adaptors: byName(adaptors), services: byName(services) },
    problems: [
      ...own,
      ...[settings, ...adaptors, ...services].flatMap(({ problems }) => problems),
      ...referenceProblems(adaptors, services),
      ...listenerProblems(adaptors, context.portOffset),
    ],
  };
}
