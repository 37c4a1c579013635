import { DecodeError, StateError } from '../../base/errors.js';
import { OperationDialog } from '../tc-user/dialog.js';
import type { DialogEnding } from '../tc-user/errors.js';
import { defineContext } from '../tc-user/operation.js';
import type { TcAbort, TcDialog, TcMessage } from '../tcap/service.js';
import { alternativeTo, contextImpliedBy, contextNamed } from './contexts.js';
import {
  decodeDialoguePdu,
  encodeDialoguePdu,
  type DialoguePdu,
  type OpenInfo,
  type RefuseReason,
  type UserAbortChoice,
} from './dialogue-pdu.js';

const NO_CONTEXT = defineContext({ name: 'unknown', oid: '', operations: [] });

function pduIn(userInformation: readonly Buffer[] | undefined): DialoguePdu | undefined {
  if (!userInformation) return undefined;
  for (const external of userInformation) {
    const pdu = decodeDialoguePdu(external);
    if (pdu) return pdu;
  }
  return undefined;
}

/** One MAP dialog, from either end (TS 29.002 §15). */
export class MapDialog extends OperationDialog {
  /** The MAP-OPEN that came or is to go. A user that has read it may drop it, to save heap. */
  openInfo: OpenInfo | undefined = undefined;

  /** MAP-U-ABORT. Does nothing once the dialog is over. */
  abort(choice: UserAbortChoice = { userSpecificReason: true }): void {
    if (!this.ending) this.abortWith({ userInformation: this.carrying({ userAbort: { choice } }) });
  }

  /** MAP-REFUSE, as the first answer to the peer's Begin. */
  refuse(reason: RefuseReason = 'noReasonGiven'): void {
    if (this.tc.state !== 'initiationReceived') throw new StateError('Only an unanswered dialog can be refused.');
    const userInformation = this.carrying({ refuse: { reason } });
    this.abortWith(userInformation && { reason: 'dialogueRefused', userInformation });
  }

  override onMessage(tc: TcDialog, message: TcMessage): void {
    if (message.kind === 'unidirectional') {
      return this.environment.log.warn({ peer: tc.remoteAddress }, 'Unidirectional dropped: MAP has none');
    }
    if (message.kind === 'begin') this.takeBegin(message);
    else if (message.applicationContext !== undefined && message.applicationContext !== this.context.oid) {
      this.abortAsProvider('abnormalDialogue', `the answer names the context ${message.applicationContext}`);
    }
    super.onMessage(tc, message);
  }

  protected override openingInformation(): readonly Buffer[] | undefined {
    return this.openInfo && this.carrying({ open: this.openInfo });
  }

  protected override endingOf(abort: TcAbort): DialogEnding {
    const ending = super.endingOf(abort);
    let pdu: DialoguePdu | undefined;
    try {
      pdu = pduIn(abort.userInformation);
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      return { ...ending, detail: 'invalidPDU' };
    }
    if (pdu?.refuse && abort.reason !== 'applicationContextNotSupported') {
      return {
        reason: 'refused',
        detail: pdu.refuse.reason,
        suggestedContext: pdu.refuse.alternativeApplicationContext,
      };
    }
    if (pdu?.providerAbort) return { ...ending, detail: pdu.providerAbort.reason };
    if (!pdu?.userAbort) return ending;
    const { choice } = pdu.userAbort;
    const detail = choice.resourceUnavailable ?? choice.applicationProcedureCancellation ?? Object.keys(choice)[0];
    return { ...ending, detail };
  }

  private takeBegin({ applicationContext: oid, userInformation, components }: TcMessage): void {
    this.context = NO_CONTEXT;
    if (oid === undefined) {
      const first = components[0];
      if (!first) return this.abortAsProvider('abnormalDialogue', 'the Begin has neither a context nor an operation');
      if (first.kind === 'invoke') this.context = contextImpliedBy(first.operation) ?? NO_CONTEXT;
      return;
    }
    const context = contextNamed(oid);
    if (!context) {
      this.environment.log.warn({ peer: this.remoteAddress, context: oid }, 'dialog refused: unsupported context');
      return this.abortWith({ reason: 'applicationContextNotSupported', applicationContext: alternativeTo(oid) });
    }
    this.context = context;
    try {
      const pdu = pduIn(userInformation);
      if (pdu && !pdu.open) return this.abortAsProvider('abnormalDialogue', 'the Begin has a PDU other than MAP-OPEN');
      this.openInfo = pdu?.open;
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      this.abortAsProvider('invalidPDU', error.message);
    }
  }

  private abortAsProvider(reason: 'abnormalDialogue' | 'invalidPDU', cause: string): void {
    this.environment.log.warn({ peer: this.remoteAddress, reason, cause }, 'dialog aborted');
    const userInformation = this.carrying({ providerAbort: { reason } });
    this.abortWith({ userInformation }, { reason: 'aborted', detail: reason });
  }

  /** The PDU as user information, where the dialog has a dialogue portion to carry it. */
  private carrying(pdu: DialoguePdu): Buffer[] | undefined {
    return this.tc.applicationContext === undefined ? undefined : [encodeDialoguePdu(pdu)];
  }
}
