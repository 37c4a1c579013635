import { asn, type Infer, type Schema } from '../../asn1/index.js';
import { SsSubscriptionOption } from '../supplementary/types.js';
import { AbsentSubscriberDiagnosticSm, AdditionalNetworkResource, NetworkResource } from './data-types.js';
import {
  extensible,
  ExtensionContainer,
  extensionContainer,
  flag,
  OnlyExtensions,
  OPEN_ENDED,
  opt,
} from './members.js';
import { BasicServiceCode, SsCode, SsStatus } from './service-codes.js';
import { Imsi, SignalInfo, Time } from './strings.js';

// TS 29.002 §17.7.7. An error is one object in every version, so its parameter holds the old form too.

/**
 * A parameter that was a bare value before it became a SEQUENCE. Both forms show as the sequence's members, so a
 * service reads the cause in one way. The old form adds `bare: true`, and is written when that is given.
 */
function onceBare<T extends object, Key extends keyof T & string>(
  sequence: Schema<T>,
  key: Key,
  bare: Schema<NonNullable<T[Key]>>,
): Schema<T & { bare?: true }> {
  const forms = asn.choice({ sequence, bare }) as Schema<{ sequence?: T; bare?: T[Key] }>;
  return forms.convert<T & { bare?: true }>({
    decode: (form) => form.sequence ?? ({ [key]: form.bare, bare: true } as T),
    encode: (value) => (value?.bare ? { bare: value[key] } : { sequence: value }),
  });
}

export const UnknownSubscriber = extensible({
  extensionContainer,
  unknownSubscriberDiagnostic: asn
    .enumerated(['imsiUnknown', 'gprsEpsSubscriptionUnknown', 'npdbMismatch'], OPEN_ENDED)
    .optional(),
});

const AbsentSubscriberSmParam = extensible({
  absentSubscriberDiagnosticSm: AbsentSubscriberDiagnosticSm.optional(),
  extensionContainer,
  additionalAbsentSubscriberDiagnosticSm: opt(0, AbsentSubscriberDiagnosticSm),
  imsi: opt(1, Imsi),
  requestedRetransmissionTime: opt(2, Time),
  userIdentifierAlert: opt(3, Imsi),
});

/** It stands for `absentSubscriber` in older versions, and so can hold version 1's `mwdSet`. */
export const AbsentSubscriberSm: Schema<Infer<typeof AbsentSubscriberSmParam> & { mwdSet?: boolean }> =
  AbsentSubscriberSmParam;

const RoamingCause = asn.enumerated({ plmnRoamingNotAllowed: 0, operatorDeterminedBarring: 3 });
export const RoamingNotAllowed = onceBare(
  extensible({
    roamingNotAllowedCause: RoamingCause,
    extensionContainer,
    additionalRoamingNotAllowedCause: opt(0, asn.enumerated(['supportedRatTypesNotAllowed'], OPEN_ENDED)),
  }),
  'roamingNotAllowedCause',
  RoamingCause,
);

const CallBarringCause = asn.enumerated(['barringServiceActive', 'operatorBarring']);
export const CallBarred = asn.choice({
  callBarringCause: CallBarringCause,
  extensibleCallBarredParam: extensible({
    callBarringCause: CallBarringCause.optional(),
    extensionContainer,
    unauthorisedMessageOriginator: flag(1),
    anonymousCallRejection: flag(2),
  }),
});

const CugCause = asn.enumerated({
  incomingCallsBarredWithinCug: 0,
  subscriberNotMemberOfCug: 1,
  requestedBasicServiceViolatesCugConstraints: 5,
  calledPartySsInteractionViolation: 7,
});
export const CugReject = onceBare(
  extensible({ cugRejectCause: CugCause.optional(), extensionContainer }),
  'cugRejectCause',
  CugCause,
);

export const SsSubscriptionViolation = asn.choice({
  ssSubscriptionOption: SsSubscriptionOption,
  ssSubscriptionViolationParam: OnlyExtensions,
});

