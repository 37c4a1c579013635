import { DecodeError } from '../../base/errors.js';
import { asn, berCodec, type Infer } from '../asn1/index.js';
import { AddressString, ExtensionContainer } from './common-types.js';

// TS 29.002 §17.4.

const MAP_DIALOGUE_AS = '0.4.0.0.1.1.1.1';

const extensionContainer = ExtensionContainer.optional();
const extensible = { extensible: true } as const;

const OpenInfo = asn.sequence(
  {
    destinationReference: asn.implicit(0, AddressString).optional(),
    originationReference: asn.implicit(1, AddressString).optional(),
    // These two are Ericsson's, whose HLRs name the subscriber nowhere else.
    callingMsisdn: asn.implicit(2, AddressString).optional(),
    callingVlrAddress: asn.implicit(3, AddressString).optional(),
    extensionContainer,
  },
  extensible,
);

const RefuseReason = asn.enumerated(['noReasonGiven', 'invalidDestinationReference', 'invalidOriginatingReference']);

const UserAbortChoice = asn.choice({
  userSpecificReason: asn.implicit(0, asn.flag()),
  userResourceLimitation: asn.implicit(1, asn.flag()),
  resourceUnavailable: asn.implicit(2, asn.enumerated(['shortTermResourceLimitation', 'longTermResourceLimitation'])),
  applicationProcedureCancellation: asn.implicit(
    3,
    asn.enumerated([
      'handoverCancellation',
      'radioChannelRelease',
      'networkPathRelease',
      'callRelease',
      'associatedProcedureFailure',
      'tandemDialogueRelease',
      'remoteOperationsFailure',
    ]),
  ),
});

export const DialoguePdu = asn.choice({
  open: asn.implicit(0, OpenInfo),
  accept: asn.implicit(1, asn.sequence({ extensionContainer }, extensible)),
  close: asn.implicit(2, asn.sequence({ extensionContainer }, extensible)),
  refuse: asn.implicit(
    3,
    asn.sequence(
      { reason: RefuseReason, extensionContainer, alternativeApplicationContext: asn.oid().optional() },
      extensible,
    ),
  ),
  userAbort: asn.implicit(4, asn.sequence({ choice: UserAbortChoice, extensionContainer }, extensible)),
  providerAbort: asn.implicit(
    5,
    asn.sequence({ reason: asn.enumerated(['abnormalDialogue', 'invalidPDU']), extensionContainer }, extensible),
  ),
});

export type DialoguePdu = Infer<typeof DialoguePdu>;
/** What a MAP-OPEN says of the dialog's two ends. */
export type OpenInfo = Infer<typeof OpenInfo>;
export type RefuseReason = Infer<typeof RefuseReason>;
/** The reason in a MAP-U-ABORT. */
export type UserAbortChoice = Infer<typeof UserAbortChoice>;

const ours = berCodec(asn.external(DialoguePdu), 'mapDialogue');
const anyones = berCodec(asn.external(), 'userInformation');

/** The PDU as one EXTERNAL of a dialogue portion's user information. */
export function encodeDialoguePdu(pdu: DialoguePdu): Buffer {
  return ours.encode({ directReference: MAP_DIALOGUE_AS, encoding: { singleAsn1Type: pdu } });
}

/** Undefined for an EXTERNAL that is not MAP's. Throws `DecodeError` for one that is MAP's and is wrong. */
export function decodeDialoguePdu(external: Uint8Array): DialoguePdu | undefined {
  try {
    const { directReference, encoding } = ours.decode(external);
    return directReference === MAP_DIALOGUE_AS ? encoding.singleAsn1Type : undefined;
  } catch (error) {
    if (error instanceof DecodeError && anyones.decode(external).directReference !== MAP_DIALOGUE_AS) return undefined;
    throw error;
  }
}
