import { suggest } from '../../base/suggest.js';
import type { AdaptorEntry, ServiceEntry } from './entries.js';
import type { Path, Plain } from './plain.js';
import type { Problem } from './problem.js';

function pathOf(wanted: string, value: Plain | undefined): Path | undefined {
  if (typeof value !== 'object' || value === null) return value === wanted ? [] : undefined;
  for (const [key, item] of Object.entries(value)) {
    const rest = pathOf(wanted, item);
    if (rest) return [Array.isArray(value) ? Number(key) : key, ...rest];
  }
  return undefined;
}

/** Finds entities that rest on, and links that are bound to, what is missing or unfit. */
export function referenceProblems(
  adaptors: readonly AdaptorEntry[],
  services: readonly ServiceEntry[],
  uppersMayWait: boolean = false,
): Problem[] {
  const problems: Problem[] = [];
  const byName = new Map(adaptors.map((entry) => [entry.name, entry]));
  for (const { type, config, path, active } of adaptors) {
    if (config?.value === undefined) continue;
    for (const wanted of type?.restsOn?.(config.value) ?? []) {
      const lower = byName.get(wanted.entity);
      const fitting = adaptors.filter((entry) => entry.typeName === wanted.type).map(({ name }) => name);
      const advice = fitting.length > 0 ? suggest(wanted.entity, fitting) : `Add one of the type ${wanted.type}.`;
      let fault: string | undefined;
      if (!lower) fault = `is not an adaptor entity. ${advice}`;
      else if (lower.type && lower.typeName !== wanted.type) fault = `is not of the type ${wanted.type}. ${advice}`;
      else if (active && !lower.active && !uppersMayWait)
        fault = 'is not active. Activate it, or set active: false here too.';
      if (fault === undefined) continue;
      const at = [...path, 'config', ...(pathOf(wanted.entity, config.input) ?? [])];
      problems.push({ path: at, message: `This entity rests on '${wanted.entity}', which ${fault}` });
    }
  }
  for (const { links, path } of services) {
    for (const [link, entity] of Object.entries(links)) {
      if (byName.has(entity)) continue;
      const message = `There is no adaptor entity '${entity}'. ${suggest(entity, byName.keys())}`;
      problems.push({ path: [...path, 'links', link], message });
    }
  }
  return problems;
}
