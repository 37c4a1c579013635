import { TimeoutError } from '../../base/errors.js';
import { members } from '../../base/few.js';
import type { AbandonReason } from '../activities/activity-type.js';
import type { Failure } from '../model/hooks.js';
import type { DeployedSbb } from '../services/deployed-sbb.js';
import type { Service } from '../services/service.js';
import { Journal } from '../state/journal.js';
import type { Write } from '../store/store.js';
import type { Delivery } from './delivery.js';
import { Entity } from './entity.js';
import { Mailbox } from './mailbox.js';
import type { Job } from './scheduler.js';

const onWatchdog = (tree: EntityTree): void => tree.checkStuck();

// Bound with no arguments, which is the least that a suspended handler can cost.
function onResolved(this: Delivery): void {
  this.attachment.entity.tree.succeed(this);
}
function onRejected(this: Delivery, error: unknown): void {
  this.attachment.entity.tree.fail(this, error);
}

/** A root entity, which runs one handler at a time for itself and its children. */
export class EntityTree extends Entity implements Job {
  rosterIndex = -1;
  /** Open attachments, and timers that keep it alive. With none, and no work left, the tree is removed. */
  anchors = 0;
  running: Delivery | undefined = undefined;
  /** Let go while empty, as it is in most waiting sessions. */
  private box: Mailbox | undefined = undefined;
  private awake = false;

  constructor(sbb: DeployedSbb, convergenceName: string | undefined) {
    super(sbb, undefined);
    sbb.service.trees.add(this);
    if (sbb.durable) this.more.journal = new Journal(this);
    if (convergenceName === undefined) return;
    this.more.convergenceName = convergenceName;
    sbb.service.router.converged.set(convergenceName, this);
  }

  get id(): string {
    return (this.more.id ??= this.service.router.newId());
  }

  get service(): Service {
    return this.sbb.service;
  }

  get observer(): boolean {
    return this.sbb.observer;
  }

  get journal(): Journal {
    return (this.more.journal ??= new Journal(this));
  }

  get mailbox(): Mailbox {
    return (this.box ??= new Mailbox(this.service));
  }

  get hasMail(): boolean {
    return this.box !== undefined && this.box.size > 0;
  }

  get busy(): boolean {
    return this.running !== undefined || this.hasMail;
  }

  dropAnchor(): void {
    this.anchors--;
    this.wake();
  }

  /** Has it look at its mailbox and its anchors soon. */
  wake(): void {
    if (this.awake || this.removed) return;
    this.awake = true;
    this.service.router.scheduler.add(this);
  }

  run(): void {
    this.awake = false;
    if (this.removed) return;
    if (this.running) return this.watch();
    const delivery = this.box?.firstDue();
    if (delivery?.handler && delivery.prepare()) this.invoke(delivery);
    else if (delivery) delivery.drop();
    else if (this.anchors === 0 && !this.hasMail) this.remove('detached');
    else this.extras?.journal?.commitIdle();
  }

  /** A commit point that holds only if `commit` applies the writes, with others of its own, and says so. */
  checkpointWith(commit: (writes: readonly Write[]) => Promise<boolean>): Promise<boolean> {
    return this.journal.commitWith(commit);
  }

  override remove(reason: AbandonReason, suspended: boolean = false): void {
    if (this.removed) return;
    const { converged } = this.service.router;
    const name = this.extras?.convergenceName;
    if (name !== undefined && converged.get(name) === this) converged.delete(name);
    super.remove(reason, suspended);
    this.stopRunning();
    if (this.hasMail) this.dropMailbox(reason);
    if (!suspended) this.extras?.journal?.erase();
    this.service.forget(this);
  }

  checkStuck(): void {
    const delivery = this.running;
    if (!delivery || !this.stalled) return;
    const { stuckHandler } = this.service.router.limits;
    if (this.anchors > 0 && this.awaitsSomething) return this.extras?.watchdog?.start(stuckHandler);
    const error = new TimeoutError(`The handler has not finished after ${stuckHandler} ms. Its entity is removed.`);
    this.report(delivery, error, 'a handler failed');
    this.extras?.journal?.rollBack();
    delivery.failed();
    this.remove('failed');
  }

  succeed(delivery: Delivery): void {
    if (this.running !== delivery) return;
    if (this.extras?.journal?.checkpointing) return this.journal.whenSettled(this.succeed.bind(this, delivery));
    try {
      this.commit();
    } catch (error) {
      return this.fail(delivery, error);
    }
    delivery.recording?.sbb(delivery, 'finished');
    this.idle();
  }

