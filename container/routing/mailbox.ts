import { memberCount, members, withMember, withoutMember, type Few } from '../../base/few.js';
import type { Attachment } from '../activities/attachment.js';
import type { Service } from '../services/service.js';
import type { Delivery } from './delivery.js';

/** The events waiting for one entity tree, in the order they were fired. */
export class Mailbox {
  private deliveries: Few<Delivery> = undefined;
  /** How many of them have a handler. The rest wait only in case a `next` asks for them. */
  handled = 0;

  constructor(private readonly service: Service) {}

  get size(): number {
    return memberCount(this.deliveries);
  }

  add(delivery: Delivery): boolean {
    const limit = this.service.router.limits.mailbox;
    if (this.size >= limit && !this.dropOldestUnhandled()) {
      this.service.log.warn(
        { limit, event: delivery.envelope.type.name },
        'a mailbox is full, so an event was refused',
      );
      return false;
    }
    this.deliveries = withMember(this.deliveries, delivery);
    if (delivery.handler) this.handled++;
    return true;
  }

  remove(delivery: Delivery): void {
    this.deliveries = withoutMember(this.deliveries, delivery);
    if (delivery.handler) this.handled--;
  }

  all(): Delivery[] {
    return [...members(this.deliveries)];
  }

  of(attachment: Attachment): Delivery[] {
    return this.deliveries ? this.all().filter((delivery) => delivery.attachment === attachment) : [];
  }

  /** The first whose turn has come. One that waits for its turn holds up only later events of its own activity. */
  firstDue(): Delivery | undefined {
    let blocked: Set<Attachment> | undefined;
    for (const delivery of members(this.deliveries)) {
      if (!delivery.offered) (blocked ??= new Set()).add(delivery.attachment);
      else if (!blocked?.has(delivery.attachment)) return delivery;
    }
    return undefined;
  }

  private dropOldestUnhandled(): boolean {
    if (this.handled === this.size) return false;
    for (const delivery of members(this.deliveries)) {
      if (delivery.handler) continue;
      delivery.drop();
      break;
    }
    return true;
  }
}
