import { withMember, withoutMember } from '../../base/few.js';
import type { Entity } from '../routing/entity.js';
import type { Activity, ActivityBinding } from './activity.js';
import type { ActivityRecord } from './activity-record.js';
import type { AbandonReason } from './activity-type.js';
import { Watchers } from './watchers.js';

/** One entity's tie to one activity. */
export class Attachment implements ActivityBinding {
  /** Whether new events reach it. Those already in the mailbox outlive the activity's end. */
  open = false;
  /** Made when the service first uses `next`, `events` or `signal`. */
  watched: Watchers | undefined = undefined;
  private madeHandle: Activity | undefined = undefined;

  constructor(
    readonly record: ActivityRecord,
    readonly entity: Entity,
  ) {}

  get subject(): unknown {
    return this.record.subject;
  }

  get handle(): Activity {
    return (this.madeHandle ??= new this.record.type.handle(this));
  }

  watchers(): Watchers {
    return (this.watched ??= new Watchers(this));
  }

  reopen(): void {
    const { record, entity } = this;
    if (this.open || record.ended || entity.removed) return;
    this.open = true;
    this.watched = undefined;
    record.attachments = withMember(record.attachments, this);
    entity.attachments = withMember(entity.attachments, this);
    entity.tree.anchors++;
  }

  close(): void {
    const { record, entity } = this;
    if (!this.open) return;
    this.open = false;
    record.attachments = withoutMember(record.attachments, this);
    entity.attachments = withoutMember(entity.attachments, this);
    this.watched?.close();
    entity.tree.dropAnchor();
  }

  /** Leaves the activity, drops its waiting events, and has it ended if no one else serves it. */
  detach(reason: AbandonReason): void {
    const { record, entity } = this;
    const wasServing = this.open && !entity.tree.observer;
    this.close();
    for (const delivery of entity.tree.mailbox.of(this)) delivery.drop();
    if (!wasServing || record.served) return;
    record.home.router.scheduler.add({
      run: () => {
        if (!record.served) record.abandon(reason);
      },
    });
  }
}
