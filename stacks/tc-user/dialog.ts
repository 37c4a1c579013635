import { DecodeError, EncodeError, messageOf, StateError } from '../../base/errors.js';
import type { SccpAddress } from '../sccp/service.js';
import type {
  AbortOptions,
  Code,
  ComponentIndication,
  Invocation,
  InvokeIndication,
  Problem,
  TcAbort,
  TcDialog,
  TcMessage,
  TcUser,
} from '../tcap/service.js';
import { takeError, takeResult } from './answers.js';
import type { DialogEnvironment } from './environment.js';
import { RejectError, type DialogEnding } from './errors.js';
import type {
  ApplicationContext,
  ArgumentList,
  ErrorDefinition,
  InvokeRef,
  InvokeSettings,
  Operation,
} from './operation.js';
import { decodeParameter, encodeParameter } from './parameter.js';
import { Pending } from './pending.js';

/** An operation that the peer invoked. */
export interface Invoke<Argument = unknown, Result = unknown> extends InvokeRef<Result> {
  readonly operation: Operation<Argument, Result>;
  readonly argument: Argument;
  /** The operation of ours that it is a part of. */
  readonly linkedTo?: Operation;
}

/** Hears one dialog. */
export interface DialogUser<Dialog> {
  onInvoke(invoke: Invoke, dialog: Dialog): void;
  /** Called once, whoever ended the dialog, after all that it awaited has been settled. */
  onEnded(ending: DialogEnding, dialog: Dialog): void;
}

const CLOSED: DialogEnding = Object.freeze({ reason: 'closed' });
const ABORTED: DialogEnding = Object.freeze({ reason: 'aborted' });
const PEER_CLOSED: DialogEnding = Object.freeze({ reason: 'peerClosed' });

/** Typed operations over a TCAP dialog: what MAP, CAP and INAP have in common. */
export abstract class OperationDialog implements TcUser {
  /** Why the dialog is over, once it is. */
  ending: DialogEnding | undefined = undefined;
  /** Set by the stack as soon as TCAP has made it. */
  tc: TcDialog = undefined!;
  /** Undefined only until an incoming dialog's first message is read. */
  context: ApplicationContext = undefined!;
  user: DialogUser<this> | undefined = undefined;
  private awaited: Pending | undefined = undefined;
  private flushDue = false;
  /** Whether either side has invoked something that can be answered. */
  private inUse = false;

  constructor(protected readonly environment: DialogEnvironment) {}

  get localAddress(): SccpAddress {
    return this.tc.localAddress;
  }

  get remoteAddress(): SccpAddress {
    return this.tc.remoteAddress;
  }

  /** Whether an operation of ours awaits its outcome. */
  get awaiting(): boolean {
    return this.awaited !== undefined;
  }

  /** Invokes an operation, and gives its result. What is issued without an `await` between goes in one message. */
  invoke<Argument, Result>(operation: Operation<Argument, Result>, ...rest: ArgumentList<Argument>): Promise<Result> {
    const pending = new Pending<Result>(operation);
    this.start(pending, rest[0], rest[1]);
    return pending.promise;
  }

  /** Invokes `pending.operation`. Whatever goes wrong, now or later, fails `pending`. */
  start(pending: Pending, argument: unknown, settings?: InvokeSettings): void {
    try {
      this.checkOpen();
      this.issue(pending, argument, settings);
    } catch (error) {
      return pending.fail(error as Error);
    }
    this.inUse = true;
    this.sendSoon();
    if (this.formOf(pending.operation).operationClass === 4) return pending.succeed(undefined);
    pending.next = this.awaited;
    this.awaited = pending;
  }

  /** Answers the peer's invoke with its result, or with a segment of it, which goes in a message of its own. */
  respond<Result>({ operation, invokeId }: InvokeRef<Result>, result: NoInfer<Result>, last: boolean = true): void {
    this.checkOpen();
    if (!operation.reportsSuccess) throw new StateError(`${operation.name} takes no result.`);
    const form = this.formOf(operation);
    // A service answers alike in every version, though an older one may carry less.
    if (!form.reportsSuccess) return this.tc.release(invokeId);
    const empty = (operation.result && !form.result) || (result === undefined && !last);
    this.tc.result(invokeId, form.code, empty ? undefined : encodeParameter(form.result, result, form.name), last);
    if (last) this.sendSoon();
    else this.flush();
  }

