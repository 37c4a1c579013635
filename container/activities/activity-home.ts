import { toMs } from '../../base/duration.js';
import { LimitError } from '../../base/errors.js';
import { Latch } from '../../base/latch.js';
import type { Log } from '../../base/log.js';
import { Roster } from '../../base/roster.js';
import type { Router } from '../routing/router.js';
import type { Activity } from './activity.js';
import { ActivityFigures } from './activity-figures.js';
import { ActivityRecord } from './activity-record.js';
import type { AbandonReason, ActivityOptions, ActivitySource, ActivityType } from './activity-type.js';

/** How the container's own activities differ from an adaptor's. */
export interface HomeTraits {
  /** One that has a name goes on with no one attached. */
  readonly keepsNamed?: boolean;
  /** Its events are for given entities, and are never offered as initial. */
  readonly addressed?: boolean;
}

/** The open activities of one adaptor entity. */
export class ActivityHome {
  readonly open = new Roster<ActivityRecord>();
  readonly emptied: Latch;
  readonly figures: ActivityFigures;

  constructor(
    readonly name: string,
    readonly router: Router,
    readonly log: Log,
    readonly traits: HomeTraits = {},
  ) {
    this.figures = new ActivityFigures(router.clock);
    this.emptied = new Latch(router.clock, () => this.open.size === 0);
  }

  start<Subject, Handle extends Activity>(
    type: ActivityType<Subject, Handle>,
    subject: Subject,
    { idleLimit, subscriber, tap }: ActivityOptions,
  ): ActivityRecord & ActivitySource<Handle> {
    if (this.open.size >= this.router.limits.activities) {
      throw new LimitError(`'${this.name}' has ${this.open.size} open activities, which is the limit.`);
    }
    const idleMs = idleLimit === 'adaptor' ? undefined : toMs(idleLimit);
    const record = new ActivityRecord(this, type as ActivityType, subject, idleMs, subscriber);
    this.open.add(record);
    this.figures.started++;
    if (!this.traits.addressed) this.router.tracing.follow(record, tap);
    return record;
  }

  forget(record: ActivityRecord): void {
    this.open.delete(record);
    this.figures.ended(record.endReason!);
    this.emptied.check();
  }

  abandonAll(reason: AbandonReason): void {
    for (const record of this.open.all()) record.abandon(reason);
  }
}
