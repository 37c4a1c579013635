/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import { Apn, at, extensible, flag, hex, IsdnAddressString, listOf, Octet, opt } from '../common-types.js';
import { ExtensionContainer } from '../common/named.js';
import {
  ApnOiReplacement,
  ChargingCharacteristics,
  ContextId,
  Ext2QosSubscribed,
  Ext3QosSubscribed,
  Ext4QosSubscribed,
  ExtQosSubscribed,
  Fqdn,
  MAX_CONTEXTS,
  PdpAddress,
  PdpType,
} from './packet-types.js';

// GPRS and EPS subscription data (TS 29.002 §17.7.1).

const SiptoPermission = asn.enumerated(['siptoAboveRanAllowed', 'siptoAboveRanNotAllowed']);
const SiptoLocalNetworkPermission = asn.enumerated(['siptoAtLocalNetworkAllowed', 'siptoAtLocalNetworkNotAllowed']);
const LipaPermission = asn.enumerated(['lipaProhibited', 'lipaOnly', 'lipaConditional']);
const NiddMechanism = asn.enumerated(['sgiBasedDataDelivery', 'scefBasedDataDelivery']);

const ambr = extensible({
  maxRequestedBandwidthUl: at(0, asn.integer()),
  maxRequestedBandwidthDl: at(1, asn.integer()),
  extensionContainer: opt(2, ExtensionContainer),
  extendedMaxRequestedBandwidthUl: opt(3, asn.integer()),
  extendedMaxRequestedBandwidthDl: opt(4, asn.integer()),
});
export interface Ambr extends Infer<typeof ambr> {}
export const Ambr: Schema<Ambr> = ambr;

const pdpContext = extensible({
  pdpContextId: ContextId,
  pdpType: at(16, PdpType),
  pdpAddress: opt(17, PdpAddress),
  qosSubscribed: at(18, hex(3)),
  vplmnAddressAllowed: flag(19),
  apn: at(20, Apn),
  extensionContainer: opt(21, ExtensionContainer),
  extQosSubscribed: opt(0, ExtQosSubscribed),
  pdpChargingCharacteristics: opt(1, ChargingCharacteristics),
  ext2QosSubscribed: opt(2, Ext2QosSubscribed),
  ext3QosSubscribed: opt(3, Ext3QosSubscribed),
  ext4QosSubscribed: opt(4, Ext4QosSubscribed),
  apnOiReplacement: opt(5, ApnOiReplacement),
  extPdpType: opt(6, PdpType),
  extPdpAddress: opt(7, PdpAddress),
  ambr: opt(10, Ambr),
  siptoPermission: opt(8, SiptoPermission),
  lipaPermission: opt(9, LipaPermission),
  restorationPriority: opt(11, Octet),
  siptoLocalNetworkPermission: opt(12, SiptoLocalNetworkPermission),
  niddMechanism: opt(13, NiddMechanism),
  scefId: opt(14, Fqdn),
});
export interface PdpContext extends Infer<typeof pdpContext> {}
export const PdpContext: Schema<PdpContext> = pdpContext;

const gprsSubscriptionData = extensible({
  completeDataListIncluded: flag(),
  gprsDataList: at(1, listOf(PdpContext, MAX_CONTEXTS)),
  extensionContainer: opt(2, ExtensionContainer),
  apnOiReplacement: opt(3, ApnOiReplacement),
});
export interface GprsSubscriptionData extends Infer<typeof gprsSubscriptionData> {}
export const GprsSubscriptionData: Schema<GprsSubscriptionData> = gprsSubscriptionData;

const pdnGwIdentity = extensible({
  pdnGwIpv4Address: opt(0, PdpAddress),
  pdnGwIpv6Address: opt(1, PdpAddress),
  pdnGwName: opt(2, Fqdn),
  extensionContainer: opt(3, ExtensionContainer),
});
export interface PdnGwIdentity extends Infer<typeof pdnGwIdentity> {}
export const PdnGwIdentity: Schema<PdnGwIdentity> = pdnGwIdentity;

