import { StateError } from '../../base/errors.js';
import type { DialoguePdu, Received, Source } from './pdus.js';
import { P_ABORT_CAUSES, type AbortOptions, type DialogState, type TcAbort } from './service.js';

export const VERSION_1 = '1';
const ACCEPTED = 0;
const REJECT_PERMANENT = 1;
const NULL_DIAGNOSTIC = 0;
const NO_REASON_GIVEN = 1;
/** From the user, application-context-name-not-supported. From the provider, no-common-dialogue-portion. */
const NOT_SUPPORTED = 2;

export const PROVIDER_ABRT: DialoguePdu = { kind: 'abrt', source: 'provider' };

/** What decides a dialog's dialogue portion. */
export interface Negotiation {
  readonly state: DialogState;
  readonly applicationContext: string | undefined;
  /** What we send as protocol-version to this peer. */
  readonly protocolVersion: string | undefined;
}

function aare(
  protocolVersion: string | undefined,
  applicationContext: string,
  source: Source,
  diagnostic: number,
  userInformation: readonly Buffer[] | undefined,
): DialoguePdu {
  const result = diagnostic === NULL_DIAGNOSTIC ? ACCEPTED : REJECT_PERMANENT;
  return { kind: 'aare', protocolVersion, applicationContext, result, source, diagnostic, userInformation };
}

/** The dialogue portion of the next message that is not an Abort. */
export function portionToSend(
  dialog: Negotiation,
  unidirectional: boolean,
  information: readonly Buffer[] | undefined,
): DialoguePdu | undefined {
  const { state, applicationContext } = dialog;
  const userInformation = information?.length ? information : undefined;
  if (applicationContext === undefined) {
    if (userInformation) throw new StateError('User information needs a dialog with an application context.');
    return undefined;
  }
  if (state === 'idle') {
    const { protocolVersion } = dialog;
    return { kind: unidirectional ? 'audt' : 'aarq', protocolVersion, applicationContext, userInformation };
  }
  if (state === 'initiationReceived') {
    return aare(dialog.protocolVersion, applicationContext, 'user', NULL_DIAGNOSTIC, userInformation);
  }
  if (!userInformation) return undefined;
  if (userInformation.length > 1) throw new StateError('An established dialog carries one EXTERNAL in a message.');
  return { kind: 'external', external: userInformation[0]! };
}

/** The dialogue portion of a TC-U-ABORT. */
export function portionToAbort(dialog: Negotiation, options: AbortOptions | undefined): DialoguePdu | undefined {
  if (dialog.applicationContext === undefined) return undefined;
  const reason = options?.reason ?? 'userSpecific';
  const userInformation = options?.userInformation?.length ? options.userInformation : undefined;
  if (reason === 'userSpecific' || dialog.state !== 'initiationReceived') {
    return { kind: 'abrt', source: 'user', userInformation };
  }
  const context = options?.applicationContext ?? dialog.applicationContext;
  const diagnostic = reason === 'dialogueRefused' ? NO_REASON_GIVEN : NOT_SUPPORTED;
  return aare(dialog.protocolVersion, context, 'user', diagnostic, userInformation);
}

const hasVersion1 = (bits: string | undefined): boolean => bits === undefined || bits.startsWith(VERSION_1);

/** How to refuse a Begin or Unidirectional for its dialogue portion, or undefined if that is sound. */
export function refusalOf({ kind, dialogue, dialogueDamaged }: Received): DialoguePdu | undefined {
  if (!dialogue) return dialogueDamaged ? PROVIDER_ABRT : undefined;
  if (dialogue.kind !== (kind === 'begin' ? 'aarq' : 'audt') || !('applicationContext' in dialogue))
    return PROVIDER_ABRT;
  if (hasVersion1(dialogue.protocolVersion)) return undefined;
  return aare(VERSION_1, dialogue.applicationContext, 'provider', NOT_SUPPORTED, undefined);
}

/**
 * Whether a Continue or End has a dialogue portion that suits the dialog's state. Q.774 would abort for two more
 * faults that change nothing: an acceptance that is repeated, and an End that brings its components without one.
 */
export function isExpected(dialog: Negotiation, { kind, dialogue, dialogueDamaged, components }: Received): boolean {
  if (dialogueDamaged) return false;
  if (dialog.applicationContext === undefined) return dialogue === undefined;
  const first = dialog.state === 'initiationSent';
  if (!dialogue) return !first || (kind === 'end' && !!components?.length);
  if (dialogue.kind !== 'aare') return !first && dialogue.kind === 'external';
  if (dialogue.result !== ACCEPTED || !hasVersion1(dialogue.protocolVersion)) return false;
  return first || dialogue.applicationContext === dialog.applicationContext;
}

export function contextOf(dialogue: DialoguePdu | undefined): string | undefined {
  return dialogue && 'applicationContext' in dialogue ? dialogue.applicationContext : undefined;
}

export function informationOf(dialogue: DialoguePdu | undefined): readonly Buffer[] | undefined {
  return dialogue?.kind === 'external' ? [dialogue.external] : dialogue?.userInformation;
}

export function tcAbort(source: TcAbort['source'], reason: TcAbort['reason'], dialogue?: DialoguePdu): TcAbort {
  return { source, reason, applicationContext: contextOf(dialogue), userInformation: informationOf(dialogue) };
}

/** What a received Abort means. */
export function abortIndication(dialog: Negotiation, { pAbortCause, dialogue, dialogueDamaged }: Received): TcAbort {
  if (pAbortCause !== undefined) return tcAbort('provider', P_ABORT_CAUSES[pAbortCause] ?? 'unknownCause');
  if (dialogueDamaged) return tcAbort('local', 'abnormalDialogue');
  if (!dialogue && dialog.state === 'initiationSent' && dialog.applicationContext !== undefined) {
    return { ...tcAbort('user', 'userSpecific'), bare: true };
  }
  if (!dialogue || dialogue.kind === 'external') return tcAbort('user', 'userSpecific', dialogue);
  if (dialogue.kind === 'abrt') {
    return tcAbort(dialogue.source, dialogue.source === 'user' ? 'userSpecific' : 'abnormalDialogue', dialogue);
  }
  if (dialogue.kind !== 'aare' || dialogue.result === ACCEPTED || dialog.state !== 'initiationSent') {
    return tcAbort('local', 'abnormalDialogue');
  }
  const unsupported = dialogue.diagnostic === NOT_SUPPORTED;
  return dialogue.source === 'user'
    ? tcAbort('user', unsupported ? 'applicationContextNotSupported' : 'dialogueRefused', dialogue)
    : tcAbort('provider', unsupported ? 'noCommonDialoguePortion' : 'abnormalDialogue', dialogue);
}
