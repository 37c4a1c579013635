import { ConfigError } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import { ActivityHome } from '../activities/activity-home.js';
import type { Container } from '../container.js';
import type { Adaptor, AdaptorStatus, AdaptorType, LinkUser } from './adaptor-type.js';
import { EntityLinkUser } from './link.js';

export type AdaptorState = 'inactive' | 'active' | 'stopping';

/** A configured instance of an adaptor type. */
export class AdaptorEntity {
  state: AdaptorState = 'inactive';
  readonly log: Log;
  readonly activities: ActivityHome;
  private readonly adaptor: Adaptor;

  constructor(
    readonly name: string,
    readonly type: AdaptorType,
    /** Already parsed by the type's schema. */
    readonly config: unknown,
    container: Container,
  ) {
    this.log = container.log.child({ adaptor: name });
    this.activities = new ActivityHome(name, container.router, this.log);
    this.adaptor = type.create({
      name,
      clock: container.clock,
      log: this.log,
      startActivity: (activityType, subject, options) => this.activities.start(activityType, subject, options),
      lower: <Link>(lowerType: AdaptorType<unknown, Link>, entity: string) =>
        container.adaptors.lowerOf(this, entity, lowerType.type).link(new EntityLinkUser(undefined)) as Link,
      listenPort: (port) => (port === 0 ? 0 : port + container.portOffset),
    });
  }

  get restsOn(): readonly { entity: string; type: string }[] {
    return this.type.restsOn?.(this.config) ?? [];
  }

  checkLinkable(wantedBy: string): void {
    if (!this.adaptor.link)
      throw new ConfigError(`${wantedBy} links to '${this.name}', whose adaptor only fires events.`);
  }

  link(user: LinkUser): unknown {
    return this.adaptor.link?.(user);
  }

  status(): AdaptorStatus {
    return this.adaptor.status?.() ?? {};
  }

  async activate(): Promise<void> {
    if (this.state !== 'inactive') return;
    await this.adaptor.activate(this.config);
    this.state = 'active';
  }

  drain(): void {
    if (this.state !== 'active') return;
    this.state = 'stopping';
    this.adaptor.drain?.();
  }

  /** Ends the activities that are left, the protocol's way, and closes the adaptor. */
  async deactivate(): Promise<void> {
    if (this.state === 'inactive') return;
    try {
      this.drain();
      this.activities.abandonAll('stopped');
      await this.adaptor.deactivate();
    } catch (err) {
      this.log.error({ err }, 'the adaptor failed to close');
    }
    this.state = 'inactive';
  }
}
