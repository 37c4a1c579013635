import type { Timer } from '../../base/clock.js';
import { members, type Few } from '../../base/few.js';
import type { ActivityRecord } from '../activities/activity-record.js';
import type { AbandonReason } from '../activities/activity-type.js';
import { Attachment } from '../activities/attachment.js';
import type { DeployedSbb, Handler } from '../services/deployed-sbb.js';
import type { EntityTimer } from '../state/entity-timer.js';
import type { Journal } from '../state/journal.js';
import type { Delivery } from './delivery.js';
import type { EntityTree } from './entity-tree.js';
import type { Envelope } from './envelope.js';

/** What most entities never need, kept apart so that they stay small. */
export class EntityExtras {
  parent: Entity | undefined = undefined;
  /** Among its siblings. */
  priority = 0;
  children: Set<Entity> | undefined = undefined;
  /** The events that it holds, each with the timer that ends the hold. */
  holds: Map<Delivery, Timer> | undefined = undefined;
  timers: Map<string, EntityTimer> | undefined = undefined;
  /** Ends each `sleep` in progress. */
  sleeps: Set<() => void> | undefined = undefined;
  /** Its `@State` at the last commit point. */
  committed: unknown[] | undefined = undefined;
  /** The rest are a root's. */
  watchdog: Timer | undefined = undefined;
  id: string | undefined = undefined;
  convergenceName: string | undefined = undefined;
  journal: Journal | undefined = undefined;
}

/** One instance of an SBB, with its attachments. */
export class Entity {
  attachments: Few<Attachment> = undefined;
  extras: EntityExtras | undefined = undefined;
  removed = false;
  readonly tree: EntityTree;
  /** The instance, once it is constructed. */
  made: object | undefined = undefined;

  constructor(
    readonly sbb: DeployedSbb,
    tree: EntityTree | undefined,
  ) {
    this.tree = tree ?? (this as Entity as EntityTree);
  }

  get more(): EntityExtras {
    return (this.extras ??= new EntityExtras());
  }

  /** Constructed on first use, so that a constructor that throws counts as its first handler failing. */
  get instance(): object {
    if (this.made) return this.made;
    const { sbb } = this;
    const instance = (this.made = sbb.construct(this));
    if (sbb.state.any) this.tree.journal.track(this);
    if (!sbb.hooks.create) return instance;
    sbb.hooks.create.call(instance);
    // A root with a name may outlive a first handler that fails, and its hook does not run again.
    if (this.extras?.convergenceName !== undefined) this.extras.journal?.commit(false);
    return instance;
  }

  adopt(sbb: DeployedSbb, priority: number): Entity {
    const child = new Entity(sbb, this.tree);
    child.more.parent = this;
    child.more.priority = priority;
    (this.more.children ??= new Set()).add(child);
    return child;
  }

  /** Itself and all below it, in the order in which they get events. */
  family(): Entity[] {
    const children = [...(this.extras?.children ?? [])].sort((a, b) => b.more.priority - a.more.priority);
    return [this, ...children.flatMap((child) => child.family())];
  }

  attach(record: ActivityRecord): Attachment {
    const attachment = new Attachment(record, this);
    attachment.reopen();
    return attachment;
  }

  attachmentTo(record: ActivityRecord): Attachment | undefined {
    // Either side may have thousands; rarely both.
    const few = this.attachments instanceof Set ? record.attachments : this.attachments;
    for (const attachment of members(few)) {
      if (attachment.record === record && attachment.entity === this) return attachment;
    }
    return undefined;
  }

  handlerFor({ type, event, record }: Envelope): Handler | undefined {
    const handler = this.sbb.handlers.get(type.name);
    if (!handler?.hears(record)) return undefined;
    const name = this.extras?.convergenceName;
    if (!handler.convergence || name === undefined) return handler;
    try {
      // An event that names another entity is that entity's, even on an activity which this one shares.
      return handler.convergenceName(event) === name ? handler : undefined;
    } catch {
      // It throws again, and is reported, when the event is offered as initial.
      return undefined;
    }
  }

  /** Removes it and its children. With `suspended`, it lives on in the store and is not told. */
  remove(reason: AbandonReason, suspended: boolean = false): void {
    if (this.removed) return;
    this.removed = true;
    const { extras, sbb, made } = this;
    if (extras) {
      for (const child of extras.children ?? []) child.remove(reason, suspended);
      for (const delivery of extras.holds?.keys() ?? []) delivery.release();
      for (const timer of extras.timers?.values() ?? []) timer.dispose();
      for (const wake of extras.sleeps ?? []) wake();
      extras.parent?.more.children?.delete(this);
    }
    if (made && sbb.hooks.remove && !suspended) void this.tellRemoved(made);
    for (const attachment of members(this.attachments)) attachment.detach(reason);
  }

  private async tellRemoved(instance: object): Promise<void> {
    const { service, hooks } = this.sbb;
    service.router.runningHandlers++;
    try {
      await hooks.remove!.call(instance);
    } catch (error) {
      service.reportFailure(this.sbb, error, {}, '@OnRemove failed');
    }
    service.router.handlerEnded();
  }
}
