import type { Timer } from '../../base/clock.js';
import { TimeoutError } from '../../base/errors.js';
import { members } from '../../base/few.js';
import type { AbandonReason } from '../activities/activity-type.js';
import type { DeployedSbb } from '../services/deployed-sbb.js';
import type { Service } from '../services/service.js';
import type { Delivery } from './delivery.js';
import { Entity } from './entity.js';
import { Mailbox } from './mailbox.js';
import type { Job } from './scheduler.js';

const onWatchdog = (tree: EntityTree): void => tree.checkStuck();

// Bound with no arguments, which is the least that a suspended handler can cost.
function onResolved(this: Delivery): void {
  this.attachment.entity.tree.finish(this);
}
function onRejected(this: Delivery, error: unknown): void {
  this.attachment.entity.tree.fail(this, error);
}

/** A root entity, which runs one handler at a time for itself and its children. */
export class EntityTree extends Entity implements Job {
  rosterIndex = -1;
  /** Open attachments. With none, and no work left, the tree is removed. */
  anchors = 0;
  running: Delivery | undefined = undefined;
  /** Let go while empty, as it is in most waiting sessions. */
  private box: Mailbox | undefined = undefined;
  private awake = false;
  private watchdog: Timer | undefined = undefined;

  constructor(
    sbb: DeployedSbb,
    /** Its convergence name, if it has one. */
    readonly name: string | undefined,
  ) {
    super(sbb, undefined);
    sbb.service.trees.add(this);
    if (name !== undefined) sbb.service.router.converged.set(name, this);
  }

  get service(): Service {
    return this.sbb.service;
  }

  get observer(): boolean {
    return this.sbb.observer;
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
    if (delivery?.handler) this.invoke(delivery);
    else if (delivery) delivery.drop();
    else if (this.anchors === 0 && !this.hasMail) this.remove('detached');
  }

  override remove(reason: AbandonReason): void {
    if (this.removed) return;
    const { router } = this.service;
    if (this.name !== undefined && router.converged.get(this.name) === this) router.converged.delete(this.name);
    this.stopRunning();
    super.remove(reason);
    if (this.hasMail) this.dropMailbox(reason);
    this.service.forget(this);
  }

  checkStuck(): void {
    const delivery = this.running;
    if (!delivery || !this.stalled) return;
    const { stuckHandler } = this.service.router.limits;
    if (this.anchors > 0 && this.awaitsEvent) return this.watchdog?.start(stuckHandler);
    const error = new TimeoutError(`The handler has not finished after ${stuckHandler} ms. Its entity is removed.`);
    this.report(delivery, error);
    delivery.failed();
    this.remove('failed');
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
      if (!isThenable(result)) return this.finish(delivery);
      result.then(onResolved.bind(delivery), onRejected.bind(delivery));
    } catch (error) {
      return this.fail(delivery, error);
    }
    delivery.shed();
    if (!this.hasMail) this.box = undefined;
    this.watch();
  }

  finish(delivery: Delivery): void {
    if (this.running !== delivery) return;
    this.stopRunning();
    if (this.anchors === 0 || this.hasMail) this.wake();
  }

  fail(delivery: Delivery, error: unknown): void {
    this.report(delivery, error);
    if (this.running !== delivery) return;
    delivery.failed();
    // Events that converged on it meanwhile are not at fault, so they keep the entity.
    if (delivery.made === 'tree' && this.name === undefined) return this.remove('failed');
    if (delivery.made !== 'none') delivery.attachment.detach('failed');
    this.finish(delivery);
  }

  private report({ attachment, envelope }: Delivery, error: unknown): void {
    const fields = { event: envelope.type.name, activity: envelope.record.id };
    this.service.reportFailure(attachment.entity.sbb, error, fields, 'a handler failed');
  }

  private stopRunning(): void {
    if (!this.running) return;
    const { router } = this.service;
    this.running = undefined;
    this.watchdog?.stop();
    router.runningHandlers--;
    router.quiet.check();
  }

  /** A handler may last as long as its call. It is suspect only with no activity left, or when it keeps others waiting. */
  private get stalled(): boolean {
    return this.anchors === 0 || (!this.running!.attachment.open && this.mailbox.handled > 0);
  }

  private get awaitsEvent(): boolean {
    for (const attachment of members(this.attachments)) if (attachment.watched?.waiting) return true;
    return false;
  }

  private watch(): void {
    if (!this.running || !this.stalled || this.watchdog?.running) return;
    const { clock, limits } = this.service.router;
    (this.watchdog ??= clock.timer(onWatchdog, this)).start(limits.stuckHandler);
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
