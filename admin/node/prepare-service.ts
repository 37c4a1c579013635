import { messageOf } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import type { Container } from '../../container/container.js';
import type { Service } from '../../container/services/service.js';
import type { ServiceEntry } from '../descriptor/entries.js';
import type { Problem } from '../descriptor/problem.js';

/** Wires a valid entry, installing nothing. Gives the service, or the problems that only wiring can show. */
export function prepareService(container: Container, entry: ServiceEntry): Service | Problem[] {
  const { name, priority, links, path } = entry;
  const { definition, bundle } = entry.code!;
  let service: Service;
  try {
    const version = bundle?.descriptor.version;
    service = container.services.prepare({ name, definition, priority, links, version, config: entry.config!.value });
  } catch (error) {
    return [{ path, message: messageOf(error) }];
  }
  const unknown = Object.keys(links).filter((link) => !service.links.has(link));
  if (unknown.length === 0) return service;
  service.unload();
  return unknown.map((link) => ({
    path: [...path, 'links', link],
    atKey: true,
    message: `The service has no such link. ${suggest(link, service.links.keys())}`,
  }));
}
