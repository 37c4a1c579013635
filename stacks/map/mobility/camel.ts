/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import { at, extensible, flag, IsdnAddressString, listOf, Octet, OPEN_ENDED, opt } from '../common-types.js';
import { ExtBasicServiceCode, extensionContainer, ExtensionContainer, SsCode } from '../common/named.js';

// CAMEL subscription information (TS 29.002 §17.7.1).

export const ServiceKey = asn.integer({ range: [0, 2 ** 31 - 1] });
export const CamelCapabilityHandling = asn.integer({ range: [1, 16] });
export const DefaultCallHandling = asn.enumerated(['continueCall', 'releaseCall'], OPEN_ENDED);
const DefaultTransactionHandling = asn.enumerated(['continueTransaction', 'releaseTransaction'], OPEN_ENDED);
const MAX_TRIGGERS = 10;

export const OBcsmTriggerDetectionPoint = asn.enumerated({ collectedInfo: 2, routeSelectFailure: 4 }, OPEN_ENDED);
export const TBcsmTriggerDetectionPoint = asn.enumerated(
  { termAttemptAuthorized: 12, tBusy: 13, tNoAnswer: 14 },
  OPEN_ENDED,
);

const callTrigger = {
  serviceKey: ServiceKey,
  gsmScfAddress: at(0, IsdnAddressString),
  defaultCallHandling: at(1, DefaultCallHandling),
  extensionContainer: opt(2, ExtensionContainer),
};
const callCsi = {
  extensionContainer,
  camelCapabilityHandling: opt(0, CamelCapabilityHandling),
  notificationToCse: flag(1),
  csiActive: flag(2),
};

const oCsi = extensible({
  oBcsmCamelTdpDataList: listOf(
    extensible({ oBcsmTriggerDetectionPoint: OBcsmTriggerDetectionPoint, ...callTrigger }),
    MAX_TRIGGERS,
  ),
  ...callCsi,
});
export interface OCsi extends Infer<typeof oCsi> {}
export const OCsi: Schema<OCsi> = oCsi;

const tCsi = extensible({
  tBcsmCamelTdpDataList: listOf(
    extensible({ tBcsmTriggerDetectionPoint: TBcsmTriggerDetectionPoint, ...callTrigger }),
    MAX_TRIGGERS,
  ),
  ...callCsi,
});
export interface TCsi extends Infer<typeof tCsi> {}
export const TCsi: Schema<TCsi> = tCsi;

const BasicServiceCriteria = listOf(ExtBasicServiceCode, 5);
const CauseValueCriteria = listOf(Octet, 5);
const DestinationNumberCriteria = extensible({
  matchType: at(0, asn.enumerated(['inhibiting', 'enabling'])),
  destinationNumberList: opt(1, listOf(IsdnAddressString, 10)),
  destinationNumberLengthList: opt(2, listOf(asn.integer({ range: [1, 15] }), 3)),
});

const oBcsmCamelTdpCriteria = extensible({
  oBcsmTriggerDetectionPoint: OBcsmTriggerDetectionPoint,
  destinationNumberCriteria: opt(0, DestinationNumberCriteria),
  basicServiceCriteria: opt(1, BasicServiceCriteria),
  callTypeCriteria: opt(2, asn.enumerated(['forwarded', 'notForwarded'])),
  oCauseValueCriteria: opt(3, CauseValueCriteria),
  extensionContainer: opt(4, ExtensionContainer),
});
export interface OBcsmCamelTdpCriteria extends Infer<typeof oBcsmCamelTdpCriteria> {}
export const OBcsmCamelTdpCriteria: Schema<OBcsmCamelTdpCriteria> = oBcsmCamelTdpCriteria;
export const OBcsmCamelTdpCriteriaList = listOf(OBcsmCamelTdpCriteria, MAX_TRIGGERS);

const tBcsmCamelTdpCriteria = extensible({
  tBcsmTriggerDetectionPoint: TBcsmTriggerDetectionPoint,
  basicServiceCriteria: opt(0, BasicServiceCriteria),
  tCauseValueCriteria: opt(1, CauseValueCriteria),
});
export interface TBcsmCamelTdpCriteria extends Infer<typeof tBcsmCamelTdpCriteria> {}
export const TBcsmCamelTdpCriteria: Schema<TBcsmCamelTdpCriteria> = tBcsmCamelTdpCriteria;
export const TBcsmCamelTdpCriteriaList = listOf(TBcsmCamelTdpCriteria, MAX_TRIGGERS);

