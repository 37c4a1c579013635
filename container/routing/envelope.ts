import type { ActivityRecord } from '../activities/activity-record.js';
import type { AbandonReason } from '../activities/activity-type.js';
import type { Attachment } from '../activities/attachment.js';
import type { EventType } from '../model/event-type.js';
import type { DeployedSbb } from '../services/deployed-sbb.js';
import { Delivery } from './delivery.js';

/**
 * One fired event on its way through the entities, in priority order. It enters every mailbox when it is fired, so
 * that each entity gets its events in order, but a handler runs only when its turn has come.
 */
export class Envelope {
  /** Handlers and calls of `next` that have had it and not passed it. */
  takers = 0;
  /** Deliveries still in a mailbox. */
  waiting = 0;
  held = false;
  /** Stopped by a handler, or refused: it goes no further. */
  closed = false;
  /** What the adaptor is told if no one takes it. */
  refusal: AbandonReason = 'unclaimed';
  private first: Delivery | undefined = undefined;
  private last: Delivery | undefined = undefined;
  /** The delivery whose turn it is. */
  private current: Delivery | undefined = undefined;

  constructor(
    readonly record: ActivityRecord,
    readonly type: EventType,
    readonly event: unknown,
  ) {}

  /** Adds an attached entity to those that will get it. */
  addressTo(attachment: Attachment): void {
    const { entity, watched } = attachment;
    watched?.publish(this);
    if (watched?.streaming && !entity.tree.observer) this.takers++;
    const handler = entity.handlerFor(this);
    // With no handler it is kept only for a `next`, which an idle entity cannot be about to call.
    if (handler || watched?.waiting || entity.tree.busy) this.post(new Delivery(this, attachment, handler, 'none'));
  }

  post(delivery: Delivery): void {
    const { tree } = delivery.attachment.entity;
    if (!tree.observer) {
      if (this.last) this.last.successor = delivery;
      else this.first = delivery;
      this.last = delivery;
      this.current ??= delivery;
    }
    if (!delivery.enqueue() && !tree.observer) this.refusal = 'overload';
    if (tree.observer) delivery.offer();
  }

  isOnlyFor(delivery: Delivery): boolean {
    return (
      this.first === delivery &&
      !delivery.successor &&
      this.takers === 1 &&
      !this.closed &&
      this.refusal === 'unclaimed'
    );
  }

  /** Puts it in the state that `isOnlyFor` describes. */
  takenBy(delivery: Delivery): this {
    this.first = this.last = delivery;
    this.takers = 1;
    return this;
  }

  hasReached(sbb: DeployedSbb): boolean {
    for (let delivery = this.first; delivery; delivery = delivery.successor) {
      if (delivery.handler?.sbb.key === sbb.key) return true;
    }
    return false;
  }

  /** Takes it as far as it can go now. Calling this again does no harm. */
  advance(): void {
    while (!this.held && !this.closed) {
      const delivery = this.current;
      if (delivery) {
        delivery.offer();
        if (delivery.blocksSuccessors) return this.bypass(delivery);
        this.current = delivery.successor;
      } else if (this.takers > 0 && this.refusal !== 'overload') {
        return;
      } else {
        const claim = this.refusal === 'unclaimed' ? this.record.home.router.claim(this) : undefined;
        if (!claim) return this.refuse();
        this.post(claim);
      }
    }
  }

  /** Advances, and gives the attachment of the service that claimed it on the way, if one did. */
  advanceToClaimant(): Attachment | undefined {
    const before = this.last;
    this.advance();
    return this.last === before ? undefined : this.last?.attachment;
  }

  /** Keeps it from all entities after `delivery`. */
  stopAfter(delivery: Delivery): void {
    this.closed = true;
    for (let later = delivery.successor; later; later = later.successor) later.drop();
  }

  /** A busy entity must not keep the event from a running handler that awaits it, which may be what keeps it busy. */
  private bypass(blocked: Delivery): void {
    if (!blocked.successor || !blocked.attachment.entity.tree.running) return;
    for (let later: Delivery | undefined = blocked.successor; later; later = later.successor) later.offerToWaiters();
  }

  private refuse(): void {
    // A running handler may yet take it from its mailbox.
    if (this.waiting > 0) return;
    this.closed = true;
    const { record, type, event, refusal } = this;
    if (!record.ended) record.home.router.scheduler.add({ run: () => record.refuse(type, event, refusal) });
  }
}
