import type { Duration } from '../../base/duration.js';
import { TsleeError } from '../../base/errors.js';
import type { Tap } from '../../base/tap.js';
import type { EventType } from '../model/event-type.js';
import type { Activity, ActivityBinding } from './activity.js';

/** Why the container gives up on an event or an activity. */
export type AbandonReason =
  /** No service wanted the event. */
  | 'unclaimed'
  /** A handler threw, or never finished. */
  | 'failed'
  /** The last entity left the activity without ending it. */
  | 'detached'
  /** Nothing happened within the idle limit. */
  | 'idle'
  /** A mailbox or a table is full. */
  | 'overload'
  /** An operator ended it, or a deadline for stopping passed. */
  | 'stopped';

/** How an activity ended. */
export interface ActivityEnd {
  /** `completed`, an `AbandonReason`, or the adaptor's own word. */
  readonly reason: string;
}

/** What was awaited on an activity cannot come, because the activity has ended or this entity has left it. */
export class ActivityEndedError extends TsleeError {
  constructor(
    readonly reason: string,
    message: string = `The activity has ended (${reason}).`,
  ) {
    super('activity-ended', message);
  }
}

/** A kind of activity. `Subject` is the adaptor's own object for one dialog, call or transaction. */
export interface ActivityType<Subject = unknown, Handle extends Activity = Activity> {
  /** Such as `map.ussd`. */
  readonly name: string;
  /** The class that services see. Each attached entity gets an instance of its own. */
  readonly handle: new (binding: ActivityBinding<Subject>) => Handle;
  /** Ends it the protocol's way, since no one is left to serve it. The activity is ended afterwards in any case. */
  abandon(subject: Subject, reason: AbandonReason): void;
  /** Answers an event that no service took, or whose handler failed. The activity goes on if anyone is attached. */
  refuse?(subject: Subject, type: EventType, event: unknown, reason: AbandonReason): void;
  /** A trace wants an activity that was started with no tap. Give it the message in hand, if any, and all later ones. */
  attachTap?(subject: Subject, tap: Tap): void;
  /** Facts for an operator who inspects it. Leave out secrets. */
  describe?(subject: Subject): Readonly<Record<string, string | number | boolean | undefined>>;
  /** Data from which the adaptor's `restore` can make the activity again. Durable entities store it with their state. */
  snapshot?(subject: Subject): unknown;
}

/** Declares a kind of activity. */
export function defineActivity<Subject, Handle extends Activity>(
  type: ActivityType<Subject, Handle>,
): ActivityType<Subject, Handle> {
  return type;
}

export interface ActivityOptions {
  /** How long it may go with no event or `touch`. Say `'adaptor'` if a protocol timer already bounds that. */
  readonly idleLimit: Duration | 'adaptor';
  /** The number by which operators find it and trace it. */
  readonly subscriber?: string;
  /** The tap that has its messages, from `context.tap()` or `user.tap()`. */
  readonly tap?: Tap;
}

/** The adaptor's side of an activity. Handlers never run inside these calls, but in a microtask after them. */
export interface ActivitySource<Handle extends Activity = Activity> {
  readonly id: string;
  readonly ended: boolean;
  /** For the compiler only; never present. */
  readonly handle?: Handle;
  /** Does nothing once the activity has ended. */
  fire<Payload>(type: EventType<Payload>, event: NoInfer<Payload>): void;
  /** Starts the idle limit afresh, as `fire` does. */
  touch(): void;
  /** Say when the peer has asked something, and when it has its answer. The time between is the entity's latency. */
  requested(): void;
  responded(): void;
  /** Events already fired are still delivered. Ending it twice does nothing. */
  end(reason?: string): void;
}