const otherCsi = {
  camelCapabilityHandling: opt(1, CamelCapabilityHandling),
  extensionContainer: opt(2, ExtensionContainer),
  notificationToCse: flag(3),
  csiActive: flag(4),
};

const DpAnalysedInfoCriterium = extensible({
  dialledNumber: IsdnAddressString,
  serviceKey: ServiceKey,
  gsmScfAddress: IsdnAddressString,
  defaultCallHandling: DefaultCallHandling,
  extensionContainer,
});
const dCsi = extensible({ dpAnalysedInfoCriteriaList: opt(0, listOf(DpAnalysedInfoCriterium, 10)), ...otherCsi });
export interface DCsi extends Infer<typeof dCsi> {}
export const DCsi: Schema<DCsi> = dCsi;

const SmsTriggerDetectionPoint = asn.enumerated({ smsCollectedInfo: 1, smsDeliveryRequest: 2 }, OPEN_ENDED);
const SmsCamelTdpData = extensible({
  smsTriggerDetectionPoint: at(0, SmsTriggerDetectionPoint),
  serviceKey: at(1, ServiceKey),
  gsmScfAddress: at(2, IsdnAddressString),
  defaultSmsHandling: at(3, DefaultTransactionHandling),
  extensionContainer: opt(4, ExtensionContainer),
});
const smsCsi = extensible({ smsCamelTdpDataList: opt(0, listOf(SmsCamelTdpData, MAX_TRIGGERS)), ...otherCsi });
export interface SmsCsi extends Infer<typeof smsCsi> {}
export const SmsCsi: Schema<SmsCsi> = smsCsi;

const MtSmsTpduType = asn.enumerated(['smsDeliver', 'smsSubmitReport', 'smsStatusReport'], OPEN_ENDED);
const MtSmsCamelTdpCriteriaList = listOf(
  extensible({
    smsTriggerDetectionPoint: SmsTriggerDetectionPoint,
    tpduTypeCriterion: opt(0, listOf(MtSmsTpduType, 5)),
  }),
  MAX_TRIGGERS,
);

const GprsTriggerDetectionPoint = asn.enumerated(
  {
    attach: 1,
    attachChangeOfPosition: 2,
    pdpContextEstablishment: 11,
    pdpContextEstablishmentAcknowledgement: 12,
    pdpContextChangeOfPosition: 14,
  },
  OPEN_ENDED,
);
const GprsCamelTdpData = extensible({
  gprsTriggerDetectionPoint: at(0, GprsTriggerDetectionPoint),
  serviceKey: at(1, ServiceKey),
  gsmScfAddress: at(2, IsdnAddressString),
  defaultSessionHandling: at(3, DefaultTransactionHandling),
  extensionContainer: opt(4, ExtensionContainer),
});
const gprsCsi = extensible({ gprsCamelTdpDataList: opt(0, listOf(GprsCamelTdpData, MAX_TRIGGERS)), ...otherCsi });
export interface GprsCsi extends Infer<typeof gprsCsi> {}
export const GprsCsi: Schema<GprsCsi> = gprsCsi;

const ssCsi = extensible({
  ssCamelData: extensible({
    ssEventList: listOf(SsCode, 10),
    gsmScfAddress: IsdnAddressString,
    extensionContainer: opt(0, ExtensionContainer),
  }),
  extensionContainer,
  notificationToCse: flag(0),
  csiActive: flag(1),
});
export interface SsCsi extends Infer<typeof ssCsi> {}
export const SsCsi: Schema<SsCsi> = ssCsi;

export const MmCode = Octet;

/** MG-CSI has the same members. */
const mCsi = extensible({
  mobilityTriggers: listOf(MmCode, 10),
  serviceKey: ServiceKey,
  gsmScfAddress: at(0, IsdnAddressString),
  extensionContainer: opt(1, ExtensionContainer),
  notificationToCse: flag(2),
  csiActive: flag(3),
});
export interface MCsi extends Infer<typeof mCsi> {}
export const MCsi: Schema<MCsi> = mCsi;

