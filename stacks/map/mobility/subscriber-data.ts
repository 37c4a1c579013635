/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import {
  at,
  BearerServiceCode,
  DiameterIdentity,
  ExtBearerServiceCode,
  extensible,
  ExtTeleserviceCode,
  flag,
  hex,
  Imsi,
  IsdnAddressString,
  listOf,
  McSsInfo,
  NaeaPreferredCi,
  Octet,
  OPEN_ENDED,
  opt,
  PlmnId,
  TeleserviceCode,
} from '../common-types.js';
import { SsList } from '../supplementary/types.js';
import {
  AccessRestrictionData,
  AdjacentAccessRestrictionData,
  CsgSubscriptionDataList,
  ExtAccessRestrictionData,
  LsaInformation,
  MAX_LSAS,
  VoiceBroadcastData,
  VoiceGroupCallData,
  ZoneCode,
  ZoneCodeList,
} from './access-data.js';
import { SgsnCamelSubscriptionInfo, SpecificCsiWithdraw, VlrCamelSubscriptionInfo } from './camel.js';
import {
  AgeIndicator,
  ExtSupportedFeatures,
  IstAlertTimerValue,
  OfferedCamel4Csis,
  SupportedCamelPhases,
  SupportedFeatures,
  UsedRatType,
} from './capabilities.js';
import { LcsInformation } from './lcs-data.js';
import { LsaIdentity } from './location-information.js';
import { ExtBasicServiceCode, extensionContainer, ExtensionContainer } from '../common/named.js';
import { EpsSubscriptionData, GprsSubscriptionData } from './packet-data.js';
import { ChargingCharacteristics, ContextId, MAX_CONTEXTS } from './packet-types.js';
import {
  BasicServiceCodeV2,
  ExtSsInfoList,
  OdbData,
  OdbDataV2,
  OdbGeneralData,
  OdbGeneralDataV2,
  SsInfoListV1,
  SsInfoListV2,
} from './ss-data.js';
import { UeUsageType } from './vectors.js';

// What the HLR gives to a serving node, and withdraws from it (TS 29.002 §17.7.1, and GSM 09.02).

export const ResetIdList = listOf(hex([1, 4]), 50);
export const BasicServiceList = listOf(ExtBasicServiceCode, 70);
const Unsigned32 = asn.integer({ range: [0, 2 ** 32 - 1] });
const BearerServiceList = listOf(ExtBearerServiceCode, 50);
const TeleserviceList = listOf(ExtTeleserviceCode, 20);
const BearerServiceListV2 = listOf(BearerServiceCode, 50);
const TeleserviceListV2 = listOf(TeleserviceCode, 20);
const ImsiGroupId = extensible({
  groupServiceId: at(0, Unsigned32),
  plmnId: at(1, PlmnId),
  localGroupId: at(2, hex([1, 10])),
});
const EdrxCycleLength = extensible({ ratType: at(0, UsedRatType), edrxCycleLengthValue: at(1, Octet) });
const RegionalSubscriptionResponse = asn.enumerated([
  'networkNodeAreaRestricted',
  'tooManyZoneCodes',
  'zoneCodesConflict',
  'regionalSubscNotSupported',
]);

const imsi = opt(0, Imsi);
const basics = {
  msisdn: opt(1, IsdnAddressString),
  category: opt(2, Octet),
  subscriberStatus: opt(3, asn.enumerated(['serviceGranted', 'operatorDeterminedBarring'])),
};
const roaming = { roamingRestrictionDueToUnsupportedFeature: flag(9), regionalSubscriptionData: opt(10, ZoneCodeList) };

