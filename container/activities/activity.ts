import type { Observable } from 'rxjs';
import type { Duration } from '../../base/duration.js';
import type { EventType } from '../model/event-type.js';
import type { Attachment } from './attachment.js';
import { Attributes } from './attributes.js';

/** Ties a handle to its activity and its entity. An adaptor's handle passes it on to `Activity`. */
export interface ActivityBinding<Subject = unknown> {
  readonly subject: Subject;
}

/** An item of `activity.events`. */
export interface ActivityEvent {
  readonly type: EventType;
  readonly event: unknown;
}

export interface NextOptions<Payload> {
  /** Takes only an event that this accepts. */
  readonly where?: (event: Payload) => boolean;
  /** Gives `undefined` if one of these comes first. That event is left for handlers and for another `next`. */
  readonly until?: EventType | readonly EventType[];
  /** Rejects with `TimeoutError` after this long. */
  readonly timeout?: Duration;
}

/** One dialog, call or transaction, as one SBB entity sees it. Adaptors extend it with their protocol's verbs. */
export class Activity<Subject = unknown> {
  /** @internal */
  readonly attachment: Attachment;

  constructor(binding: ActivityBinding<Subject>) {
    this.attachment = binding as Attachment;
  }

  /** The adaptor's own object for this activity. */
  protected get subject(): Subject {
    return this.attachment.subject as Subject;
  }

  /** The same for every entity that is attached, and never used again. */
  get id(): string {
    return this.attachment.record.id;
  }

  /** The name of the adaptor entity that it belongs to. */
  get adaptor(): string {
    return this.attachment.record.home.name;
  }

  get ended(): boolean {
    return this.attachment.record.ended;
  }

  /** Values shared by all entities on it. */
  get attributes(): Attributes {
    return new Attributes(this.attachment.record);
  }

  /** Aborts when the activity ends or this entity leaves it. Pass it to work that is pointless afterwards. */
  get signal(): AbortSignal {
    return this.attachment.watchers().signal;
  }

  /** Every later event, as it is fired, even while a handler is running. It completes when `signal` aborts. */
  get events(): Observable<ActivityEvent> {
    return this.attachment.watchers().events;
  }

  /**
   * The next event of a type, looking first among those already waiting. What it takes does not also reach this
   * entity's `@OnEvent`. It rejects with `ActivityEndedError` once the activity has ended and no match is left.
   */
  next<Payload>(
    type: EventType<Payload>,
    options?: Omit<NextOptions<Payload>, 'until'> & { until?: never },
  ): Promise<Payload>;
  next<Payload>(type: EventType<Payload>, options: NextOptions<Payload>): Promise<Payload | undefined>;
  next(type: EventType, options: NextOptions<unknown> = {}): Promise<unknown> {
    return this.attachment.watchers().next(type, options);
  }
}