export const SpecificCsiWithdraw = asn.namedBits(
  [
    'oCsi',
    'ssCsi',
    'tifCsi',
    'dCsi',
    'vtCsi',
    'moSmsCsi',
    'mCsi',
    'gprsCsi',
    'tCsi',
    'mtSmsCsi',
    'mgCsi',
    'oImCsi',
    'dImCsi',
    'vtImCsi',
  ],
  { size: [8, 32] },
);

const vlrCamelSubscriptionInfo = extensible({
  oCsi: opt(0, OCsi),
  extensionContainer: opt(1, ExtensionContainer),
  ssCsi: opt(2, SsCsi),
  oBcsmCamelTdpCriteriaList: opt(4, OBcsmCamelTdpCriteriaList),
  tifCsi: flag(3),
  mCsi: opt(5, MCsi),
  moSmsCsi: opt(6, SmsCsi),
  vtCsi: opt(7, TCsi),
  tBcsmCamelTdpCriteriaList: opt(8, TBcsmCamelTdpCriteriaList),
  dCsi: opt(9, DCsi),
  mtSmsCsi: opt(10, SmsCsi),
  mtSmsCamelTdpCriteriaList: opt(11, MtSmsCamelTdpCriteriaList),
});
export interface VlrCamelSubscriptionInfo extends Infer<typeof vlrCamelSubscriptionInfo> {}
export const VlrCamelSubscriptionInfo: Schema<VlrCamelSubscriptionInfo> = vlrCamelSubscriptionInfo;

const sgsnCamelSubscriptionInfo = extensible({
  gprsCsi: opt(0, GprsCsi),
  moSmsCsi: opt(1, SmsCsi),
  extensionContainer: opt(2, ExtensionContainer),
  mtSmsCsi: opt(3, SmsCsi),
  mtSmsCamelTdpCriteriaList: opt(4, MtSmsCamelTdpCriteriaList),
  mgCsi: opt(5, MCsi),
});
export interface SgsnCamelSubscriptionInfo extends Infer<typeof sgsnCamelSubscriptionInfo> {}
export const SgsnCamelSubscriptionInfo: Schema<SgsnCamelSubscriptionInfo> = sgsnCamelSubscriptionInfo;

const camelSubscriptionInfo = extensible({
  oCsi: opt(0, OCsi),
  oBcsmCamelTdpCriteriaList: opt(1, OBcsmCamelTdpCriteriaList),
  dCsi: opt(2, DCsi),
  tCsi: opt(3, TCsi),
  tBcsmCamelTdpCriteriaList: opt(4, TBcsmCamelTdpCriteriaList),
  vtCsi: opt(5, TCsi),
  vtBcsmCamelTdpCriteriaList: opt(6, TBcsmCamelTdpCriteriaList),
  tifCsi: flag(7),
  tifCsiNotificationToCse: flag(8),
  gprsCsi: opt(9, GprsCsi),
  moSmsCsi: opt(10, SmsCsi),
  ssCsi: opt(11, SsCsi),
  mCsi: opt(12, MCsi),
  extensionContainer: opt(13, ExtensionContainer),
  specificCsiDeletedList: opt(14, SpecificCsiWithdraw),
  mtSmsCsi: opt(15, SmsCsi),
  mtSmsCamelTdpCriteriaList: opt(16, MtSmsCamelTdpCriteriaList),
  mgCsi: opt(17, MCsi),
  oImCsi: opt(18, OCsi),
  oImBcsmCamelTdpCriteriaList: opt(19, OBcsmCamelTdpCriteriaList),
  dImCsi: opt(20, DCsi),
  vtImCsi: opt(21, TCsi),
  vtImBcsmCamelTdpCriteriaList: opt(22, TBcsmCamelTdpCriteriaList),
});
export interface CamelSubscriptionInfo extends Infer<typeof camelSubscriptionInfo> {}
export const CamelSubscriptionInfo: Schema<CamelSubscriptionInfo> = camelSubscriptionInfo;
