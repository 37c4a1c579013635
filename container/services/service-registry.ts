import { ConfigError } from '../../base/errors.js';
import type { Container } from '../container.js';
import { Service, type ServiceSpec } from './service.js';

/** The deployed services, and which of them take initial events. */
export class ServiceRegistry {
  private readonly services = new Map<string, Service>();
  private readonly active = new Set<Service>();

  constructor(private readonly container: Container) {}

  all(): Service[] {
    return [...this.services.values()];
  }

  /** Wires and checks a service, and has it take initial events unless `active` is false. */
  deploy(spec: ServiceSpec, active: boolean = true): Service {
    if (this.services.has(spec.name)) throw new ConfigError(`A service named '${spec.name}' is already deployed.`);
    const service = new Service(spec, this.container);
    this.services.set(spec.name, service);
    if (active) this.active.add(service);
    this.container.router.setActive([...this.active]);
    return service;
  }

  /** Removes every entity that is left. */
  clear(): void {
    this.active.clear();
    this.container.router.setActive([]);
    for (const service of this.services.values()) for (const tree of service.trees.all()) tree.remove('stopped');
  }
}
