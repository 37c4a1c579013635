import type { Timer } from '../../base/clock.js';
import { members, type Few } from '../../base/few.js';
import { ActivityEnded, type EventType } from '../model/event-type.js';
import type { Recording } from '../tracing/recording.js';
import type { ActivityHome } from './activity-home.js';
import type { AbandonReason, ActivitySource, ActivityType } from './activity-type.js';
import type { Attachment } from './attachment.js';

const onIdle = (record: ActivityRecord): void => record.abandon('idle');

/** What most activities never need, kept apart so that they stay small. */
class ActivityExtras {
  idleTimer: Timer | undefined = undefined;
  idleMs = 0;
  attributes: Map<string, unknown> | undefined = undefined;
  names: string[] | undefined = undefined;
  unname: (() => void) | undefined = undefined;
  /** See `ActivitySnapshot.sequence`. */
  sequence = 0;
  lastSnapshot: string | undefined = undefined;
  recording: Recording | undefined = undefined;
  /** When the request that is being timed came. */
  requestedAt: number | undefined = undefined;
}

/** An activity, as the container keeps it. */
export class ActivityRecord implements ActivitySource {
  rosterIndex = -1;
  attachments: Few<Attachment> = undefined;
  endReason: string | undefined = undefined;
  /** A number until someone asks for the id. */
  private serial: number | string;
  /** In seconds on the monotonic clock, which V8 stores with no heap object. */
  readonly startedAt: number;
  extras: ActivityExtras | undefined = undefined;

  constructor(
    readonly home: ActivityHome,
    readonly type: ActivityType,
    readonly subject: unknown,
    idleMs: number | undefined,
    readonly subscriber: string | undefined,
  ) {
    this.startedAt = Math.floor(home.router.clock.now() / 1000);
    this.serial = home.router.nextSerial();
    if (idleMs === undefined) return;
    this.more.idleMs = idleMs;
    this.more.idleTimer = home.router.clock.timer(onIdle, this);
    this.touch();
  }

  get id(): string {
    return typeof this.serial === 'string' ? this.serial : (this.serial = this.home.router.idOf(this.serial));
  }

  /** A restored activity keeps the id that it had. */
  set id(id: string) {
    this.serial = id;
  }

  /** Compares without making its id. `serial` is the router's `serialOf(id)`. */
  hasId(id: string, serial: number | undefined): boolean {
    return this.serial === serial || this.serial === id;
  }

  get more(): ActivityExtras {
    return (this.extras ??= new ActivityExtras());
  }

  get ended(): boolean {
    return this.endReason !== undefined;
  }

  /** Whether anyone but observers is attached. */
  get served(): boolean {
    for (const { entity } of members(this.attachments)) if (!entity.sbb.observer) return true;
    return false;
  }

  fire(type: EventType, event: unknown): void {
    if (this.ended) return;
    this.touch();
    this.home.router.route(this, type, event);
  }

  touch(): void {
    if (!this.ended) this.extras?.idleTimer?.start(this.extras.idleMs);
  }

  requested(): void {
    const now = this.home.figures.sample();
    if (now !== undefined) this.more.requestedAt = now;
  }

  responded(): void {
    const { extras, home } = this;
    if (extras?.requestedAt === undefined) return;
    home.figures.latency.record(home.router.clock.now() - extras.requestedAt);
    extras.requestedAt = undefined;
  }

  end(reason: string = 'completed'): void {
    if (this.ended) return;
    this.endReason = reason;
    this.extras?.idleTimer?.stop();
    this.extras?.unname?.();
    this.extras?.recording?.ended(this.home.name, reason);
    if (this.wantsEndEvent()) this.home.router.route(this, ActivityEnded, { reason });
    for (const attachment of members(this.attachments)) attachment.close();
    this.home.forget(this);
  }

  /** Has the adaptor end it the protocol's way. */
  abandon(reason: AbandonReason): void {
    if (this.ended) return;
    if (this.home.traits.keepsNamed && this.extras?.names?.length && reason !== 'idle' && reason !== 'stopped') return;
    try {
      this.type.abandon(this.subject, reason);
    } catch (err) {
      this.home.log.error({ err, activity: this.id }, 'the adaptor failed to end an activity');
    }
    this.end(reason);
  }

  /** Tells the adaptor that an event was not served, and gives up on the activity if no one is attached. */
  refuse(type: EventType, event: unknown, reason: AbandonReason): void {
    if (this.ended) return;
    try {
      this.type.refuse?.(this.subject, type, event, reason);
    } catch (err) {
      this.home.log.error({ err, activity: this.id }, 'the adaptor failed to refuse an event');
    }
    // An event dropped for lack of room must not go missing in silence.
    if (!this.served || (reason === 'overload' && !this.type.refuse)) this.abandon(reason);
  }

  private wantsEndEvent(): boolean {
    for (const attachment of members(this.attachments)) {
      if (attachment.watched || attachment.entity.sbb.handlers.has(ActivityEnded.name)) return true;
    }
    return false;
  }
}