  /** Answers the peer's invoke with one of its operation's errors. */
  fail<Parameter>(invoke: InvokeRef, error: ErrorDefinition<Parameter>, parameter?: NoInfer<Parameter>): void {
    this.checkOpen();
    const { name, errors } = invoke.operation;
    const form = this.formOf(invoke.operation);
    const isIt = ({ code }: ErrorDefinition): boolean => code === error.code;
    if (!errors.some(isIt) && !form.errors.some(isIt)) {
      const choices = errors.map((allowed) => allowed.name).join(', ') || 'it has none';
      throw new EncodeError(`${error.name} is not one of its errors (${choices}).`, name);
    }
    if (form.operationClass > 2) return this.tc.release(invoke.invokeId);
    this.tc.error(invoke.invokeId, error.code, encodeParameter(error.parameter, parameter, error.name));
    this.sendSoon();
  }

  /** Leaves the answer to a Begin to its user, though none of its operations can be answered. */
  keep(): void {
    this.inUse = true;
  }

  /** Rejects the peer's invoke. */
  reject({ invokeId }: InvokeRef, problem: Problem & `invoke.${string}` = 'invoke.unrecognizedOperation'): void {
    this.checkOpen();
    this.tc.reject(invokeId, problem);
    this.sendSoon();
  }

  /** Ends the dialog, with what is queued, in a TC-END. Does nothing once the dialog is over. */
  close(): void {
    if (this.ending) return;
    const { tc } = this;
    try {
      if (tc.state === 'idle' && tc.queued > 0) tc.begin(this.openingInformation());
      if (tc.state === 'initiationReceived' && this.needsOwnMessage()) tc.continue(undefined, true);
      if (tc.state === 'initiationReceived' || tc.state === 'active') tc.end();
      else tc.endPrearranged();
    } catch (error) {
      return this.failToSend(error);
    }
    this.finish(CLOSED);
  }

  /** Sends what is queued now. With nothing queued, it still opens or accepts the dialog. */
  flush(): void {
    this.flushDue = false;
    if (this.ending) return;
    const { tc } = this;
    try {
      if (tc.state === 'idle') {
        const information = this.openingInformation();
        tc.begin(information, this.needsOwnMessage(information));
      } else if (tc.state === 'initiationReceived') {
        tc.continue(undefined, this.needsOwnMessage());
      }
      if (tc.state === 'active' && tc.queued > 0) tc.continue();
    } catch (error) {
      this.failToSend(error);
    }
  }

  flushIfDue(): void {
    if (this.flushDue) this.flush();
  }

  onMessage(tc: TcDialog, message: TcMessage): void {
    for (const component of message.components) if (!this.ending) this.take(component);
    if (this.ending) return;
    if (tc.state === 'closed') this.finish(PEER_CLOSED);
    // A peer whose only requests were rejected has nothing more to wait for.
    else if (!this.inUse && tc.queued > 0) this.close();
    else if (tc.queued > 0 || (!this.inUse && tc.state === 'initiationReceived')) this.sendSoon();
  }

  onAbort(_tc: TcDialog, abort: TcAbort): void {
    this.finish(this.endingOf(abort));
  }

  onInvokeTimeout(_tc: TcDialog, invocation: Invocation): void {
    const pending = this.takeAwaited(invocation);
    if (pending && !this.formOf(pending.operation).reportsSuccess) pending.succeed(undefined);
    else pending?.expire();
  }

  onNotice(_tc: TcDialog, returnCause: number): void {
    this.abortWith(undefined, { reason: 'undeliverable', detail: `SCCP return cause ${returnCause}` });
  }

  /** How an operation travels in this dialog. */
  protected formOf(operation: Operation): Operation {
    return operation;
  }

  protected errorOf(form: Operation, code: Code): ErrorDefinition | undefined {
    return form.errors.find((error) => error.code === code);
  }

  /** The error that the caller is told of, where versions have different ones for one cause. */
  protected reportedAs(_operation: Operation, error: ErrorDefinition): ErrorDefinition {
    return error;
  }

  /** Queues an invoke. */
  protected issue(pending: Pending, argument: unknown, settings: InvokeSettings | undefined): void {
    const form = this.formOf(pending.operation);
    const dropped = pending.operation.argument && !form.argument;
    const parameter = dropped ? undefined : encodeParameter(form.argument, argument, form.name);
    this.tc.invoke(form.code, parameter, pending, this.environment.invokeOptions(form, settings));
  }

  protected awaits(wanted: unknown): wanted is Pending {
    let pending = this.awaited;
    while (pending && pending !== wanted) pending = pending.next;
    return pending !== undefined;
  }

  /** The user information of our Begin. */
  protected openingInformation(): readonly Buffer[] | undefined {
    return undefined;
  }

  protected endingOf({ source, reason, applicationContext }: TcAbort): DialogEnding {
    if (reason === 'idleTimeout') return { reason: 'idle' };
    if (reason === 'applicationContextNotSupported') {
      return { reason: 'refused', detail: reason, suggestedContext: applicationContext };
    }
    if (reason === 'dialogueRefused') return { reason: 'refused' };
    return { reason: source === 'local' ? 'aborted' : 'peerAborted', detail: reason };
  }

