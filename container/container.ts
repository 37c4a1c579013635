import type { Clock } from '../base/clock.js';
import type { Log } from '../base/log.js';
import { AdaptorRegistry } from './adaptors/adaptor-registry.js';
import { defaultLimits, type ContainerLimits } from './limits.js';
import { Router } from './routing/router.js';
import { ServiceRegistry } from './services/service-registry.js';

export interface ContainerOptions {
  readonly clock: Clock;
  readonly log: Log;
  /** Added to every port that an adaptor listens on. */
  readonly portOffset?: number;
  readonly limits?: Partial<ContainerLimits>;
}

/** Hosts adaptor entities and services. To start one: create the entities, deploy the services, activate the entities. */
export class Container {
  readonly clock: Clock;
  readonly log: Log;
  readonly portOffset: number;
  readonly router: Router;
  readonly adaptors = new AdaptorRegistry(this);
  readonly services = new ServiceRegistry(this);

  constructor({ clock, log, portOffset = 0, limits }: ContainerOptions) {
    this.clock = clock;
    this.log = log;
    this.portOffset = portOffset;
    this.router = new Router(clock, log, { ...defaultLimits, ...limits });
  }

  /** What is open now. */
  census(): { activities: number; entities: number } {
    return {
      activities: this.adaptors.all().reduce((sum, entity) => sum + entity.activities.open.size, 0),
      entities: this.services.all().reduce((sum, service) => sum + service.trees.size, 0),
    };
  }

  /** Refuses new activities, lets open ones and their handlers finish until the deadline, and ends the rest. */
  async stop(deadlineMs: number): Promise<void> {
    const deadline = this.clock.now() + deadlineMs;
    const upperFirst = this.adaptors.inOrder().reverse();
    const homes = upperFirst.map((entity) => entity.activities);
    const early = upperFirst.filter(({ type }) => !type.drainsLast);
    for (const entity of early) entity.drain();
    for (const entity of early) await entity.activities.emptied.wait(deadline - this.clock.now());
    for (const entity of upperFirst) entity.drain();
    // A handler that is finishing may open another activity.
    do {
      for (const home of homes) await home.emptied.wait(deadline - this.clock.now());
      await this.router.quiet.wait(deadline - this.clock.now());
    } while (this.clock.now() < deadline && homes.some((home) => home.open.size > 0));
    const { activities } = this.census();
    if (activities > 0) this.log.warn({ activities }, 'the deadline for stopping has passed; ending what is left');
    for (const entity of upperFirst) await entity.deactivate();
    this.services.clear();
  }
}
