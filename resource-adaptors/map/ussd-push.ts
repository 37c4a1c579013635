import type { AbandonReason, AdaptorContext, ActivitySource } from '../../container/index.js';
import type { MapDialog } from '../../stacks/map/dialog.js';
import { ProcessUnstructuredSsRequest, UnstructuredSsNotify } from '../../stacks/map/ussd-operations.js';
import { abortChoiceFor } from './map-dialog.js';
import { UssdCall } from './ussd-call.js';
import { ussdActivity, type UssdSession } from './ussd-session.js';

/** The adaptor's side of a session that this node opened. No dialled invoke waits for its last screen. */
class UssdPush extends UssdCall {
  override end(text: string): void {
    if (this.dialog.ending) return;
    if (text === '') return this.dialog.close();
    const fault = this.faultOfText(text) ?? this.faultOfState();
    if (fault) throw fault;
    const close = (): void => this.dialog.close();
    this.show(UnstructuredSsNotify, text, undefined).then(close, close);
  }

  override fail(): void {
    this.dialog.abort();
  }

  override abandon(reason: AbandonReason): void {
    this.activity.end(reason);
    this.dialog.abort(abortChoiceFor(reason));
  }
}

/** Makes a new dialog a USSD session. */
export function adoptAsUssd(
  context: AdaptorContext,
  dialog: MapDialog,
  named: string | undefined,
  maxScreenOctets: number,
): ActivitySource<UssdSession> {
  const call = new UssdPush(dialog, ProcessUnstructuredSsRequest, 0, maxScreenOctets);
  const subscriber = named ?? dialog.openInfo?.destinationReference?.digits;
  const activity = context.startActivity(ussdActivity, call, { idleLimit: 'adaptor', subscriber, tap: dialog.tc.tap });
  call.activity = activity;
  dialog.user = call;
  return activity;
}