export const SsIncompatibility = extensible({
  ssCode: opt(1, SsCode),
  basicService: BasicServiceCode.optional(),
  ssStatus: opt(4, SsStatus),
});

export const FacilityNotSupported = extensible({
  extensionContainer,
  shapeOfLocationEstimateNotSupported: flag(0),
  neededLcsCapabilityNotSupportedInServingNode: flag(1),
});

const AbsentSubscriberReason = asn.enumerated(
  ['imsiDetach', 'restrictedArea', 'noPageResponse', 'purgedMS', 'mtRoamingRetry', 'busySubscriber'],
  OPEN_ENDED,
);
const AbsentSubscriberParam = extensible({
  extensionContainer,
  absentSubscriberReason: opt(0, AbsentSubscriberReason),
});

/** Version 1 has only `mwdSet`, which later versions lack. */
export const AbsentSubscriber = asn
  .choice({ mwdSet: asn.boolean(), sequence: AbsentSubscriberParam })
  .convert<(typeof AbsentSubscriberParam)['valueType'] & { mwdSet?: boolean }>({
    decode: (form) => form.sequence ?? { mwdSet: form.mwdSet },
    encode: (value) => (value?.mwdSet === undefined ? { sequence: value } : { mwdSet: value.mwdSet }),
  });

export const SubscriberBusyForMtSms = extensible({ extensionContainer, gprsConnectionSuspended: flag() });

const DeliveryCause = asn.enumerated([
  'memoryCapacityExceeded',
  'equipmentProtocolError',
  'equipmentNotSmEquipped',
  'unknownServiceCentre',
  'scCongestion',
  'invalidSmeAddress',
  'subscriberNotScSubscriber',
]);
export const SmDeliveryFailure = onceBare(
  extensible({
    smEnumeratedDeliveryFailureCause: DeliveryCause,
    diagnosticInfo: SignalInfo.optional(),
    extensionContainer,
  }),
  'smEnumeratedDeliveryFailureCause',
  DeliveryCause,
);

export const SystemFailure = asn.choice({
  networkResource: NetworkResource,
  extensibleSystemFailureParam: extensible({
    networkResource: NetworkResource.optional(),
    extensionContainer,
    additionalNetworkResource: opt(0, AdditionalNetworkResource),
    failureCauseParam: opt(1, asn.enumerated(['limitReachedOnNumberOfConcurrentLocationRequests'], OPEN_ENDED)),
  }),
});

export const UnexpectedDataValue = extensible({ extensionContainer, unexpectedSubscriber: flag(0) });
export const PwRegistrationFailure = asn.enumerated(['undetermined', 'invalidFormat', 'newPasswordsMismatch']);
export const BusySubscriber = extensible({ extensionContainer, ccbsPossible: flag(0), ccbsBusy: flag(1) });

const LcsClientDiagnostic = asn.enumerated(
  [
    'noAdditionalInformation',
    'clientNotInMsPrivacyExceptionList',
    'callToClientNotSetup',
    'privacyOverrideNotApplicable',
    'disallowedByLocalRegulatoryRequirements',
    'unauthorizedPrivacyClass',
    'unauthorizedCallSessionUnrelatedExternalClient',
    'unauthorizedCallSessionRelatedExternalClient',
  ],
  OPEN_ENDED,
);
export const UnauthorizedLcsClient = extensible({
  unauthorizedLcsClientDiagnostic: opt(0, LcsClientDiagnostic),
  extensionContainer: opt(1, ExtensionContainer),
});

const PositionDiagnostic = asn.enumerated(
  [
    'congestion',
    'insufficientResources',
    'insufficientMeasurementData',
    'inconsistentMeasurementData',
    'locationProcedureNotCompleted',
    'locationProcedureNotSupportedByTargetMs',
    'qosNotAttainable',
    'positionMethodNotAvailableInNetwork',
    'positionMethodNotAvailableInLocationArea',
  ],
  OPEN_ENDED,
);
export const PositionMethodFailure = extensible({
  positionMethodFailureDiagnostic: opt(0, PositionDiagnostic),
  extensionContainer: opt(1, ExtensionContainer),
});
