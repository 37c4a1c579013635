import {
  Activity,
  defineActivity,
  defineEvent,
  type AbandonReason,
  type ActivitySource,
  type EventType,
} from '../../container/index.js';
import type { MapDialog as StackDialog } from '../../stacks/map/dialog.js';
import type { UserAbortChoice } from '../../stacks/map/dialogue-pdu.js';
import type { MapUser } from '../../stacks/map/stack.js';
import type { SccpAddress } from '../../stacks/sccp/service.js';
import type { Address } from '../../stacks/sms/digits.js';
import type { Invoke } from '../../stacks/tc-user/dialog.js';
import type { DialogEnding } from '../../stacks/tc-user/errors.js';
import type {
  ApplicationContext,
  ArgumentList,
  ErrorDefinition,
  InvokeRef,
  Operation,
} from '../../stacks/tc-user/operation.js';
import { abortChoiceFor, activityReason, describeDialog, type MapDialog } from './map-dialog.js';

/** The peer invoked an operation. Answer it with the activity's `respond` or `fail`. */
export type MapInvoked<Argument = unknown, Result = unknown> = Invoke<Argument, Result>;

/** Fired for each invoke that is not a dialled USSD string. It is the initial event of a dialog that the peer opens. */
export const MapInvoked: EventType<MapInvoked, MapActivity> = defineEvent('map.Invoked');

/** Tells which operation was invoked, and so gives its argument and result their types. */
export function isInvokeOf<Argument, Result>(
  invoked: MapInvoked,
  operation: Operation<Argument, Result>,
): invoked is MapInvoked<Argument, Result> {
  return invoked.operation === operation;
}

/** A MAP dialog that is an activity of its own: one that a service opened, or a peer's that is not a USSD session. */
export class MapActivity extends Activity implements MapDialog {
  get context(): ApplicationContext {
    return this.dialog.context;
  }

  get localAddress(): SccpAddress {
    return this.dialog.localAddress;
  }

  get remoteAddress(): SccpAddress {
    return this.dialog.remoteAddress;
  }

  /** From the MAP-OPEN: as a rule, the subscriber. */
  get destinationReference(): Address | undefined {
    return this.dialog.openInfo?.destinationReference;
  }

  /** From the MAP-OPEN: as a rule, the node that opened the dialog. */
  get originationReference(): Address | undefined {
    return this.dialog.openInfo?.originationReference;
  }

  invoke<Argument, Result>(operation: Operation<Argument, Result>, ...rest: ArgumentList<Argument>): Promise<Result> {
    return this.dialog.invoke(operation, ...rest);
  }

  respond<Result>(invoke: InvokeRef<Result>, result: NoInfer<Result>): void {
    this.dialog.respond(invoke, result);
  }

  fail<Parameter>(invoke: InvokeRef, error: ErrorDefinition<Parameter>, parameter?: NoInfer<Parameter>): void {
    this.dialog.fail(invoke, error, parameter);
  }

  close(): void {
    this.dialog.close();
  }

  abort(reason?: UserAbortChoice): void {
    this.dialog.abort(reason);
  }

  private get dialog(): StackDialog {
    return (this.subject as DialogSubject).dialog;
  }
}

/** @internal */
export class DialogSubject implements MapUser {
  activity: ActivitySource<MapActivity> = undefined!;

  constructor(readonly dialog: StackDialog) {}

  onInvoke(invoke: Invoke): void {
    this.activity.fire(MapInvoked, invoke);
  }

  onEnded(ending: DialogEnding): void {
    this.activity.end(activityReason(ending));
  }

  refuse(invoke: Invoke, reason: AbandonReason): void {
    if (reason === 'unclaimed') this.dialog.reject(invoke, 'invoke.unrecognizedOperation');
    else if (reason === 'overload') this.dialog.reject(invoke, 'invoke.resourceLimitation');
  }

  abandon(reason: AbandonReason): void {
    this.activity.end(reason);
    if (reason === 'unclaimed') this.dialog.close();
    else this.dialog.abort(abortChoiceFor(reason));
  }
}

/** @internal */
export const dialogActivity = defineActivity<DialogSubject, MapActivity>({
  name: 'map.dialog',
  handle: MapActivity,
  attachTap: ({ dialog }, tap) => dialog.tc.attachTap(tap),
  describe: ({ dialog }) => describeDialog(dialog),
  abandon: (subject, reason) => subject.abandon(reason),
  refuse(subject, type, event, reason) {
    if (type === MapInvoked) subject.refuse(event as Invoke, reason);
  },
});
