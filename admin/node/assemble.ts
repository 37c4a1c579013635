import { z } from 'zod';
import { ConfigError } from '../../base/errors.js';
import { closest, suggest } from '../../base/suggest.js';
import type { AdaptorType } from '../../container/adaptors/adaptor-type.js';
import type { Container } from '../../container/container.js';
import type { Catalog } from '../descriptor/catalog.js';
import type { ServiceEntry } from '../descriptor/entries.js';
import type { Problem } from '../descriptor/problem.js';
import type { NodeDescriptor } from '../descriptor/resolve.js';

const nothing = (): undefined => undefined;

/** Takes the place of a faulty entity, so that links to it are not reported as faults too. It is never activated. */
function standIn(type: string): AdaptorType {
  return { type, config: z.unknown(), create: () => ({ activate: nothing, deactivate: nothing, link: nothing }) };
}

function deploy(container: Container, entry: ServiceEntry): Problem[] {
  const { name, definition, priority, links, path } = entry;
  const config = entry.config?.value;
  if (!definition || config === undefined) return [];
  if (Object.values(links).some((entity) => !container.adaptors.find(entity))) return [];
  try {
    const known = container.services.deploy({ name, definition, priority, links, config }, entry.active).links;
    return Object.keys(links)
      .filter((link) => !known.has(link))
      .map((link) => ({
        path: [...path, 'links', link],
        atKey: true,
        message: `The service has no such link. ${suggest(link, known.keys())}`,
      }));
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    return [{ path, message: error.message }];
  }
}

/** Creates the entities and deploys the services, opening nothing. Gives the problems that only wiring can show. */
export function assemble(container: Container, descriptor: NodeDescriptor, catalog: Catalog): Problem[] {
  for (const { name, type, typeName, config } of descriptor.adaptors) {
    if (type && config?.value !== undefined) container.adaptors.create(name, type, config.value);
    else
      container.adaptors.create(name, standIn(closest(typeName ?? name, catalog.adaptorTypes.keys()) ?? 'unknown'), {});
  }
  return descriptor.services.flatMap((entry) => deploy(container, entry));
}
