import { asn } from '../../asn1/index.js';
import {
  AddressString,
  Apn,
  at,
  extensible,
  ExtensionContainer,
  flag,
  GsnAddress,
  hex,
  Imei,
  Imsi,
  IsdnAddressString,
  LcsClientExternalId,
  LcsClientInternalId,
  LcsServiceTypeId,
  listOf,
  Lmsi,
  Octet,
  OPEN_ENDED,
  opt,
  PlmnId,
  SubscriberIdentity,
} from '../common-types.js';
import { withText } from './coded-text.js';

// Who asks for a position, and how: TS 29.002 §17.7.13.

export const DeferredLocationEventType = asn.namedBits(
  ['msAvailable', 'enteringIntoArea', 'leavingFromArea', 'beingInsideArea', 'periodicLdr'],
  { size: [1, 16] },
);

const LocationEstimateType = asn.enumerated(
  [
    'currentLocation',
    'currentOrLastKnownLocation',
    'initialLocation',
    'activateDeferredLocation',
    'cancelDeferredLocation',
    'notificationVerificationOnly',
  ],
  OPEN_ENDED,
);
const LocationType = extensible({
  locationEstimateType: at(0, LocationEstimateType),
  deferredLocationEventType: opt(1, DeferredLocationEventType),
});

const dataCodingScheme = at(0, Octet);
const Format = asn.enumerated(['logicalName', 'eMailAddress', 'msisdn', 'url', 'sipUrl'], OPEN_ENDED);
const ClientType = asn.enumerated(
  ['emergencyServices', 'valueAddedServices', 'plmnOperatorServices', 'lawfulInterceptServices'],
  OPEN_ENDED,
);
const ClientName = withText(
  'nameString',
  extensible({
    dataCodingScheme,
    nameString: at(2, hex([1, 63])),
    lcsFormatIndicator: opt(3, Format),
  }),
);
const RequestorId = withText(
  'requestorIdString',
  extensible({
    dataCodingScheme,
    requestorIdString: at(1, hex([1, 63])),
    lcsFormatIndicator: opt(2, Format),
  }),
);

export const LcsClientId = extensible({
  lcsClientType: at(0, ClientType),
  lcsClientExternalId: opt(1, LcsClientExternalId),
  lcsClientDialedByMs: opt(2, AddressString),
  lcsClientInternalId: opt(3, LcsClientInternalId),
  lcsClientName: opt(4, ClientName),
  lcsApn: opt(5, Apn),
  lcsRequestorId: opt(6, RequestorId),
});

const LcsQos = extensible({
  horizontalAccuracy: opt(0, Octet),
  verticalCoordinateRequest: flag(1),
  verticalAccuracy: opt(2, Octet),
  responseTime: opt(3, extensible({ responseTimeCategory: asn.enumerated(['lowDelay', 'delayTolerant'], OPEN_ENDED) })),
  extensionContainer: opt(4, ExtensionContainer),
  velocityRequest: flag(5),
});

const SupportedGadShapes = asn.namedBits(
  [
    'ellipsoidPoint',
    'ellipsoidPointWithUncertaintyCircle',
    'ellipsoidPointWithUncertaintyEllipse',
    'polygon',
    'ellipsoidPointWithAltitude',
    'ellipsoidPointWithAltitudeAndUncertaintyEllipsoid',
    'ellipsoidArc',
  ],
  { size: [7, 16] },
);

const PrivacyAction = asn.enumerated(
  [
    'allowedWithoutNotification',
    'allowedWithNotification',
    'allowedIfNoResponse',
    'restrictedIfNoResponse',
    'notAllowed',
  ],
  OPEN_ENDED,
);
const LcsPrivacyCheck = extensible({
  callSessionUnrelated: at(0, PrivacyAction),
  callSessionRelated: opt(1, PrivacyAction),
});

const AreaType = asn.enumerated(
  ['countryCode', 'plmnId', 'locationAreaId', 'routingAreaId', 'cellGlobalId', 'utranCellId'],
  OPEN_ENDED,
);
const Area = extensible({ areaType: at(0, AreaType), areaIdentification: at(1, hex([2, 7])) });
const AreaEventInfo = extensible({
  areaDefinition: at(0, extensible({ areaList: at(0, listOf(Area, 10)) })),
  occurrenceInfo: opt(1, asn.enumerated(['oneTimeEvent', 'multipleTimeEvent'], OPEN_ENDED)),
  intervalTime: opt(2, asn.integer({ range: [1, 32767] })),
});

/** A count of reports, or of seconds between them. */
export const ReportingCount = asn.integer({ range: [1, 8_639_999] });
export const PeriodicLdrInfo = extensible({ reportingAmount: ReportingCount, reportingInterval: ReportingCount });

const ReportingPlmn = extensible({
  plmnId: at(0, PlmnId),
  ranTechnology: opt(1, asn.enumerated(['gsm', 'umts'], OPEN_ENDED)),
  ranPeriodicLocationSupport: flag(2),
});
export const ReportingPlmnList = extensible({
  plmnListPrioritized: flag(0),
  plmnList: at(1, listOf(ReportingPlmn, 20)),
});

export const RoutingInfoForLcsArg = extensible({
  mlcNumber: at(0, IsdnAddressString),
  targetMs: at(1, SubscriberIdentity),
  extensionContainer: opt(2, ExtensionContainer),
});

export const ProvideSubscriberLocationArg = extensible({
  locationType: LocationType,
  mlcNumber: IsdnAddressString,
  lcsClientId: opt(0, LcsClientId),
  privacyOverride: flag(1),
  imsi: opt(2, Imsi),
  msisdn: opt(3, IsdnAddressString),
  lmsi: opt(4, Lmsi),
  imei: opt(5, Imei),
  lcsPriority: opt(6, Octet),
  lcsQos: opt(7, LcsQos),
  extensionContainer: opt(8, ExtensionContainer),
  supportedGadShapes: opt(9, SupportedGadShapes),
  lcsReferenceNumber: opt(10, Octet),
  lcsServiceTypeId: opt(11, LcsServiceTypeId),
  lcsCodeword: opt(
    12,
    withText('lcsCodewordString', extensible({ dataCodingScheme, lcsCodewordString: at(1, hex([1, 20])) })),
  ),
  lcsPrivacyCheck: opt(13, LcsPrivacyCheck),
  areaEventInfo: opt(14, AreaEventInfo),
  hGmlcAddress: opt(15, GsnAddress),
  moLrShortCircuitIndicator: flag(16),
  periodicLdrInfo: opt(17, PeriodicLdrInfo),
  reportingPlmnList: opt(18, ReportingPlmnList),
});
