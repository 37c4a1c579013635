import { randomBytes } from 'node:crypto';
import type { Clock } from '../../base/clock.js';
import { members } from '../../base/few.js';
import { Latch } from '../../base/latch.js';
import type { Log } from '../../base/log.js';
import type { ActivityRecord } from '../activities/activity-record.js';
import type { Attachment } from '../activities/attachment.js';
import type { ContainerLimits } from '../limits.js';
import type { EventType } from '../model/event-type.js';
import type { Handler } from '../services/deployed-sbb.js';
import type { Service } from '../services/service.js';
import type { Tracing } from '../tracing/tracing.js';
import { Delivery } from './delivery.js';
import { inDeliveryOrder } from './delivery-order.js';
import { Envelope } from './envelope.js';
import { EntityTree } from './entity-tree.js';
import { Scheduler } from './scheduler.js';

interface InitialRoutes {
  /** Highest priority first. */
  readonly claimants: Handler[];
  readonly observers: Handler[];
}

/** Takes each event to the entities attached to its activity, and to the services for which it is initial. */
export class Router {
  readonly scheduler: Scheduler;
  /** Entity trees by convergence name. Versions of a service share names, so an old entity finishes its own work. */
  readonly converged = new Map<string, EntityTree>();
  runningHandlers = 0;
  readonly quiet: Latch;
  private routes = new Map<string, InitialRoutes>();
  private serial = 0;
  /** Ids end up in records, so they must differ between runs and between nodes. */
  private readonly idPrefix = randomBytes(6).toString('hex');

  constructor(
    readonly clock: Clock,
    log: Log,
    readonly limits: ContainerLimits,
    readonly tracing: Tracing,
  ) {
    this.scheduler = new Scheduler(log, () => this.quiet.check());
    this.quiet = new Latch(clock, () => this.runningHandlers === 0 && this.scheduler.idle);
  }

  nextSerial(): number {
    return ++this.serial;
  }

  idOf(serial: number): string {
    return `${this.idPrefix}-${serial.toString(36)}`;
  }

  /** Undefined for an id that this run did not make. */
  serialOf(id: string): number | undefined {
    const serial = parseInt(id.slice(this.idPrefix.length + 1), 36);
    return this.idOf(serial) === id ? serial : undefined;
  }

  newId(): string {
    return this.idOf(this.nextSerial());
  }

  handlerEnded(): void {
    this.runningHandlers--;
    this.quiet.check();
  }

  /** Whether the event is initial for any active service. */
  isWanted(type: EventType): boolean {
    return this.routes.has(type.name);
  }

  initialHandlers(type: EventType): Handler[] {
    const routes = this.routes.get(type.name);
    return routes ? [...routes.claimants, ...routes.observers] : [];
  }

  /** Precomputes the routes of initial events. Equal priorities go by name, so that a restart changes nothing. */
  setActive(services: readonly Service[]): void {
    const ordered = services.toSorted((a, b) => b.priority - a.priority || (a.name < b.name ? -1 : 1));
    this.routes = new Map();
    for (const sbb of ordered.flatMap((service) => service.sbbs)) {
      for (const [name, handler] of sbb.handlers) {
        if (!handler.initial) continue;
        const routes = this.routes.get(name) ?? { claimants: [], observers: [] };
        this.routes.set(name, routes);
        (sbb.observer ? routes.observers : routes.claimants).push(handler);
      }
    }
  }

  route(record: ActivityRecord, type: EventType, event: unknown): void {
    const envelope = new Envelope(record, type, event);
    const routes = this.routesFor(envelope);
    const { attachments } = record;
    if (attachments instanceof Set)
      for (const attachment of inDeliveryOrder(attachments)) envelope.addressTo(attachment);
    else if (attachments) envelope.addressTo(attachments);
    if (routes) for (const handler of routes.observers) this.startObserver(envelope, handler);
    envelope.advance();
  }

  envelopeTakenBy(delivery: Delivery, type: EventType, event: unknown): Envelope {
    return new Envelope(delivery.attachment.record, type, event).takenBy(delivery);
  }

  /** Offers an event as initial to the services that have not had it. Gives the delivery to the one that claims it. */
  claim(envelope: Envelope): Delivery | undefined {
    const routes = this.routesFor(envelope);
    if (!routes) return undefined;
    for (const handler of routes.claimants) {
      if (envelope.hasReached(handler.sbb)) continue;
      const delivery = this.deliverInitial(envelope, handler);
      if (delivery) return delivery;
    }
    return undefined;
  }

  private routesFor({ record, type }: Envelope): InitialRoutes | undefined {
    return record.home.traits.addressed ? undefined : this.routes.get(type.name);
  }

  private startObserver(envelope: Envelope, handler: Handler): void {
    for (const attachment of members(envelope.record.attachments)) {
      if (attachment.entity.sbb.key === handler.sbb.key && attachment.entity.handlerFor(envelope)) return;
    }
    const delivery = this.deliverInitial(envelope, handler);
    if (delivery) envelope.post(delivery);
  }

  deliverInitial(envelope: Envelope, handler: Handler): Delivery | undefined {
    const { record, type } = envelope;
    const { service } = handler.sbb;
    let name: string | undefined;
    try {
      if (!handler.hears(record) || !handler.initial!(envelope.event)) return undefined;
      name = handler.convergenceName(envelope.event);
    } catch (error) {
      service.reportFailure(handler.sbb, error, { event: type.name }, 'a selector threw, so the event was declined');
      return undefined;
    }
    this.tracing.onInitial(record, handler);
    const existing = name === undefined ? undefined : this.converged.get(name);
    const itsHandler = existing?.sbb.handlers.get(type.name);
    if (existing && itsHandler) {
      const attached: Attachment | undefined = existing.attachmentTo(record);
      return new Delivery(envelope, attached ?? existing.attach(record), itsHandler, attached ? 'none' : 'attachment');
    }
    if (service.trees.size >= this.limits.entities) {
      service.log.warn({ limit: this.limits.entities }, 'the service has as many entities as the limit allows');
      if (!handler.sbb.observer) envelope.refusal = 'overload';
      return undefined;
    }
    const tree = new EntityTree(handler.sbb, name);
    return new Delivery(envelope, tree.attach(record), handler, 'tree');
  }
}
