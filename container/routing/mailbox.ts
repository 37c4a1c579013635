import { memberCount, members, withMember, withoutMember, type Few } from '../../base/few.js';
import type { Attachment } from '../activities/attachment.js';
import type { Service } from '../services/service.js';
import type { Delivery } from './delivery.js';

/** From this size on, a mailbox keeps each attachment's events apart too. */
const INDEX_FROM = 32;

/** The events waiting for one entity tree, in the order they were fired. */
export class Mailbox {
  private deliveries: Few<Delivery> = undefined;
  /** How many of them have a handler. The rest wait only in case a `next` asks for them. */
  handled = 0;
  private index: Map<Attachment, Set<Delivery>> | undefined = undefined;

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
    if (this.index) addTo(this.index, delivery);
    return true;
  }

  remove(delivery: Delivery): void {
    this.deliveries = withoutMember(this.deliveries, delivery);
    if (delivery.handler) this.handled--;
    const own = this.index?.get(delivery.attachment);
    if (own?.delete(delivery) && own.size === 0) this.index!.delete(delivery.attachment);
  }

  all(): Delivery[] {
    return [...members(this.deliveries)];
  }

  /** It may or may not show changes that are made while it is walked. */
  of(attachment: Attachment): Iterable<Delivery> {
    if (!this.index && this.size >= INDEX_FROM) {
      this.index = new Map();
      for (const delivery of members(this.deliveries)) addTo(this.index, delivery);
    }
    if (this.index) return this.index.get(attachment) ?? [];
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

function addTo(index: Map<Attachment, Set<Delivery>>, delivery: Delivery): void {
  index.set(delivery.attachment, (index.get(delivery.attachment) ?? new Set<Delivery>()).add(delivery));
}
