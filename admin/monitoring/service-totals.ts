import type { Container } from '../../container/container.js';

export interface Totals {
  events: number;
  failures: number;
  entities: number;
}

const NONE: Totals = { events: 0, failures: 0, entities: 0 };

/** Each service's figures over all its versions, so that an upgrade does not set them back. */
export class ServiceTotals {
  private readonly unloaded = new Map<string, Totals>();
  private unloadedFailures = 0;

  constructor(private readonly container: Container) {
    container.services.onUnloaded(({ name, events, failures }) => {
      const before = this.unloaded.get(name) ?? NONE;
      this.unloaded.set(name, { events: before.events + events, failures: before.failures + failures, entities: 0 });
      this.unloadedFailures += failures;
    });
    container.services.onUndeployed((name) => this.unloaded.delete(name));
  }

  /** Of every service that there has been. */
  get failures(): number {
    return this.container.services.loaded().reduce((sum, { failures }) => sum + failures, this.unloadedFailures);
  }

  byName(): Map<string, Totals> {
    const all = new Map<string, Totals>();
    for (const { name, events, failures, trees } of this.container.services.loaded()) {
      const totals = all.get(name) ?? { ...(this.unloaded.get(name) ?? NONE) };
      totals.events += events;
      totals.failures += failures;
      totals.entities += trees.size;
      all.set(name, totals);
    }
    return all;
  }
}
