import type { Timer } from '../../base/clock.js';
import { members, type Few } from '../../base/few.js';
import { ActivityEnded, type EventType } from '../model/event-type.js';
import type { ActivityHome } from './activity-home.js';
import type { AbandonReason, ActivitySource, ActivityType } from './activity-type.js';
import type { Attachment } from './attachment.js';

const onIdle = (record: ActivityRecord): void => record.abandon('idle');

/** An activity, as the container keeps it. */
export class ActivityRecord implements ActivitySource {
  rosterIndex = -1;
  attachments: Few<Attachment> = undefined;
  endReason: string | undefined = undefined;
  /** A number until someone asks for the id. */
  private serial: number | string;
  private readonly idle: { readonly timer: Timer; readonly ms: number } | undefined;

  constructor(
    readonly home: ActivityHome,
    readonly type: ActivityType,
    readonly subject: unknown,
    idleMs: number | undefined,
  ) {
    this.serial = home.router.nextSerial();
    this.idle = idleMs === undefined ? undefined : { timer: home.router.clock.timer(onIdle, this), ms: idleMs };
    this.touch();
  }

  get id(): string {
    return typeof this.serial === 'string' ? this.serial : (this.serial = this.home.router.idOf(this.serial));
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
    if (!this.ended) this.idle?.timer.start(this.idle.ms);
  }

  end(reason: string = 'completed'): void {
    if (this.ended) return;
    this.endReason = reason;
    this.idle?.timer.stop();
    if (this.wantsEndEvent()) this.home.router.route(this, ActivityEnded, { reason });
    for (const attachment of members(this.attachments)) attachment.close();
    this.home.forget(this);
  }

  /** Has the adaptor end it the protocol's way. */
  abandon(reason: AbandonReason): void {
    if (this.ended) return;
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
