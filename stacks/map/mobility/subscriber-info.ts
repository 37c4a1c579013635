/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import {
  Apn,
  at,
  extensible,
  flag,
  GsnAddress,
  hex,
  Imei,
  Imsi,
  IsdnAddressString,
  listOf,
  OPEN_ENDED,
  opt,
  tbcd,
  Time,
} from '../common-types.js';
import { UsedRatType } from './capabilities.js';
import {
  LocationInformation,
  LocationInformation5gs,
  LocationInformationEps,
  LocationInformationGprs,
  TimeZone,
} from './location-information.js';
import { ExtensionContainer } from '../common/named.js';
import {
  ChargingCharacteristics,
  ContextId,
  Ext2QosSubscribed,
  Ext3QosSubscribed,
  Ext4QosSubscribed,
  ExtQosSubscribed,
  PdpAddress,
  PdpType,
} from './packet-types.js';

// What the network knows of a subscriber now, and how to ask for it (TS 29.002 §17.7.1).

export const NotReachableReason = asn.enumerated(['msPurged', 'imsiDetached', 'restrictedArea', 'notRegistered']);
export const NumberPortabilityStatus = asn.enumerated(
  {
    notKnownToBePorted: 0,
    ownNumberPortedOut: 1,
    foreignNumberPortedToForeignNetwork: 2,
    ownNumberNotPortedOut: 4,
    foreignNumberPortedIn: 5,
  },
  OPEN_ENDED,
);

export const SubscriberState = asn.choice({
  assumedIdle: at(0, asn.flag()),
  camelBusy: at(1, asn.flag()),
  netDetNotReachable: NotReachableReason,
  notProvidedFromVlr: at(2, asn.flag()),
});

const pdpContextInfo = extensible({
  pdpContextIdentifier: at(0, ContextId),
  pdpContextActive: flag(1),
  pdpType: at(2, PdpType),
  pdpAddress: opt(3, PdpAddress),
  apnSubscribed: opt(4, Apn),
  apnInUse: opt(5, Apn),
  nsapi: opt(6, asn.integer({ range: [0, 15] })),
  transactionId: opt(7, hex([1, 2])),
  teidForGnAndGp: opt(8, hex(4)),
  teidForIu: opt(9, hex(4)),
  ggsnAddress: opt(10, GsnAddress),
  qosSubscribed: opt(11, ExtQosSubscribed),
  qosRequested: opt(12, ExtQosSubscribed),
  qosNegotiated: opt(13, ExtQosSubscribed),
  chargingId: opt(14, hex(4)),
  chargingCharacteristics: opt(15, ChargingCharacteristics),
  rncAddress: opt(16, GsnAddress),
  extensionContainer: opt(17, ExtensionContainer),
  qos2Subscribed: opt(18, Ext2QosSubscribed),
  qos2Requested: opt(19, Ext2QosSubscribed),
  qos2Negotiated: opt(20, Ext2QosSubscribed),
  qos3Subscribed: opt(21, Ext3QosSubscribed),
  qos3Requested: opt(22, Ext3QosSubscribed),
  qos3Negotiated: opt(23, Ext3QosSubscribed),
  qos4Subscribed: opt(25, Ext4QosSubscribed),
  qos4Requested: opt(26, Ext4QosSubscribed),
  qos4Negotiated: opt(27, Ext4QosSubscribed),
  extPdpType: opt(28, PdpType),
  extPdpAddress: opt(29, PdpAddress),
});
export interface PdpContextInfo extends Infer<typeof pdpContextInfo> {}
export const PdpContextInfo: Schema<PdpContextInfo> = pdpContextInfo;
const PdpContextInfoList = listOf(PdpContextInfo, 50);

const PsSubscriberState = asn.choice({
  notProvidedFromSgsnOrMme: at(0, asn.flag()),
  psDetached: at(1, asn.flag()),
  psAttachedNotReachableForPaging: at(2, asn.flag()),
  psAttachedReachableForPaging: at(3, asn.flag()),
  psPdpActiveNotReachableForPaging: at(4, PdpContextInfoList),
  psPdpActiveReachableForPaging: at(5, PdpContextInfoList),
  netDetNotReachable: NotReachableReason,
});

const GprsMsClass = asn.sequence({
  msNetworkCapability: at(0, hex([1, 8])),
  msRadioAccessCapability: opt(1, hex([1, 50])),
});
const MnpInfoRes = extensible({
  routeingNumber: opt(0, tbcd([1, 5])),
  imsi: opt(1, Imsi),
  msisdn: opt(2, IsdnAddressString),
  numberPortabilityStatus: opt(3, NumberPortabilityStatus),
  extensionContainer: opt(4, ExtensionContainer),
});

const subscriberInfo = extensible({
  locationInformation: opt(0, LocationInformation),
  subscriberState: opt(1, SubscriberState),
  extensionContainer: opt(2, ExtensionContainer),
  locationInformationGprs: opt(3, LocationInformationGprs),
  psSubscriberState: opt(4, PsSubscriberState),
  imei: opt(5, Imei),
  msClassmark2: opt(6, hex(3)),
  gprsMsClass: opt(7, GprsMsClass),
  mnpInfoRes: opt(8, MnpInfoRes),
  imsVoiceOverPsSessionsIndication: opt(
    9,
    asn.enumerated(['imsVoiceOverPsSessionsNotSupported', 'imsVoiceOverPsSessionsSupported', 'unknown']),
  ),
  lastUeActivityTime: opt(10, Time),
  lastRatType: opt(11, UsedRatType),
  epsSubscriberState: opt(12, PsSubscriberState),
  locationInformationEps: opt(13, LocationInformationEps),
  timeZone: opt(14, TimeZone),
  daylightSavingTime: opt(15, asn.enumerated(['noAdjustment', 'plusOneHourAdjustment', 'plusTwoHoursAdjustment'])),
  locationInformation5gs: opt(16, LocationInformation5gs),
});
export interface SubscriberInfo extends Infer<typeof subscriberInfo> {}
export const SubscriberInfo: Schema<SubscriberInfo> = subscriberInfo;

const requestedInfo = extensible({
  locationInformation: flag(0),
  subscriberState: flag(1),
  extensionContainer: opt(2, ExtensionContainer),
  currentLocation: flag(3),
  requestedDomain: opt(4, asn.enumerated(['csDomain', 'psDomain'], OPEN_ENDED)),
  imei: flag(6),
  msClassmark: flag(5),
  mnpRequestedInfo: flag(7),
  locationInformationEpsSupported: flag(11),
  tAdsData: flag(8),
  requestedNodes: opt(9, asn.namedBits(['mme', 'sgsn'], { size: [1, 8] })),
  servingNodeIndication: flag(10),
  localTimeZoneRequest: flag(12),
});
export interface RequestedInfo extends Infer<typeof requestedInfo> {}
export const RequestedInfo: Schema<RequestedInfo> = requestedInfo;
