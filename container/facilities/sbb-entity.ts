import { StateError } from '../../base/errors.js';
import { members } from '../../base/few.js';
import type { Activity } from '../activities/activity.js';
import { entityToken, type Token } from '../model/token.js';
import type { Entity } from '../routing/entity.js';

/** An SBB's view of its own entity. */
export interface SbbEntity {
  /** Shared by a root and its children, and the same after recovery. */
  readonly id: string;
  /** The instance that made this one, if it is a child. */
  readonly parent: object | undefined;
  /** Those that it is attached to. */
  readonly activities: Activity[];
  /** Starts getting an activity's events, and gives this entity's own handle to it. */
  attach<Handle extends Activity>(activity: Handle): Handle;
  /** Stops getting an activity's events. If no one else serves the activity, its adaptor ends it. */
  detach(activity: Activity): void;
  /** A commit point in the middle of a handler. For a durable SBB, it resolves once that is on disk. */
  checkpoint(): Promise<void>;
  /** Removes it and its children now: their timers stop, and they leave their activities. */
  remove(): void;
}

/** @internal */
export function checkAlive(entity: Entity, action: string): void {
  if (!entity.removed) return;
  throw new StateError(
    `This ${entity.sbb.type.name} has been removed, so it cannot ${action}. Await the work in its handler.`,
  );
}

class OwnEntity implements SbbEntity {
  constructor(private readonly entity: Entity) {}

  get id(): string {
    return this.entity.tree.id;
  }

  get parent(): object | undefined {
    return this.entity.extras?.parent?.made;
  }

  get activities(): Activity[] {
    return [...members(this.entity.attachments)].map(({ handle }) => handle);
  }

  attach<Handle extends Activity>(activity: Handle): Handle {
    const { entity } = this;
    const { attachment } = activity;
    checkAlive(entity, 'attach');
    const present = entity.attachmentTo(attachment.record);
    if (present) return present.handle as Handle;
    if (attachment.entity !== entity) return entity.attach(attachment.record).handle as Handle;
    attachment.reopen();
    return activity;
  }

  detach({ attachment }: Activity): void {
    const own = attachment.entity === this.entity ? attachment : undefined;
    (this.entity.attachmentTo(attachment.record) ?? own)?.detach('detached');
  }

  async checkpoint(): Promise<void> {
    const { tree } = this.entity;
    await tree.checkpointWith(async (writes) => {
      if (writes.length > 0) await tree.service.container.store.commit({ writes });
      return true;
    });
  }

  remove(): void {
    this.entity.remove('detached');
  }
}

export const SbbEntity: Token<SbbEntity> = entityToken('SbbEntity', (entity) => new OwnEntity(entity));
