import { asn } from '../../asn1/index.js';
import {
  AdditionalNumber,
  AgeOfLocationInformation,
  at,
  CellGlobalIdOrServiceAreaIdOrLai,
  DiameterIdentity,
  extensible,
  ExtensionContainer,
  extensionContainer,
  flag,
  GsnAddress,
  hex,
  Imei,
  Imsi,
  IsdnAddressString,
  LcsServiceTypeId,
  listOf,
  Lmsi,
  Octet,
  OPEN_ENDED,
  opt,
  PrivateExtension,
  SubscriberIdentity,
} from '../common-types.js';
import { SupportedLcsCapabilitySets } from '../mobility/capabilities.js';
import {
  DeferredLocationEventType,
  LcsClientId,
  PeriodicLdrInfo,
  ReportingCount,
  ReportingPlmnList,
} from './request-types.js';

// Where a subscriber is: TS 29.002 §17.7.13. Shapes and velocities are the octets of TS 23.032.

export const ExtGeographicalInformation = hex([1, 20]);
export const AddGeographicalInformation = hex([1, 91]);
const VelocityEstimate = hex([4, 7]);
const GeranPositioningData = hex([2, 10]);
const UtranPositioningData = hex([3, 11]);
const UtranGanssPositioningData = hex([1, 9]);
const UtranAdditionalPositioningData = hex([1, 8]);
const Pressure = asn.integer({ range: [30_000, 115_000] });
const Accuracy = asn.enumerated(['requestedAccuracyFulfilled', 'requestedAccuracyNotFulfilled'], OPEN_ENDED);

const ServingNodeAddress = asn.choice({
  mscNumber: at(0, IsdnAddressString),
  sgsnNumber: at(1, IsdnAddressString),
  mmeNumber: at(2, DiameterIdentity),
});

const LcsLocationInfo = extensible({
  networkNodeNumber: IsdnAddressString,
  lmsi: opt(0, Lmsi),
  extensionContainer: opt(1, ExtensionContainer),
  gprsNodeIndicator: flag(2),
  additionalNumber: opt(3, AdditionalNumber),
  supportedLcsCapabilitySets: opt(4, SupportedLcsCapabilitySets),
  additionalLcsCapabilitySets: opt(5, SupportedLcsCapabilitySets),
  mmeName: opt(6, DiameterIdentity),
  aaaServerName: opt(8, DiameterIdentity),
  sgsnName: opt(9, DiameterIdentity),
  sgsnRealm: opt(10, DiameterIdentity),
});

export const RoutingInfoForLcsRes = extensible({
  targetMs: at(0, SubscriberIdentity),
  lcsLocationInfo: at(1, LcsLocationInfo),
  extensionContainer: opt(2, ExtensionContainer),
  vGmlcAddress: opt(3, GsnAddress),
  hGmlcAddress: opt(4, GsnAddress),
  pprAddress: opt(5, GsnAddress),
  additionalVGmlcAddress: opt(6, GsnAddress),
});

export const ProvideSubscriberLocationRes = extensible({
  locationEstimate: ExtGeographicalInformation,
  ageOfLocationEstimate: opt(0, AgeOfLocationInformation),
  extensionContainer: opt(1, ExtensionContainer),
  addLocationEstimate: opt(2, AddGeographicalInformation),
  deferredMtLrResponseIndicator: flag(3),
  geranPositioningData: opt(4, GeranPositioningData),
  utranPositioningData: opt(5, UtranPositioningData),
  cellIdOrSai: opt(6, CellGlobalIdOrServiceAreaIdOrLai),
  saiPresent: flag(7),
  accuracyFulfilmentIndicator: opt(8, Accuracy),
  velocityEstimate: opt(9, VelocityEstimate),
  moLrShortCircuitIndicator: flag(10),
  geranGanssPositioningData: opt(11, GeranPositioningData),
  utranGanssPositioningData: opt(12, UtranGanssPositioningData),
  targetServingNodeForHandover: opt(13, ServingNodeAddress),
  utranAdditionalPositioningData: opt(14, UtranAdditionalPositioningData),
  utranBaroPressureMeas: opt(15, Pressure),
  utranCivicAddress: opt(16, hex()),
});

const LcsEvent = asn.enumerated(
  [
    'emergencyCallOrigination',
    'emergencyCallRelease',
    'moLr',
    'deferredMtLrResponse',
    'deferredMoLrTttpInitiation',
    'emergencyCallHandover',
  ],
  OPEN_ENDED,
);

const TerminationCause = asn.enumerated(
  [
    'normal',
    'errorUndefined',
    'internalTimeout',
    'congestion',
    'mtLrRestart',
    'privacyViolation',
    'shapeOfLocationEstimateNotSupported',
    'subscriberTermination',
    'ueTermination',
    'networkTermination',
  ],
  OPEN_ENDED,
);

const DeferredMtLrData = extensible({
  deferredLocationEventType: DeferredLocationEventType,
  terminationCause: opt(0, TerminationCause),
  lcsLocationInfo: opt(1, LcsLocationInfo),
});

const SlrArgExtensionContainer = extensible({
  privateExtensionList: opt(0, listOf(PrivateExtension, 10)),
  slrArgPcsExtensions: opt(1, extensible({ naEsrkRequest: flag(0) })),
});

export const SubscriberLocationReportArg = extensible({
  lcsEvent: LcsEvent,
  lcsClientId: LcsClientId,
  lcsLocationInfo: LcsLocationInfo,
  msisdn: opt(0, IsdnAddressString),
  imsi: opt(1, Imsi),
  imei: opt(2, Imei),
  naEsrd: opt(3, IsdnAddressString),
  naEsrk: opt(4, IsdnAddressString),
  locationEstimate: opt(5, ExtGeographicalInformation),
  ageOfLocationEstimate: opt(6, AgeOfLocationInformation),
  slrArgExtensionContainer: opt(7, SlrArgExtensionContainer),
  addLocationEstimate: opt(8, AddGeographicalInformation),
  deferredMtLrData: opt(9, DeferredMtLrData),
  lcsReferenceNumber: opt(10, Octet),
  geranPositioningData: opt(11, GeranPositioningData),
  utranPositioningData: opt(12, UtranPositioningData),
  cellIdOrSai: opt(13, CellGlobalIdOrServiceAreaIdOrLai),
  hGmlcAddress: opt(14, GsnAddress),
  lcsServiceTypeId: opt(15, LcsServiceTypeId),
  saiPresent: flag(17),
  pseudonymIndicator: flag(18),
  accuracyFulfilmentIndicator: opt(19, Accuracy),
  velocityEstimate: opt(20, VelocityEstimate),
  sequenceNumber: opt(21, ReportingCount),
  periodicLdrInfo: opt(22, PeriodicLdrInfo),
  moLrShortCircuitIndicator: flag(23),
  geranGanssPositioningData: opt(24, GeranPositioningData),
  utranGanssPositioningData: opt(25, UtranGanssPositioningData),
  targetServingNodeForHandover: opt(26, ServingNodeAddress),
  utranAdditionalPositioningData: opt(27, UtranAdditionalPositioningData),
  utranBaroPressureMeas: opt(28, Pressure),
  utranCivicAddress: opt(29, hex()),
});

export const SubscriberLocationReportRes = extensible({
  extensionContainer,
  naEsrk: opt(0, IsdnAddressString),
  naEsrd: opt(1, IsdnAddressString),
  hGmlcAddress: opt(2, GsnAddress),
  moLrShortCircuitIndicator: flag(3),
  reportingPlmnList: opt(4, ReportingPlmnList),
  lcsReferenceNumber: opt(5, Octet),
});
