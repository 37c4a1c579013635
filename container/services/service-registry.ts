import { LimitError, NotFoundError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import type { Container } from '../container.js';
import { Service, type ServiceSpec } from './service.js';

/** The deployed services: for each name its current version, and older ones that are finishing their work. */
export class ServiceRegistry {
  private readonly current = new Map<string, Service>();
  private readonly retired = new Set<Service>();
  private readonly listeners = new Set<(name: string) => void>();
  private readonly unloadListeners: ((version: Service) => void)[] = [];
  private running = false;

  constructor(private readonly container: Container) {}

  /** The current version of each. */
  all(): Service[] {
    return [...this.current.values()];
  }

  /** Every version that is loaded. */
  loaded(): Service[] {
    return [...this.current.values(), ...this.retired];
  }

  find(name: string): Service | undefined {
    return this.current.get(name);
  }

  get(name: string): Service {
    const service = this.find(name);
    if (!service) throw new NotFoundError(`There is no service '${name}'. ${suggest(name, this.current.keys())}`);
    return service;
  }

  /** Its older versions that still have entities, oldest first. */
  draining(name: string): Service[] {
    return [...this.retired].filter((service) => service.name === name);
  }

  /** Hears that no version of a service is left. Gives a function that stops it hearing. */
  onUndeployed(listener: (name: string) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Hears of each version that was replaced or undeployed, as it leaves `loaded`. */
  onUnloaded(listener: (version: Service) => void): void {
    this.unloadListeners.push(listener);
  }

  /** Wires and checks a version, changing nothing. `install` it or `unload` it. */
  prepare(spec: ServiceSpec): Service {
    const { versions } = this.container.router.limits;
    if (this.draining(spec.name).length >= versions) {
      throw new LimitError(
        `${versions} old versions of '${spec.name}' still have entities. Wait, or undeploy it first.`,
      );
    }
    return new Service(spec, this.container);
  }

  /** Makes it the current version. The one before takes nothing new, and is unloaded when its last entity has gone. */
  install(service: Service, active: boolean = true): void {
    const old = this.find(service.name);
    service.active = active;
    this.current.set(service.name, service);
    if (old) this.retire(old);
    this.refresh();
  }

  async deploy(spec: ServiceSpec, active: boolean = true): Promise<Service> {
    const service = this.prepare(spec);
    try {
      await service.setUp();
    } catch (error) {
      service.unload();
      throw error;
    }
    this.install(service, active);
    return service;
  }

  activate(name: string): void {
    this.get(name).active = true;
    this.refresh();
  }

  /** It takes no more initial events. Its entities finish their work. */
  deactivate(name: string): void {
    this.get(name).active = false;
    this.refresh();
  }

  /** `config` is already parsed by the service's schema. */
  configure(name: string, { config, priority }: { config?: unknown; priority?: number }): void {
    for (const service of [this.get(name), ...this.draining(name)]) service.priority = priority ?? service.priority;
    if (config !== undefined) this.get(name).reconfigure(config);
    this.refresh();
  }

  /** Lets the entities of all its versions finish until the deadline, and removes the rest. */
  async undeploy(name: string, deadlineMs: number): Promise<void> {
    const { clock } = this.container;
    const deadline = clock.now() + deadlineMs;
    const service = this.get(name);
    this.current.delete(name);
    this.retire(service);
    this.refresh();
    for (const version of this.draining(name)) {
      await version.emptied.wait(deadline - clock.now());
      version.removeEntities();
    }
  }

  /** Starts or stops the active services' own activities, with the container. */
  setRunning(running: boolean): void {
    this.running = running;
    this.refresh();
  }

  /** Removes every entity that is left, and unloads every version. */
  clear(): void {
    const services = this.loaded();
    this.current.clear();
    this.listeners.clear();
    this.refresh();
    for (const service of services) {
      service.removeEntities();
      service.unload();
    }
  }

  private refresh(): void {
    const services = this.all();
    this.container.router.setActive(services.filter(({ active }) => active));
    for (const entity of this.container.adaptors.all()) entity.tellOfServices();
    for (const service of services) {
      if (service.active && this.running) service.start();
      else service.stop();
    }
  }

  private retire(service: Service): void {
    service.active = false;
    this.retired.add(service);
    service.retire(() => {
      if (this.retired.delete(service)) for (const listener of this.unloadListeners) listener(service);
      service.unload();
      if (this.loaded().some(({ name }) => name === service.name)) return;
      for (const listener of this.listeners) listener(service.name);
    });
  }
}
