import { StateError } from '../../base/errors.js';
import type { Entity } from '../routing/entity.js';
import type { EntityTree } from '../routing/entity-tree.js';
import type { Write } from '../store/store.js';
import { snapshotOf } from './snapshot.js';
import { StoredCopy } from './stored-copy.js';

/** Something that a handler did, which stands or falls with its next commit point. */
export interface Change {
  keep?(): void;
  undo(): void;
}

/** Takes an entity tree from one commit point to the next. */
export class Journal {
  private changes: Change[] = [];
  private stored: StoredCopy | undefined;
  private wasRestored = false;
  private checkpoints = 0;
  private afterCheckpoints: (() => void) | undefined;

  constructor(private readonly tree: EntityTree) {}

  /** Whether the store holds the tree, or soon will. */
  get isStored(): boolean {
    return this.wasRestored || (this.stored?.exists ?? false);
  }

  /** Whether a checkpoint has begun whose outcome is not known. */
  get checkpointing(): boolean {
    return this.checkpoints > 0;
  }

  /** Puts off the end of the running handler until it is known which commit point is the last. */
  whenSettled(end: () => void): void {
    this.afterCheckpoints = end;
  }

  /** Makes an entity's present `@State` the one to roll back to. */
  track(entity: Entity): void {
    entity.more.committed = entity.sbb.state.copy(entity.made!);
  }

  /** Notes a change. One made outside any handler is kept at once. */
  note(change: Change): void {
    if (this.tree.running) return void this.changes.push(change);
    change.keep?.();
    this.tree.wake();
  }

  /** The store already holds the tree, which was restored from it. */
  restored(): void {
    this.wasRestored = true;
    this.storedCopy();
  }

  /** A commit point. A durable tree goes to the store in the background. Throws if its state cannot be kept. */
  commit(store: boolean = true): void {
    const snapshot = store && this.tree.sbb.durable ? snapshotOf(this.tree) : undefined;
    this.prepare().keep();
    if (snapshot !== undefined) this.storedCopy().save(snapshot);
  }

  /** Stores what changed with no handler running, such as the end of an activity. */
  commitIdle(): void {
    if (!this.tree.sbb.durable || !this.tree.made) return;
    if (this.checkpointing) return this.whenSettled(() => this.tree.wake());
    try {
      this.commit();
    } catch (error) {
      this.tree.service.reportFailure(this.tree.sbb, error, {}, 'an entity could not be stored');
    }
  }

  async commitWith(commit: (writes: readonly Write[]) => Promise<boolean>): Promise<boolean> {
    const { tree } = this;
    if (tree.removed) throw new StateError(`This ${tree.sbb.type.name} has been removed, so it has no state to keep.`);
    const snapshot = tree.sbb.durable ? snapshotOf(tree) : undefined;
    const point = this.prepare();
    let applied = false;
    this.checkpoints++;
    try {
      applied = await (snapshot === undefined ? commit([]) : this.storedCopy().saveWith(snapshot, commit));
    } finally {
      if (applied) point.keep();
      else point.abandon();
      if (--this.checkpoints === 0) this.settled();
    }
    return applied;
  }

  rollBack(): void {
    for (const change of this.changes.splice(0).reverse()) change.undo();
    for (const { sbb, made, extras } of this.tree.family()) {
      if (made && extras?.committed) sbb.state.putBack(made, extras.committed);
    }
  }

  erase(): void {
    this.stored?.erase();
  }

  private settled(): void {
    const run = this.afterCheckpoints;
    this.afterCheckpoints = undefined;
    if (run) this.tree.service.router.scheduler.add({ run });
  }

  /** Copies the state as it is now, for a commit point that may yet fall through. */
  private prepare(): Required<Pick<Change, 'keep'>> & { abandon(): void } {
    const stateful = this.tree.family().filter(({ sbb, made }) => sbb.state.any && made);
    const copies = stateful.map(({ sbb, made }) => sbb.state.copy(made!));
    const changes = this.changes.splice(0);
    return {
      keep() {
        stateful.forEach((entity, index) => (entity.more.committed = copies[index]));
        for (const change of changes) change.keep?.();
      },
      abandon: () => (this.changes = [...changes, ...this.changes]),
    };
  }

  private storedCopy(): StoredCopy {
    return (this.stored ??= new StoredCopy(this.tree.id, this.tree.service.container));
  }
}