const AllocationRetentionPriority = extensible({
  priorityLevel: at(0, asn.integer()),
  preEmptionCapability: opt(1, asn.boolean()),
  preEmptionVulnerability: opt(2, asn.boolean()),
  extensionContainer: opt(3, ExtensionContainer),
});
const EpsQosSubscribed = extensible({
  qosClassIdentifier: at(0, asn.integer({ range: [1, 9] })),
  allocationRetentionPriority: at(1, AllocationRetentionPriority),
  extensionContainer: opt(2, ExtensionContainer),
});
const SpecificApnInfo = extensible({
  apn: at(0, Apn),
  pdnGwIdentity: at(1, PdnGwIdentity),
  extensionContainer: opt(2, ExtensionContainer),
});
const Offloadable = asn.enumerated(['notAllowed', 'allowed']);
const WlanOffloadability = extensible({
  wlanOffloadabilityEutran: opt(0, Offloadable),
  wlanOffloadabilityUtran: opt(1, Offloadable),
  extensionContainer: opt(2, ExtensionContainer),
});
const PdnConnectionContinuity = asn.enumerated([
  'maintainPdnConnection',
  'disconnectPdnConnectionWithReactivationRequest',
  'disconnectPdnConnectionWithoutReactivationRequest',
]);

const apnConfiguration = extensible({
  contextId: at(0, ContextId),
  pdnType: at(1, Octet),
  servedPartyIpIpv4Address: opt(2, PdpAddress),
  apn: at(3, Apn),
  epsQosSubscribed: at(4, EpsQosSubscribed),
  pdnGwIdentity: opt(5, PdnGwIdentity),
  pdnGwAllocationType: opt(6, asn.enumerated(['static', 'dynamic'])),
  vplmnAddressAllowed: flag(7),
  chargingCharacteristics: opt(8, ChargingCharacteristics),
  ambr: opt(9, Ambr),
  specificApnInfoList: opt(10, listOf(SpecificApnInfo, 50)),
  extensionContainer: opt(11, ExtensionContainer),
  servedPartyIpIpv6Address: opt(12, PdpAddress),
  apnOiReplacement: opt(13, ApnOiReplacement),
  siptoPermission: opt(14, SiptoPermission),
  lipaPermission: opt(15, LipaPermission),
  restorationPriority: opt(16, Octet),
  siptoLocalNetworkPermission: opt(17, SiptoLocalNetworkPermission),
  wlanOffloadability: opt(18, WlanOffloadability),
  nonIpPdnTypeIndicator: flag(19),
  niddMechanism: opt(20, NiddMechanism),
  scefId: opt(21, Fqdn),
  pdnConnectionContinuity: opt(22, PdnConnectionContinuity),
});
export interface ApnConfiguration extends Infer<typeof apnConfiguration> {}
export const ApnConfiguration: Schema<ApnConfiguration> = apnConfiguration;

const ApnConfigurationProfile = extensible({
  defaultContext: ContextId,
  completeDataListIncluded: flag(),
  epsDataList: at(1, listOf(ApnConfiguration, 50)),
  extensionContainer: opt(2, ExtensionContainer),
  additionalDefaultContext: opt(3, ContextId),
});

const epsSubscriptionData = extensible({
  apnOiReplacement: opt(0, ApnOiReplacement),
  rfspId: opt(2, asn.integer({ range: [1, 256] })),
  ambr: opt(3, Ambr),
  apnConfigurationProfile: opt(4, ApnConfigurationProfile),
  stnSr: opt(6, IsdnAddressString),
  extensionContainer: opt(5, ExtensionContainer),
  mpsCsPriority: flag(7),
  mpsEpsPriority: flag(8),
  subscribedVsrvcc: flag(9),
});
export interface EpsSubscriptionData extends Infer<typeof epsSubscriptionData> {}
export const EpsSubscriptionData: Schema<EpsSubscriptionData> = epsSubscriptionData;
