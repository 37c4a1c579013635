import type { Duration } from '../../base/duration.js';
import type { Activity } from '../activities/activity.js';
import { Attachment } from '../activities/attachment.js';
import type { NullActivities, NullActivity } from '../activities/null-activities.js';
import type { Container } from '../container.js';
import type { EventType } from '../model/event-type.js';
import { entityToken, serviceToken, type Token } from '../model/token.js';
import type { Entity } from '../routing/entity.js';
import { checkAlive } from './sbb-entity.js';

/** Activities that no protocol owns, and the node's names for activities. */
export interface Activities {
  /**
   * Starts a null activity, attached to this entity. It ends when no one is attached, unless it has a name; and in any
   * case after `idleLimit`, which is an hour unless told.
   */
  create(options?: { readonly name?: string; readonly idleLimit?: Duration }): NullActivity;
  /** The activity of that name. This does not attach the entity to it. */
  find(name: string): Activity | undefined;
  /** Names an activity of any kind until it ends. Throws `StateError` if another has the name. */
  bind(activity: Activity, name: string): void;
  unbind(name: string): void;
}

class EntityActivities implements Activities {
  private readonly all: NullActivities;

  constructor(private readonly entity: Entity) {
    this.all = entity.sbb.service.container.nullActivities;
  }

  create({ name, idleLimit = '1h' }: Parameters<Activities['create']>[0] = {}): NullActivity {
    checkAlive(this.entity, 'start an activity');
    return this.entity.attach(this.all.create(idleLimit, name)).handle as NullActivity;
  }

  find(name: string): Activity | undefined {
    const record = this.all.find(name);
    return record && (this.entity.attachmentTo(record) ?? new Attachment(record, this.entity)).handle;
  }

  bind({ attachment }: Activity, name: string): void {
    this.all.bind(attachment.record, name);
  }

  unbind(name: string): void {
    this.all.unbind(name);
  }
}

export const Activities: Token<Activities> = entityToken('Activities', (entity) => new EntityActivities(entity));

/** Fires events that services define. They are delivered later, never inside the call, and are not undone. */
export interface Events {
  /** Fires it on an activity, as an adaptor would. With none, it is only offered as an initial event. */
  fire<Payload, On extends Activity>(type: EventType<Payload, On>, event: NoInfer<Payload>, on?: NoInfer<On>): void;
  /** Starts an entity of every SBB for which it is initial, not only of the first. */
  broadcast<Payload>(type: EventType<Payload>, event: NoInfer<Payload>): void;
}

/** @internal */
export const eventsFor = ({ nullActivities }: Container): Events => ({
  fire: (type, event, on) => (on ? on.attachment.record.fire(type, event) : nullActivities.fire(type, event)),
  broadcast: (type, event) => nullActivities.broadcast(type, event),
});

export const Events: Token<Events> = serviceToken('Events', ({ container }) => eventsFor(container));
