import { toMs, type Duration } from '../../base/duration.js';
import { LimitError, StateError } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import type { EventType } from '../model/event-type.js';
import { Envelope } from '../routing/envelope.js';
import type { Router } from '../routing/router.js';
import type { Handler } from '../services/deployed-sbb.js';
import { Activity } from './activity.js';
import { ActivityHome } from './activity-home.js';
import type { ActivityRecord } from './activity-record.js';
import type { ActivityType } from './activity-type.js';

/** An activity that no protocol owns: a place for services to meet. */
export class NullActivity extends Activity {
  end(reason?: string): void {
    this.attachment.record.end(reason);
  }
}

const MAX_NAMES = 100;
const nothing = (): void => undefined;

/** Its subject is its idle limit. */
const NULL: ActivityType<number, NullActivity> = {
  name: 'tslee.null',
  handle: NullActivity,
  abandon: nothing,
  snapshot: (idleMs) => idleMs,
};
const INNER: ActivityType<undefined> = { name: 'tslee.inner', handle: Activity, abandon: nothing };

/**
 * The activities that the container makes itself, and the names of all activities.
 * @internal
 */
export class NullActivities {
  readonly home: ActivityHome;
  /** An ended activity, for what is addressed to one entity: its timers' ticks, and its recovery. */
  readonly nowhere: ActivityRecord;
  /** Not counted as open activities, since each service has one for as long as it is active. */
  private readonly inner: ActivityHome;
  private readonly named = new Map<string, ActivityRecord>();

  constructor(
    private readonly router: Router,
    log: Log,
  ) {
    // No adaptor entity can have these names.
    this.home = new ActivityHome('(null)', router, log, { keepsNamed: true });
    this.inner = new ActivityHome('(container)', router, log, { addressed: true });
    this.nowhere = this.startInner();
    this.nowhere.end();
  }

  create(idleLimit: Duration, name?: string): ActivityRecord {
    if (name !== undefined) this.checkFree(name);
    const record = this.home.start(NULL, toMs(idleLimit), { idleLimit });
    if (name !== undefined) this.bind(record, name);
    return record;
  }

  /** An activity whose events are never offered as initial. */
  startInner(): ActivityRecord {
    return this.inner.start(INNER, undefined, { idleLimit: 'adaptor' });
  }

  /** Offers an event as initial, on an activity that ends at once. */
  fire(type: EventType, event: unknown): void {
    const record = this.home.start(INNER, undefined, { idleLimit: 'adaptor' });
    record.fire(type, event);
    record.end();
  }

  /** Gives an event to every SBB for which it is initial. */
  broadcast(type: EventType, event: unknown): void {
    const record = this.startInner();
    this.startEach(record, this.router.initialHandlers(type), event);
    record.end();
  }

  startEach(record: ActivityRecord, handlers: readonly Handler[], event: unknown): void {
    for (const handler of handlers) {
      const envelope = new Envelope(record, handler.type, event);
      const delivery = this.router.deliverInitial(envelope, handler);
      if (!delivery) continue;
      envelope.post(delivery);
      envelope.advance();
    }
  }

  find(name: string): ActivityRecord | undefined {
    return this.named.get(name);
  }

  bind(record: ActivityRecord, name: string): void {
    if (record.ended || this.named.get(name) === record) return;
    this.checkFree(name);
    const { more } = record;
    if (more.names?.length === MAX_NAMES) throw new LimitError(`An activity can have ${MAX_NAMES} names.`);
    more.names = [...(more.names ?? []), name];
    more.unname = () => more.names?.forEach((each) => this.named.delete(each));
    this.named.set(name, record);
  }

  unbind(name: string): void {
    const record = this.named.get(name);
    if (!record) return;
    this.named.delete(name);
    record.more.names = record.more.names?.filter((each) => each !== name);
    if (record.home === this.home && !record.served) record.abandon('detached');
  }

  private checkFree(name: string): void {
    if (this.named.has(name)) throw new StateError(`Another activity is named '${name}'. Use find() first.`);
  }
}
