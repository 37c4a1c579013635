import { asn, type Infer, type Schema } from '../../asn1/index.js';
import {
  AbsentSubscriberDiagnosticSm as Diagnostic,
  AddressString,
  at,
  extensible,
  ExtensionContainer,
  extensionContainer,
  flag,
  Imsi,
  IsdnAddressString,
  Lmsi,
  NetworkNodeDiameterAddress,
  opt,
  SignalInfo,
  Time,
} from '../common-types.js';
import { spanning } from '../common/versions.js';
import { CorrelationId, SmDeliveryTimerValue } from './routing-types.js';

// Relaying a short message, and what follows a failure: TS 29.002 §17.7.6, and GSM 09.02.

const destinations = {
  imsi: at(0, Imsi),
  lmsi: at(1, Lmsi),
  serviceCentreAddressDa: at(4, AddressString),
  noSmRpDa: at(5, asn.flag()),
};
const SmRpDaV1 = asn.choice({ ...destinations, roamingNumber: at(3, IsdnAddressString) });
const SmRpDa: Schema<Infer<typeof SmRpDaV1>> = asn.choice(destinations);
const SmRpOa = asn.choice({
  msisdn: at(2, IsdnAddressString),
  serviceCentreAddressOa: at(4, AddressString),
  noSmRpOa: at(5, asn.flag()),
});
const Outcome = asn.enumerated(['memoryCapacityExceeded', 'absentSubscriber', 'successfulTransfer']);

const message = { smRpDa: SmRpDa, smRpOa: SmRpOa, smRpUi: SignalInfo };

export const ForwardSmArgV1 = extensible({ ...message, smRpDa: SmRpDaV1 });
export const ForwardSmArgV2 = extensible({ ...message, moreMessagesToSend: flag() });

export const MoForwardSmArg = spanning(
  extensible({
    ...message,
    extensionContainer,
    imsi: Imsi.optional(),
    correlationId: opt(0, CorrelationId),
    smDeliveryOutcome: opt(1, Outcome),
  }),
  ForwardSmArgV2,
);

export const MtForwardSmArg = extensible({
  ...message,
  moreMessagesToSend: flag(),
  extensionContainer,
  smDeliveryTimer: SmDeliveryTimerValue.optional(),
  smDeliveryStartTime: Time.optional(),
  smsOverIpOnlyIndicator: flag(0),
  correlationId: opt(1, CorrelationId),
  maximumRetransmissionTime: opt(2, Time),
  smsGmscAddress: opt(3, IsdnAddressString),
  smsGmscDiameterAddress: opt(4, NetworkNodeDiameterAddress),
});

export const ForwardSmRes = extensible({ smRpUi: SignalInfo.optional(), extensionContainer });

const waiting = { msisdn: IsdnAddressString, serviceCentreAddress: AddressString };

/** The argument of both the report and the alert in version 1. */
export const WaitingV1 = extensible(waiting);
export const ReportSmDeliveryStatusArgV2 = extensible({ ...waiting, smDeliveryOutcome: Outcome.optional() });

export const ReportSmDeliveryStatusArg = spanning(
  extensible({
    ...waiting,
    smDeliveryOutcome: Outcome,
    absentSubscriberDiagnosticSm: opt(0, Diagnostic),
    extensionContainer: opt(1, ExtensionContainer),
    gprsSupportIndicator: flag(2),
    deliveryOutcomeIndicator: flag(3),
    additionalSmDeliveryOutcome: opt(4, Outcome),
    additionalAbsentSubscriberDiagnosticSm: opt(5, Diagnostic),
    ipSmGwIndicator: flag(6),
    ipSmGwSmDeliveryOutcome: opt(7, Outcome),
    ipSmGwAbsentSubscriberDiagnosticSm: opt(8, Diagnostic),
    imsi: opt(9, Imsi),
    singleAttemptDelivery: flag(10),
    correlationId: opt(11, CorrelationId),
    smsf3gppDeliveryOutcomeIndicator: flag(12),
    smsf3gppDeliveryOutcome: opt(13, Outcome),
    smsf3gppAbsentSubscriberDiagSm: opt(14, Diagnostic),
    smsfNon3gppDeliveryOutcomeIndicator: flag(15),
    smsfNon3gppDeliveryOutcome: opt(16, Outcome),
    smsfNon3gppAbsentSubscriberDiagSm: opt(17, Diagnostic),
  }),
  ReportSmDeliveryStatusArgV2,
);

const storedMsisdn = IsdnAddressString.optional();

export const ReportSmDeliveryStatusRes = extensible({ storedMsisdn, extensionContainer });

export const AlertServiceCentreArg = extensible({
  ...waiting,
  imsi: Imsi.optional(),
  correlationId: CorrelationId.optional(),
  maximumUeAvailabilityTime: opt(0, Time),
  smsGmscAlertEvent: opt(1, asn.enumerated(['msAvailableForMtSms', 'msUnderNewServingNode'])),
  smsGmscDiameterAddress: opt(2, NetworkNodeDiameterAddress),
  newSgsnNumber: opt(3, IsdnAddressString),
  newSgsnDiameterAddress: opt(4, NetworkNodeDiameterAddress),
  newMmeNumber: opt(5, IsdnAddressString),
  newMmeDiameterAddress: opt(6, NetworkNodeDiameterAddress),
  newMscNumber: opt(7, IsdnAddressString),
});

const mwStatus = asn
  .namedBits(['scAddressNotIncluded', 'mnrfSet', 'mcefSet', 'mnrgSet', 'mnr5gSet', 'mnr5gn3gSet'], { size: [6, 16] })
  .optional();

export const InformServiceCentreArgV2 = extensible({ storedMsisdn, mwStatus });
export const InformServiceCentreArg = extensible({
  storedMsisdn,
  mwStatus,
  extensionContainer,
  absentSubscriberDiagnosticSm: Diagnostic.optional(),
  additionalAbsentSubscriberDiagnosticSm: opt(0, Diagnostic),
  smsf3gppAbsentSubscriberDiagnosticSm: opt(1, Diagnostic),
  smsfNon3gppAbsentSubscriberDiagnosticSm: opt(2, Diagnostic),
});

const ready = { imsi: at(0, Imsi), alertReason: asn.enumerated(['msPresent', 'memoryAvailable']) };

export const ReadyForSmArgV2 = extensible(ready);
export const ReadyForSmArg = extensible({
  ...ready,
  alertReasonIndicator: flag(),
  extensionContainer,
  additionalAlertReasonIndicator: flag(1),
  maximumUeAvailabilityTime: Time.optional(),
});

export const NoteSubscriberPresentArg = Imsi.convert<Infer<typeof ReadyForSmArgV2>>({
  decode: (imsi) => ({ imsi, alertReason: 'msPresent' }),
  encode({ imsi, alertReason }) {
    if (alertReason !== 'msPresent') throw new Error("version 1 can only report the alertReason 'msPresent'");
    return imsi;
  },
});
