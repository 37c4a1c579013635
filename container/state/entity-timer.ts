import type { Timer } from '../../base/clock.js';
import type { MissedTicks, Tick } from '../facilities/timers.js';
import { Delivery } from '../routing/delivery.js';
import type { Entity } from '../routing/entity.js';
import { Envelope } from '../routing/envelope.js';
import type { Handler } from '../services/deployed-sbb.js';

/** A timer as it is stored, and as it is set. */
export interface TimerSnapshot {
  readonly id: string;
  /** The name of the event that it fires. */
  readonly type: string;
  readonly data: unknown;
  /** By the wall clock, since no other outlives the process. */
  readonly dueAt: number;
  readonly every?: number;
  /** Ticks still to come; Infinity for no end. */
  readonly left: number;
  readonly missed: MissedTicks;
  readonly keepAlive: boolean;
}

const FULL_MAILBOX_RETRY_MS = 1000;

class TickDelivery extends Delivery {
  timer!: EntityTimer;

  override prepare(): boolean {
    return super.prepare() && this.timer.begin(this.envelope.event as object);
  }
}

const onDue = (timer: EntityTimer): void => timer.post();

/** A timer of an SBB entity. At most one of its ticks is in the mailbox, and lateness is judged when that one runs. */
export class EntityTimer {
  /** Cancelled by a handler that has not reached its commit point. */
  cancelled = false;
  private readonly wheelTimer: Timer;
  private dueAt: number;
  /** The same moment on the monotonic clock. */
  private due: number;
  private left: number;
  private skipped = 0;
  private posted: Delivery | undefined;

  constructor(
    private readonly entity: Entity,
    private readonly handler: Handler,
    private readonly spec: TimerSnapshot,
  ) {
    const { clock } = entity.sbb.service.router;
    this.dueAt = spec.dueAt;
    this.due = clock.now() + spec.dueAt - clock.wall();
    this.left = spec.left;
    this.wheelTimer = clock.timer(onDue, this);
    (entity.more.timers ??= new Map()).set(spec.id, this);
    if (spec.keepAlive) entity.tree.anchors++;
    this.arm();
  }

  static restore(entity: Entity, spec: TimerSnapshot): void {
    const { handlers, service, name } = entity.sbb;
    const handler = handlers.get(spec.type);
    if (handler) new EntityTimer(entity, handler, spec);
    else service.log.warn({ sbb: name, timer: spec.type }, 'a stored timer was dropped, since nothing handles it now');
  }

  snapshot(): TimerSnapshot | undefined {
    return this.cancelled ? undefined : { ...this.spec, dueAt: this.dueAt, left: this.left };
  }

  dispose(): void {
    if (!this.entity.more.timers!.delete(this.spec.id)) return;
    this.wheelTimer.stop();
    this.posted?.drop();
    if (this.spec.keepAlive) this.entity.tree.dropAnchor();
  }

  post(): void {
    const { entity, handler } = this;
    const { nowhere } = entity.sbb.service.container.nullActivities;
    const envelope = new Envelope(nowhere, handler.type, {});
    const delivery = new TickDelivery(envelope, entity.attach(nowhere), handler, 'none');
    delivery.timer = this;
    envelope.post(delivery);
    if (delivery.inMailbox) this.posted = delivery;
    else this.wheelTimer.start(FULL_MAILBOX_RETRY_MS);
    envelope.advance();
  }

  /** Fills in the tick and moves on to the next. Gives false for one that is skipped. A tick is never undone. */
  begin(tick: object): boolean {
    const { id, data, every = Infinity, missed: policy } = this.spec;
    const { clock } = this.entity.sbb.service.router;
    const periodsLate = Math.max(0, Math.floor((clock.now() - this.due) / every));
    const behind = policy === 'all' ? 0 : Math.min(periodsLate, this.left - 1);
    const skip = policy === 'skip' && periodsLate > 0;
    const missed = this.skipped + behind;
    const dueAt = behind > 0 ? this.dueAt + behind * every : this.dueAt;
    this.skipped = skip ? missed + 1 : 0;
    this.left -= behind + 1;
    this.posted = undefined;
    Object.assign(tick, { id, data, dueAt: new Date(dueAt), missed, left: this.left } satisfies Tick<unknown>);
    if (this.left > 0) {
      this.due += (behind + 1) * every;
      this.dueAt = dueAt + every;
      this.arm();
    } else {
      this.dispose();
    }
    return !skip;
  }

  private arm(): void {
    this.wheelTimer.start(this.due - this.entity.sbb.service.router.clock.now());
  }
}
