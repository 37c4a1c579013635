import { StateError } from '../../base/errors.js';
import type { Attachment } from '../activities/attachment.js';
import type { EventControl } from '../model/event-type.js';
import type { Handler } from '../services/deployed-sbb.js';
import type { Recording } from '../tracing/recording.js';
import type { Envelope } from './envelope.js';

/** `due` is in the mailbox with its turn come. `starting` is the handler's run up to its first `await`. */
type Stage = 'new' | 'queued' | 'due' | 'starting' | 'held' | 'taken' | 'declined';

/** One event for one entity. Its handler sees it as `EventControl`. */
export class Delivery implements EventControl {
  stage: Stage = 'new';
  successor: Delivery | undefined = undefined;
  private readonly event: unknown;

  constructor(
    private kept: Envelope | undefined,
    readonly attachment: Attachment,
    readonly handler: Handler | undefined,
    /** What was made for this event, and is undone if the handler passes it or fails. */
    readonly made: 'none' | 'attachment' | 'tree' | 'recovery',
  ) {
    this.event = kept?.event;
  }

  get envelope(): Envelope {
    const { record } = this.attachment;
    return (this.kept ??= record.home.router.envelopeTakenBy(this, this.handler!.type, this.event));
  }

  /** Lets go of an envelope that only it had, while its handler waits. `pass` or a failure brings it back. */
  shed(): void {
    if (this.stage === 'taken' && this.kept?.isOnlyFor(this)) this.kept = undefined;
  }

  /** Where to note what becomes of it, if its activity is being traced. */
  get recording(): Recording | undefined {
    return this.attachment.record.extras?.recording;
  }

  get inMailbox(): boolean {
    return this.stage === 'queued' || this.offered;
  }

  get offered(): boolean {
    return this.stage === 'due';
  }

  get blocksSuccessors(): boolean {
    return this.stage === 'starting' || (this.inMailbox && this.handler !== undefined);
  }

  /** Observers take no part in the event's progress. */
  private get serving(): boolean {
    return !this.attachment.entity.tree.observer;
  }

  /** Gives false when the mailbox is full. */
  enqueue(): boolean {
    if (!this.attachment.entity.tree.mailbox.add(this)) {
      this.stage = 'declined';
      if (this.made !== 'none') this.attachment.close();
      return this.handler === undefined;
    }
    this.stage = 'queued';
    if (this.serving) this.envelope.waiting++;
    return true;
  }

  /** Its turn has come. */
  offer(): void {
    if (this.stage !== 'queued') return;
    this.stage = 'due';
    this.offerToWaiters();
    this.attachment.watched?.catchUp(this);
    this.attachment.watched?.rejectHopeless();
    this.attachment.entity.tree.wake();
  }

  offerToWaiters(): void {
    if (this.inMailbox && this.attachment.watched?.offer(this.envelope)) this.leaveMailbox('taken');
  }

  /** A `next` found it in the mailbox. */
  take(): void {
    this.leaveMailbox('taken');
    this.moveOn();
  }

  /** It will not be handled. */
  drop(): void {
    if (!this.inMailbox) return;
    this.leaveMailbox('declined');
    this.attachment.watched?.catchUp(this);
    this.attachment.watched?.rejectHopeless();
    this.attachment.entity.tree.wake();
    this.moveOn();
  }

  /** Called when its handler could run. Gives false if it should be dropped instead. */
  prepare(): boolean {
    return !this.attachment.entity.removed;
  }

  /** The handler is about to run. */
  begin(): void {
    this.leaveMailbox('starting');
    this.recording?.sbb(this, 'started');
  }

  /** The handler has returned, or first awaited. */
  yielded(): void {
    if (this.stage !== 'starting') return;
    this.stage = 'taken';
    this.moveOn();
  }

  /** The handler threw. The event goes on to other attached entities, but not to another service. */
  failed(): void {
    if (this.stage === 'declined') return;
    if (this.serving) this.envelope.refusal = 'failed';
    this.decline();
    this.moveOn();
  }

  pass(): void {
    if (this.stage === 'declined' || !this.serving) return;
    const { attachment, envelope } = this;
    this.recording?.sbb(this, 'passed');
    this.decline();
    if (this.made === 'none') return envelope.advance();
    // Events that came meanwhile follow the initial event to whoever claims it next.
    const followers = Array.from(attachment.entity.tree.mailbox.of(attachment), (delivery) => delivery.envelope);
    const heir = envelope.advanceToClaimant();
    if (heir) for (const follower of followers) follower.addressTo(heir);
    attachment.detach('unclaimed');
    for (const follower of followers) follower.advance();
  }

  stop(): void {
    if (!this.canSteer('stop')) return;
    this.endHold();
    this.envelope.stopAfter(this);
  }

  hold(): void {
    if (!this.canSteer('hold') || this.stage === 'held') return;
    const { entity, record } = this.attachment;
    const { clock, limits } = record.home.router;
    this.stage = 'held';
    this.envelope.held = true;
    for (let later = this.successor; later; later = later.successor) {
      if (later.inMailbox) later.attachment.watchers().waitFor(later);
    }
    const timer = clock.timer(() => {
      entity.sbb.service.log.warn(
        { sbb: entity.sbb.name, event: this.envelope.type.name },
        'an event was held too long',
      );
      this.release();
    });
    timer.start(limits.hold);
    (entity.more.holds ??= new Map()).set(this, timer);
  }

  release(): void {
    this.endHold();
    this.moveOn();
  }

  private canSteer(verb: string): boolean {
    if (!this.serving) return false;
    if (this.stage === 'starting' || this.stage === 'held') return true;
    throw new StateError(
      `The event has moved on, so it is too late to ${verb} it. Call hold() before the first await.`,
    );
  }

  private endHold(): void {
    if (this.stage !== 'held') return;
    const { entity } = this.attachment;
    this.stage = 'taken';
    this.envelope.held = false;
    entity.more.holds?.get(this)?.stop();
    entity.more.holds?.delete(this);
  }

  private decline(): void {
    this.endHold();
    this.stage = 'declined';
    if (this.serving) this.envelope.takers--;
  }

  private leaveMailbox(stage: 'starting' | 'taken' | 'declined'): void {
    this.stage = stage;
    this.attachment.entity.tree.mailbox.remove(this);
    if (stage === 'taken') this.recording?.sbb(this, 'awaited');
    if (!this.serving) return;
    this.envelope.waiting--;
    if (stage !== 'declined') this.envelope.takers++;
  }

  private moveOn(): void {
    if (this.serving) this.envelope.advance();
  }
}
