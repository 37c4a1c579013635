import { LimitError, type ActivityOptions, type AdaptorContext } from '../../container/index.js';
import type { MapDialog } from '../../stacks/map/dialog.js';
import { MapErrors } from '../../stacks/map/errors.js';
import type { MapUser } from '../../stacks/map/stack.js';
import {
  BeginSubscriberActivity,
  ProcessUnstructuredSsData,
  ProcessUnstructuredSsRequest,
} from '../../stacks/map/ussd-operations.js';
import { e212, type Address } from '../../stacks/sms/digits.js';
import type { Invoke } from '../../stacks/tc-user/dialog.js';
import { isInvokeOf } from './invoked.js';
import { dialogActivity, DialogSubject } from './map-activity.js';
import { abortChoiceFor } from './map-dialog.js';
import { dialledEvent, subscriberIn } from './subscriber.js';
import { UssdCall } from './ussd-call.js';
import { ussdActivity, UssdDialled } from './ussd-session.js';

/** TCAP's idle timer is the one idle limit. */
function optionsFor({ tc }: MapDialog, subscriber: string | undefined): ActivityOptions {
  return { idleLimit: 'adaptor', subscriber, tap: tc.tap };
}

/** A sender that fills seven spare bits with zeros, and not with CR, adds an `@` after the closing `#`. */
const withoutZeroPadding = (code: string): string =>
  code.length % 8 === 0 && code.endsWith('#@') ? code.slice(0, -1) : code;

/** Hears each dialog that a peer opens until its first operation shows which kind of activity it is. */
export class Reception implements MapUser {
  constructor(
    private readonly context: AdaptorContext,
    private readonly maxScreenOctets: number,
  ) {}

  onInvoke(invoke: Invoke, dialog: MapDialog): void {
    try {
      this.receive(invoke, dialog);
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      this.context.log.warn({ cause: error.message }, 'dialog refused');
      dialog.abort(abortChoiceFor('overload'));
    }
  }

  onEnded(): void {
    // No activity has started, so none is left to end.
  }

  /** Makes the dialog an activity of its own. */
  adopt(dialog: MapDialog, subscriber: string | undefined): DialogSubject {
    const subject = new DialogSubject(dialog);
    subject.activity = this.context.startActivity(
      dialogActivity,
      subject,
      optionsFor(dialog, subscriber ?? dialog.openInfo?.destinationReference?.digits),
    );
    dialog.user = subject;
    return subject;
  }

  private receive(invoke: Invoke, dialog: MapDialog): void {
    // An operation that comes in a TC-END cannot be answered.
    if (dialog.tc.state === 'closed') return;
    if (isInvokeOf(invoke, ProcessUnstructuredSsRequest)) {
      const { text, dcs, msisdn } = invoke.argument;
      if (text !== undefined) return this.dial(invoke, dialog, withoutZeroPadding(text), msisdn);
      this.context.log.warn({ peer: dialog.remoteAddress, dcs }, 'USSD string refused: unknown alphabet');
      dialog.fail(invoke, MapErrors.unknownAlphabet);
      dialog.close();
    } else if (isInvokeOf(invoke, ProcessUnstructuredSsData)) {
      this.dial(invoke, dialog, invoke.argument, undefined);
    } else if (isInvokeOf(invoke, BeginSubscriberActivity)) {
      const { imsi, msisdn } = invoke.argument;
      dialog.openInfo = { destinationReference: e212(imsi), callingMsisdn: msisdn };
    } else {
      dialog.keep();
      this.adopt(dialog, subscriberIn(invoke.argument)).onInvoke(invoke);
    }
  }

  private dial(invoke: Invoke, dialog: MapDialog, code: string, msisdn: Address | undefined): void {
    const event = dialledEvent(code, msisdn, dialog.openInfo, dialog.remoteAddress.globalTitle?.digits);
    const call = new UssdCall(dialog, invoke.operation, invoke.invokeId, this.maxScreenOctets);
    call.activity = this.context.startActivity(ussdActivity, call, optionsFor(dialog, event.msisdn || event.imsi));
    dialog.user = call;
    dialog.openInfo = undefined;
    call.activity.requested();
    call.activity.fire(UssdDialled, event);
  }
}
