import { LimitError } from '../../base/errors.js';
import type { Activity } from '../activities/activity.js';
import { Inject, type Injector } from '../model/decorators.js';
import type { Class } from '../model/metadata.js';
import { entityToken } from '../model/token.js';
import type { Entity } from '../routing/entity.js';
import type { DeployedSbb } from '../services/deployed-sbb.js';
import { checkAlive } from './sbb-entity.js';

export interface ChildOptions {
  /** Among the parent's children, the highest gets an event first. 0 unless told. */
  readonly priority?: number;
  /** Attaches the child to these. */
  readonly attach?: Activity | readonly Activity[];
}

/** An entity's children of one class. They share its mailbox and commit points, and are removed with it. */
export interface Children<Child> {
  /** Gives the new instance, whose methods the parent may call. It is undone if the handler fails. */
  create(options?: ChildOptions): Child;
  all(): Child[];
  remove(child: Child): void;
}

class ChildRelation implements Children<object> {
  constructor(
    private readonly parent: Entity,
    private readonly sbb: DeployedSbb,
  ) {}

  create({ priority = 0, attach = [] }: ChildOptions = {}): object {
    const { parent } = this;
    const { children } = parent.sbb.service.router.limits;
    checkAlive(parent, 'create a child');
    if (parent.tree.family().length > children) {
      throw new LimitError(`This ${parent.tree.sbb.type.name} has ${children} entities below it, which is the limit.`);
    }
    const child = parent.adopt(this.sbb, priority);
    try {
      const { instance } = child;
      for (const { attachment } of [attach].flat())
        if (!child.attachmentTo(attachment.record)) child.attach(attachment.record);
      parent.tree.journal.note({ undo: () => child.remove('failed') });
      return instance;
    } catch (error) {
      child.remove('failed');
      throw error;
    }
  }

  all(): object[] {
    return this.entities().map(({ instance }) => instance);
  }

  remove(child: object): void {
    this.entities()
      .find(({ made }) => made === child)
      ?.remove('detached');
  }

  private entities(): Entity[] {
    return [...(this.parent.extras?.children ?? [])].filter(({ sbb }) => sbb === this.sbb);
  }
}

/** Supplies the entity's children of an SBB class, which need not be exported. */
export function Children(type: Class): Injector {
  return Inject(
    entityToken(
      'Children',
      (entity) => new ChildRelation(entity, entity.sbb.service.sbbOf(type)),
      (service, wantedBy) => service.needChild(type, wantedBy),
    ),
  );
}