const insertSubscriberDataArg = extensible({
  imsi,
  ...basics,
  bearerServiceList: opt(4, BearerServiceList),
  teleserviceList: opt(6, TeleserviceList),
  provisionedSs: opt(7, ExtSsInfoList),
  odbData: opt(8, OdbData),
  ...roaming,
  vbsSubscriptionData: opt(11, listOf(VoiceBroadcastData, 50)),
  vgcsSubscriptionData: opt(12, listOf(VoiceGroupCallData, 50)),
  vlrCamelSubscriptionInfo: opt(13, VlrCamelSubscriptionInfo),
  extensionContainer: opt(14, ExtensionContainer),
  naeaPreferredCi: opt(15, NaeaPreferredCi),
  gprsSubscriptionData: opt(16, GprsSubscriptionData),
  roamingRestrictedInSgsnDueToUnsupportedFeature: flag(23),
  networkAccessMode: opt(24, asn.enumerated(['packetAndCircuit', 'onlyCircuit', 'onlyPacket'], OPEN_ENDED)),
  lsaInformation: opt(25, LsaInformation),
  lmuIndicator: flag(21),
  lcsInformation: opt(22, LcsInformation),
  istAlertTimer: opt(26, IstAlertTimerValue),
  superChargerSupportedInHlr: opt(27, AgeIndicator),
  mcSsInfo: opt(28, McSsInfo),
  csAllocationRetentionPriority: opt(29, Octet),
  sgsnCamelSubscriptionInfo: opt(17, SgsnCamelSubscriptionInfo),
  chargingCharacteristics: opt(18, ChargingCharacteristics),
  accessRestrictionData: opt(19, AccessRestrictionData),
  icsIndicator: opt(20, asn.boolean()),
  epsSubscriptionData: opt(31, EpsSubscriptionData),
  csgSubscriptionDataList: opt(32, CsgSubscriptionDataList),
  ueReachabilityRequestIndicator: flag(33),
  sgsnNumber: opt(34, IsdnAddressString),
  mmeName: opt(35, DiameterIdentity),
  subscribedPeriodicRauTauTimer: opt(36, Unsigned32),
  vplmnLipaAllowed: flag(37),
  mdtUserConsent: opt(38, asn.boolean()),
  subscribedPeriodicLauTimer: opt(39, Unsigned32),
  vplmnCsgSubscriptionDataList: opt(40, CsgSubscriptionDataList),
  additionalMsisdn: opt(41, IsdnAddressString),
  psAndSmsOnlyServiceProvision: flag(42),
  smsInSgsnAllowed: flag(43),
  csToPsSrvccAllowedIndicator: flag(44),
  pcscfRestorationRequest: flag(45),
  adjacentAccessRestrictionDataList: opt(46, listOf(AdjacentAccessRestrictionData, 50)),
  imsiGroupIdList: opt(47, listOf(ImsiGroupId, 50)),
  ueUsageType: opt(48, UeUsageType),
  userPlaneIntegrityProtectionIndicator: flag(49),
  dlBufferingSuggestedPacketCount: opt(50, asn.integer({ range: [-1, 2 ** 31 - 1] })),
  resetIdList: opt(51, ResetIdList),
  edrxCycleLengthList: opt(52, listOf(EdrxCycleLength, 8)),
  extAccessRestrictionData: opt(53, ExtAccessRestrictionData),
  iabOperationAllowedIndicator: flag(54),
});
export interface InsertSubscriberDataArg extends Infer<typeof insertSubscriberDataArg> {}
export const InsertSubscriberDataArg: Schema<InsertSubscriberDataArg> = insertSubscriberDataArg;

const dataV1 = {
  ...basics,
  bearerServiceList: opt(4, BearerServiceListV2),
  teleserviceList: opt(6, TeleserviceListV2),
  provisionedSs: opt(7, SsInfoListV1),
};
const subscriberDataV1 = asn.sequence(dataV1);
export interface SubscriberDataV1 extends Infer<typeof subscriberDataV1> {}
export const SubscriberDataV1: Schema<SubscriberDataV1> = subscriberDataV1;
export const InsertSubscriberDataArgV1: Schema<InsertSubscriberDataArg> = extensible({ imsi, ...dataV1 });
export const InsertSubscriberDataArgV2: Schema<InsertSubscriberDataArg> = extensible({
  imsi,
  ...dataV1,
  provisionedSs: opt(7, SsInfoListV2),
  odbData: opt(8, OdbDataV2),
  ...roaming,
});

