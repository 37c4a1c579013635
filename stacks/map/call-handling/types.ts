import { asn } from '../../asn1/index.js';
import {
  AlertingPattern,
  at,
  EmlppPriority,
  ExtBasicServiceCode,
  extensible,
  ExtensionContainer,
  extensionContainer,
  ExternalSignalInfo,
  ExtExternalSignalInfo,
  flag,
  FtnAddressString,
  hex,
  Imsi,
  IsdnAddressString,
  IsdnSubaddressString,
  Lmsi,
  NaeaPreferredCi,
  Octet,
  OPEN_ENDED,
  opt,
  PlmnId,
} from '../common-types.js';
import { spanning } from '../common/versions.js';
import { DCsi, OBcsmCamelTdpCriteriaList, OCsi, TBcsmCamelTdpCriteriaList, TCsi } from '../mobility/camel.js';
import {
  IstAlertTimerValue,
  PagingArea,
  IstSupportIndicator,
  OfferedCamel4Csis,
  SupportedCamelPhases,
} from '../mobility/capabilities.js';
import { NumberPortabilityStatus, SubscriberInfo } from '../mobility/subscriber-info.js';
import { CugInterlock, ForwardingOptions, SsList } from '../supplementary/types.js';

// TS 29.002 §17.7.3, and GSM 09.02 for versions 1 and 2.

const Phase = asn.integer({ range: [1, 127] });
const CallReferenceNumber = hex([1, 8]);
const CugCheckInfo = extensible({ cugInterlock: CugInterlock, cugOutgoingAccess: flag(), extensionContainer });

const CamelInfo = extensible({
  supportedCamelPhases: SupportedCamelPhases,
  suppressTCsi: flag(),
  extensionContainer,
  offeredCamel4Csis: opt(0, OfferedCamel4Csis),
});

const msisdn = at(0, IsdnAddressString);
const cugCheckInfo = opt(1, CugCheckInfo);
const numberOfForwarding = opt(2, asn.integer({ range: [1, 5] }));
const networkSignalInfo = opt(10, ExternalSignalInfo);

export const SendRoutingInfoArgV1 = extensible({ msisdn, numberOfForwarding, networkSignalInfo });
export const SendRoutingInfoArgV2 = extensible({ msisdn, cugCheckInfo, numberOfForwarding, networkSignalInfo });

export const SendRoutingInfoArg = spanning(
  extensible({
    msisdn,
    cugCheckInfo,
    numberOfForwarding,
    interrogationType: at(3, asn.enumerated(['basicCall', 'forwarding'])),
    orInterrogation: flag(4),
    orCapability: opt(5, Phase),
    gmscOrGsmScfAddress: at(6, IsdnAddressString),
    callReferenceNumber: opt(7, CallReferenceNumber),
    forwardingReason: opt(8, asn.enumerated(['notReachable', 'busy', 'noReply'])),
    basicServiceGroup: opt(9, ExtBasicServiceCode),
    networkSignalInfo,
    camelInfo: opt(11, CamelInfo),
    suppressionOfAnnouncement: flag(12),
    extensionContainer: opt(13, ExtensionContainer),
    alertingPattern: opt(14, AlertingPattern),
    ccbsCall: flag(15),
    supportedCcbsPhase: opt(16, Phase),
    additionalSignalInfo: opt(17, ExtExternalSignalInfo),
    istSupportIndicator: opt(18, IstSupportIndicator),
    prePagingSupported: flag(19),
    callDiversionTreatmentIndicator: opt(20, Octet),
    longFtnSupported: flag(21),
    suppressVtCsi: flag(22),
    suppressIncomingCallBarring: flag(23),
    gsmScfInitiatedCall: flag(24),
    basicServiceGroup2: opt(25, ExtBasicServiceCode),
    networkSignalInfo2: opt(26, ExternalSignalInfo),
    suppressMtss: opt(27, asn.namedBits(['suppressCug', 'suppressCcbs'], { size: [2, 16] })),
    mtRoamingRetrySupported: flag(28),
    callPriority: opt(29, EmlppPriority),
  }),
  SendRoutingInfoArgV2,
);

const forwarding = {
  forwardedToNumber: opt(5, IsdnAddressString),
  forwardedToSubaddress: opt(4, IsdnSubaddressString),
  forwardingOptions: opt(6, ForwardingOptions),
};
const ForwardingData = extensible({
  ...forwarding,
  extensionContainer: opt(7, ExtensionContainer),
  longForwardedToNumber: opt(8, FtnAddressString),
});
const RoutingInfo = asn.choice({ roamingNumber: IsdnAddressString, forwardingData: ForwardingData });

const GmscCamelSubscriptionInfo = extensible({
  tCsi: opt(0, TCsi),
  oCsi: opt(1, OCsi),
  extensionContainer: opt(2, ExtensionContainer),
  oBcsmCamelTdpCriteriaList: opt(3, OBcsmCamelTdpCriteriaList),
  tBcsmCamelTdpCriteriaList: opt(4, TBcsmCamelTdpCriteriaList),
  dCsi: opt(5, DCsi),
});

const CamelRoutingInfo = extensible({
  forwardingData: ForwardingData.optional(),
  gmscCamelSubscriptionInfo: at(0, GmscCamelSubscriptionInfo),
  extensionContainer: opt(1, ExtensionContainer),
});

