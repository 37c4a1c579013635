import type { Timer } from '../../base/clock.js';
import { members, type Few } from '../../base/few.js';
import type { ActivityRecord } from '../activities/activity-record.js';
import type { AbandonReason } from '../activities/activity-type.js';
import { Attachment } from '../activities/attachment.js';
import type { DeployedSbb, Handler } from '../services/deployed-sbb.js';
import type { Delivery } from './delivery.js';
import type { EntityTree } from './entity-tree.js';
import type { Envelope } from './envelope.js';

/** One instance of an SBB, with its attachments. */
export class Entity {
  attachments: Few<Attachment> = undefined;
  /** The events that it holds, each with the timer that ends the hold. */
  holds: Map<Delivery, Timer> | undefined = undefined;
  removed = false;
  readonly tree: EntityTree;
  private made: object | undefined = undefined;

  constructor(
    readonly sbb: DeployedSbb,
    tree: EntityTree | undefined,
  ) {
    this.tree = tree ?? (this as Entity as EntityTree);
  }

  /** Constructed on first use, so that a constructor that throws counts as its first handler failing. */
  get instance(): object {
    return (this.made ??= this.sbb.construct(this));
  }

  attach(record: ActivityRecord): Attachment {
    return new Attachment(record, this);
  }

  attachmentTo(record: ActivityRecord): Attachment | undefined {
    // Either side may have thousands; rarely both.
    const few = this.attachments instanceof Set ? record.attachments : this.attachments;
    for (const attachment of members(few)) {
      if (attachment.record === record && attachment.entity === this) return attachment;
    }
    return undefined;
  }

  handlerFor({ type, event, record }: Envelope): Handler | undefined {
    const handler = this.sbb.handlers.get(type.name);
    if (!handler?.hears(record)) return undefined;
    if (!handler.convergence || this.tree.name === undefined) return handler;
    try {
      // An event that names another entity is that entity's, even on an activity which this one shares.
      return handler.convergenceName(event) === this.tree.name ? handler : undefined;
    } catch {
      // It throws again, and is reported, when the event is offered as initial.
      return undefined;
    }
  }

  /** Negative when this entity gets events before the other. */
  compareTo(other: Entity): number {
    return other.sbb.service.priority - this.sbb.service.priority;
  }

  remove(reason: AbandonReason): void {
    this.removed = true;
    if (this.holds) for (const delivery of this.holds.keys()) delivery.release();
    for (const attachment of members(this.attachments)) attachment.detach(reason);
  }
}