const insertSubscriberDataRes = extensible({
  teleserviceList: opt(1, TeleserviceList),
  bearerServiceList: opt(2, BearerServiceList),
  ssList: opt(3, SsList),
  odbGeneralData: opt(4, OdbGeneralData),
  regionalSubscriptionResponse: opt(5, RegionalSubscriptionResponse),
  supportedCamelPhases: opt(6, SupportedCamelPhases),
  extensionContainer: opt(7, ExtensionContainer),
  offeredCamel4Csis: opt(8, OfferedCamel4Csis),
  supportedFeatures: opt(9, SupportedFeatures),
  extSupportedFeatures: opt(10, ExtSupportedFeatures),
});
export interface InsertSubscriberDataRes extends Infer<typeof insertSubscriberDataRes> {}
export const InsertSubscriberDataRes: Schema<InsertSubscriberDataRes> = insertSubscriberDataRes;
export const InsertSubscriberDataResV2: Schema<InsertSubscriberDataRes> = extensible({
  teleserviceList: opt(1, TeleserviceListV2),
  bearerServiceList: opt(2, BearerServiceListV2),
  ssList: opt(3, SsList),
  odbGeneralData: opt(4, OdbGeneralDataV2),
  regionalSubscriptionResponse: opt(5, RegionalSubscriptionResponse),
});

const contextIdList = listOf(ContextId, MAX_CONTEXTS);
const withdrawnRoaming = {
  roamingRestrictionDueToUnsupportedFeature: flag(4),
  regionalSubscriptionIdentifier: opt(5, ZoneCode),
};

const deleteSubscriberDataArg = extensible({
  imsi: at(0, Imsi),
  basicServiceList: opt(1, BasicServiceList),
  ssList: opt(2, SsList),
  ...withdrawnRoaming,
  vbsGroupIndication: flag(7),
  vgcsGroupIndication: flag(8),
  camelSubscriptionInfoWithdraw: flag(9),
  extensionContainer: opt(6, ExtensionContainer),
  gprsSubscriptionDataWithdraw: opt(10, asn.choice({ allGprsData: asn.flag(), contextIdList })),
  roamingRestrictedInSgsnDueToUnsupportedFeature: flag(11),
  lsaInformationWithdraw: opt(
    12,
    asn.choice({ allLsaData: asn.flag(), lsaIdentityList: listOf(LsaIdentity, MAX_LSAS) }),
  ),
  gmlcListWithdraw: flag(13),
  istInformationWithdraw: flag(14),
  specificCsiWithdraw: opt(15, SpecificCsiWithdraw),
  chargingCharacteristicsWithdraw: flag(16),
  stnSrWithdraw: flag(17),
  epsSubscriptionDataWithdraw: opt(18, asn.choice({ allEpsData: asn.flag(), contextIdList })),
  apnOiReplacementWithdraw: flag(19),
  csgSubscriptionDeleted: flag(20),
  subscribedPeriodicTauRauTimerWithdraw: flag(22),
  subscribedPeriodicLauTimerWithdraw: flag(23),
  subscribedVsrvccWithdraw: flag(21),
  vplmnCsgSubscriptionDeleted: flag(24),
  additionalMsisdnWithdraw: flag(25),
  csToPsSrvccWithdraw: flag(26),
  imsiGroupIdListWithdraw: flag(27),
  userPlaneIntegrityProtectionWithdraw: flag(28),
  dlBufferingSuggestedPacketCountWithdraw: flag(29),
  ueUsageTypeWithdraw: flag(30),
  resetIdsWithdraw: flag(31),
  iabOperationWithdraw: flag(32),
});
export interface DeleteSubscriberDataArg extends Infer<typeof deleteSubscriberDataArg> {}
export const DeleteSubscriberDataArg: Schema<DeleteSubscriberDataArg> = deleteSubscriberDataArg;

const withdrawnV1 = {
  imsi: at(0, Imsi),
  basicServiceList: opt(1, listOf(BasicServiceCodeV2, 70)),
  ssList: opt(2, SsList),
};
export const DeleteSubscriberDataArgV1: Schema<DeleteSubscriberDataArg> = extensible(withdrawnV1);
export const DeleteSubscriberDataArgV2: Schema<DeleteSubscriberDataArg> = extensible({
  ...withdrawnV1,
  ...withdrawnRoaming,
});

const regionalSubscriptionResponse = opt(0, RegionalSubscriptionResponse);
const deleteSubscriberDataRes = extensible({ regionalSubscriptionResponse, extensionContainer });
export interface DeleteSubscriberDataRes extends Infer<typeof deleteSubscriberDataRes> {}
export const DeleteSubscriberDataRes: Schema<DeleteSubscriberDataRes> = deleteSubscriberDataRes;
export const DeleteSubscriberDataResV2: Schema<DeleteSubscriberDataRes> = extensible({ regionalSubscriptionResponse });