const CcbsIndicators = extensible({
  ccbsPossible: flag(0),
  keepCcbsCallIndicator: flag(1),
  extensionContainer: opt(2, ExtensionContainer),
});

const UnavailabilityCause = asn.enumerated(
  {
    bearerServiceNotProvisioned: 1,
    teleserviceNotProvisioned: 2,
    absentSubscriber: 3,
    busySubscriber: 4,
    callBarred: 5,
    cugReject: 6,
  },
  OPEN_ENDED,
);

// A choice of one, so that a route is found in the same place in every version.
const routeV2 = {
  imsi: Imsi,
  extendedRoutingInfo: asn.choice({
    routingInfo: asn.choice({ roamingNumber: IsdnAddressString, forwardingData: extensible(forwarding) }),
  }),
};

export const SendRoutingInfoResV1 = extensible(routeV2);
export const SendRoutingInfoResV2 = extensible({ ...routeV2, cugCheckInfo: CugCheckInfo.optional() });

export const SendRoutingInfoRes = at(
  3,
  extensible({
    imsi: opt(9, Imsi),
    extendedRoutingInfo: asn.choice({ routingInfo: RoutingInfo, camelRoutingInfo: at(8, CamelRoutingInfo) }).optional(),
    cugCheckInfo: opt(3, CugCheckInfo),
    cugSubscriptionFlag: flag(6),
    subscriberInfo: opt(7, SubscriberInfo),
    ssList: opt(1, SsList),
    basicService: opt(5, ExtBasicServiceCode),
    forwardingInterrogationRequired: flag(4),
    vmscAddress: opt(2, IsdnAddressString),
    extensionContainer: opt(0, ExtensionContainer),
    naeaPreferredCi: opt(10, NaeaPreferredCi),
    ccbsIndicators: opt(11, CcbsIndicators),
    msisdn: opt(12, IsdnAddressString),
    numberPortabilityStatus: opt(13, NumberPortabilityStatus),
    istAlertTimer: opt(14, IstAlertTimerValue),
    supportedCamelPhasesInVmsc: opt(15, SupportedCamelPhases),
    offeredCamel4CsisInVmsc: opt(16, OfferedCamel4Csis),
    routingInfo2: opt(17, RoutingInfo),
    ssList2: opt(18, SsList),
    basicService2: opt(19, ExtBasicServiceCode),
    allowedServices: opt(20, asn.namedBits(['firstServiceAllowed', 'secondServiceAllowed'], { size: [2, 8] })),
    unavailabilityCause: opt(21, UnavailabilityCause),
    releaseResourcesSupported: flag(22),
    gsmBearerCapability: opt(23, ExternalSignalInfo),
  }),
);

export const ProvideRoamingNumberArgV2 = extensible({
  imsi: at(0, Imsi),
  mscNumber: opt(1, IsdnAddressString),
  msisdn: opt(2, IsdnAddressString),
  previousRoamingNumber: opt(3, IsdnAddressString),
  lmsi: opt(4, Lmsi),
  gsmBearerCapability: opt(5, ExternalSignalInfo),
  networkSignalInfo: opt(6, ExternalSignalInfo),
});

export const ProvideRoamingNumberArg = spanning(
  extensible({
    imsi: at(0, Imsi),
    mscNumber: at(1, IsdnAddressString),
    msisdn: opt(2, IsdnAddressString),
    lmsi: opt(4, Lmsi),
    gsmBearerCapability: opt(5, ExternalSignalInfo),
    networkSignalInfo: opt(6, ExternalSignalInfo),
    suppressionOfAnnouncement: flag(7),
    gmscAddress: opt(8, IsdnAddressString),
    callReferenceNumber: opt(9, CallReferenceNumber),
    orInterrogation: flag(10),
    extensionContainer: opt(11, ExtensionContainer),
    alertingPattern: opt(12, AlertingPattern),
    ccbsCall: flag(13),
    supportedCamelPhasesInInterrogatingNode: opt(15, SupportedCamelPhases),
    additionalSignalInfo: opt(14, ExtExternalSignalInfo),
    orNotSupportedInGmsc: flag(16),
    prePagingSupported: flag(17),
    longFtnSupported: flag(18),
    suppressVtCsi: flag(19),
    offeredCamel4CsisInInterrogatingNode: opt(20, OfferedCamel4Csis),
    mtRoamingRetrySupported: flag(21),
    pagingArea: opt(22, PagingArea),
    callPriority: opt(23, EmlppPriority),
    mtrfIndicator: flag(24),
    oldMscNumber: opt(25, IsdnAddressString),
    lastUsedLtePlmnId: opt(26, PlmnId),
  }),
  ProvideRoamingNumberArgV2,
);

export const ProvideRoamingNumberRes = extensible({
  roamingNumber: IsdnAddressString,
  extensionContainer,
  releaseResourcesSupported: flag(),
  vmscAddress: IsdnAddressString.optional(),
});

/** The argument of both the alert and the command. */
export const IstArg = extensible({ imsi: at(0, Imsi), extensionContainer: opt(1, ExtensionContainer) });

export const IstAlertRes = extensible({
  istAlertTimer: opt(0, IstAlertTimerValue),
  istInformationWithdraw: flag(1),
  callTerminationIndicator: opt(
    2,
    asn.enumerated(['terminateCallActivityReferred', 'terminateAllCallActivities'], OPEN_ENDED),
  ),
  extensionContainer: opt(3, ExtensionContainer),
});