  protected abortWith(options: AbortOptions | undefined, ending: DialogEnding = ABORTED): void {
    if (this.ending) return;
    this.tc.abort(options);
    this.finish(ending);
  }

  private take(component: ComponentIndication): void {
    if (component.kind === 'invoke') return this.takeInvoke(component);
    if (component.kind === 'result' && !component.last) {
      const { value } = component.invocation;
      const failed = this.awaits(value) && takeResult(component, value, this.formOf(value.operation), this.tc);
      if (failed) this.takeAwaited(component.invocation);
      return;
    }
    const pending = component.invocation && this.takeAwaited(component.invocation);
    if (component.kind !== 'reject') {
      if (!pending) return;
      const form = this.formOf(pending.operation);
      if (component.kind === 'result') takeResult(component, pending, form, this.tc);
      else {
        const known = this.errorOf(form, component.error);
        takeError(component, pending, known, known && this.reportedAs(pending.operation, known), this.tc);
      }
      return;
    }
    if (pending) pending.fail(new RejectError(pending.operation.name, component.problem));
    else this.environment.log.debug({ dialog: this.tc.localId, problem: component.problem }, 'component rejected');
  }

  protected takeInvoke({ invokeId, operation: code, parameter, linkedTo }: InvokeIndication): void {
    const operation = this.context.operations.get(code);
    if (!operation || !this.user) return this.refuseInvoke(invokeId, 'invoke.unrecognizedOperation', `code ${code}`);
    const parent = (linkedTo?.value as Pending | undefined)?.operation;
    // Some networks link operations for which the standard has no link, and that harms nothing.
    if (parent?.linked.length && !parent.linked.some((linked) => linked.code === operation.code)) {
      return this.refuseInvoke(invokeId, 'invoke.unexpectedLinkedOperation', `${operation.name} to ${parent.name}`);
    }
    const form = this.formOf(operation);
    let argument: unknown;
    try {
      argument = decodeParameter(form.argument, parameter);
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      return this.refuseInvoke(invokeId, 'invoke.mistypedParameter', `${operation.name}: ${error.message}`);
    }
    if (form.operationClass !== 4) this.inUse = true;
    else if (this.tc.state !== 'closed') this.tc.release(invokeId);
    this.user.onInvoke(
      parent ? { operation, invokeId, argument, linkedTo: parent } : { operation, invokeId, argument },
      this,
    );
  }

  protected refuseInvoke(invokeId: number, problem: Problem, cause: string): void {
    const { tc } = this;
    this.environment.log.warn({ dialog: tc.localId, peer: tc.remoteAddress, problem, cause }, 'invoke rejected');
    if (tc.state !== 'closed') tc.reject(invokeId, problem);
  }

  protected takeAwaited({ value }: Pick<Invocation, 'value'>): Pending | undefined {
    let before: Pending | undefined;
    for (let pending = this.awaited; pending; before = pending, pending = pending.next) {
      if (pending !== value) continue;
      if (before) before.next = pending.next;
      else this.awaited = pending.next;
      return pending;
    }
    return undefined;
  }

  /** Whether the dialogue portion leaves the components no room, so that it must go first and alone. */
  private needsOwnMessage(information?: readonly Buffer[]): boolean {
    const { tc } = this;
    return tc.queued > 0 && tc.applicationContext !== undefined && !tc.fits(information);
  }

  protected sendSoon(): void {
    if (this.flushDue) return;
    this.flushDue = true;
    this.environment.flushSoon(this);
  }

  private checkOpen(): void {
    if (this.ending) throw this.environment.endedError(this.ending);
    // The components of a TC-END are handed over before the ending is.
    if (this.tc.state === 'closed') throw this.environment.endedError(PEER_CLOSED);
  }

  private failToSend(error: unknown): void {
    const detail = messageOf(error);
    this.environment.log.warn({ dialog: this.tc.localId, cause: detail }, 'message not sent');
    this.abortWith(undefined, { reason: 'undeliverable', detail });
  }

  private finish(ending: DialogEnding): void {
    if (this.ending) return;
    this.ending = ending;
    const orderly = ending === CLOSED || ending === PEER_CLOSED;
    for (let pending = this.awaited; pending; pending = pending.next) {
      if (orderly && !this.formOf(pending.operation).reportsSuccess) pending.succeed(undefined);
      else pending.fail(this.environment.endedError(ending));
    }
    this.awaited = undefined;
    this.user?.onEnded(ending, this);
  }
}