  fail(delivery: Delivery, error: unknown): void {
    this.report(delivery, error, 'a handler failed');
    this.undo(delivery, error);
  }

  private undo(delivery: Delivery, error: unknown): void {
    // Its entity was removed, perhaps by the handler itself, and others still wait for the event.
    if (this.running !== delivery) return delivery.yielded();
    if (this.extras?.journal?.checkpointing) return this.journal.whenSettled(this.undo.bind(this, delivery, error));
    this.extras?.journal?.rollBack();
    let entity: Entity | undefined = delivery.attachment.entity;
    while (entity && !(entity.sbb.hooks.error && entity.made && !entity.removed)) entity = entity.extras?.parent;
    if (entity) void this.tellFailed(entity, delivery, error);
    else this.giveUp(delivery);
  }

  private invoke(delivery: Delivery): void {
    const { attachment, envelope, handler } = delivery;
    this.running = delivery;
    this.service.router.runningHandlers++;
    this.service.events++;
    delivery.begin();
    try {
      const result = handler!.method.call(attachment.entity.instance, envelope.event, attachment.handle, delivery);
      delivery.yielded();
      if (!isThenable(result)) return this.succeed(delivery);
      result.then(onResolved.bind(delivery), onRejected.bind(delivery));
    } catch (error) {
      return this.fail(delivery, error);
    }
    delivery.shed();
    if (!this.hasMail) this.box = undefined;
    this.watch();
  }

  private commit(): void {
    // A tree that is about to be removed has nothing worth storing.
    this.extras?.journal?.commit(this.anchors > 0 || this.hasMail);
  }

  private async tellFailed(entity: Entity, delivery: Delivery, error: unknown): Promise<void> {
    const { type, event } = delivery.envelope;
    const failure: Failure = { type, event, activity: delivery.attachment.handle };
    delivery.yielded();
    this.watch();
    try {
      await entity.sbb.hooks.error!.call(entity.instance, error, failure);
      while (this.extras?.journal?.checkpointing) await this.checkpointsSettled();
      if (this.running === delivery) this.commit();
    } catch (second) {
      this.report(delivery, second, '@OnError failed');
      while (this.extras?.journal?.checkpointing) await this.checkpointsSettled();
      if (this.running === delivery) this.extras?.journal?.rollBack();
    }
    if (this.running === delivery) this.giveUp(delivery);
  }

  private checkpointsSettled(): Promise<void> {
    return new Promise((resolve) => this.journal.whenSettled(resolve));
  }

  /** Undoes what was made for an event whose handler failed. */
  private giveUp(delivery: Delivery): void {
    const { made } = delivery;
    delivery.failed();
    // Events that converged on it meanwhile are not at fault, so they keep the entity.
    if (made === 'recovery' || (made === 'tree' && this.extras?.convergenceName === undefined)) {
      return this.remove('failed');
    }
    if (made !== 'none') delivery.attachment.detach('failed');
    // What a rollback cannot undo, such as an activity's end, must still be stored.
    if (this.sbb.durable) this.wake();
    this.idle();
  }

  private idle(): void {
    this.stopRunning();
    if (this.anchors === 0 || this.hasMail) this.wake();
  }

  private report(delivery: Delivery, error: unknown, message: string): void {
    const { attachment, envelope } = delivery;
    delivery.recording?.sbb(delivery, 'failed', error);
    const fields = { event: envelope.type.name, activity: envelope.record.id };
    this.service.reportFailure(attachment.entity.sbb, error, fields, message);
  }

  private stopRunning(): void {
    if (!this.running) return;
    this.running = undefined;
    this.extras?.watchdog?.stop();
    this.service.router.handlerEnded();
  }

  /** A handler may last as long as its call. It is suspect only with no activity left, or when it keeps others waiting. */
  private get stalled(): boolean {
    return this.anchors === 0 || (!this.running!.attachment.open && this.hasMail && this.mailbox.handled > 0);
  }

  private get awaitsSomething(): boolean {
    return this.family().some(
      ({ extras, attachments }) =>
        extras?.sleeps?.size || [...members(attachments)].some(({ watched }) => watched?.waiting),
    );
  }

  private watch(): void {
    if (!this.running || !this.stalled || this.extras?.watchdog?.running) return;
    const { clock, limits } = this.service.router;
    (this.more.watchdog ??= clock.timer(onWatchdog, this)).start(limits.stuckHandler);
  }

  private dropMailbox(reason: AbandonReason): void {
    for (const delivery of this.mailbox.all()) {
      if (reason === 'failed' && !this.observer) delivery.envelope.refusal = reason;
      delivery.drop();
    }
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}
