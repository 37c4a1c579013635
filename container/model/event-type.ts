import type { Activity } from '../activities/activity.js';
import type { ActivityEnd } from '../activities/activity-type.js';

/** A kind of event, with the type of its payload and of the activity that it is fired on. */
export interface EventType<Payload = unknown, On extends Activity = Activity> {
  readonly name: string;
  /** For the compiler only; never present. */
  readonly types?: { readonly payload: Payload; readonly activity: On };
}

/**
 * Declares an event type. Types with one name are one type, so two bundles can share an event by declaring it alike.
 * Start the name with your own prefix, as in `'billing.ToppedUp'`.
 */
export function defineEvent<Payload = void, On extends Activity = Activity>(name: string): EventType<Payload, On> {
  return Object.freeze({ name });
}

/** The last event of every activity. */
export const ActivityEnded: EventType<ActivityEnded> = defineEvent('tslee.ActivityEnded');
export type ActivityEnded = ActivityEnd;

/** A handler's third argument: what becomes of the event after this SBB. */
export interface EventControl {
  /**
   * Declines the event. An initial event goes to the next service that accepts it, and this entity leaves the
   * activity. It may be called after an `await`.
   */
  pass(): void;
  /** Keeps the event from entities of lower priority. Call it before the first `await`, or after `hold`. */
  stop(): void;
  /** Makes entities of lower priority wait for `release`, `pass` or `stop`. Call it before the first `await`. */
  hold(): void;
  /** Lets a held event move on. */
  release(): void;
}
