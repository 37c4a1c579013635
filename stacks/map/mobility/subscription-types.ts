/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import {
  AddressString,
  at,
  extensible,
  ExtSsStatus,
  flag,
  Imsi,
  IsdnAddressString,
  IsdnSubaddressString,
  listOf,
  NetworkNodeDiameterAddress,
  OPEN_ENDED,
  opt,
  SubscriberIdentity,
} from '../common-types.js';
import { CliRestrictionOption, OverrideCategory, Password, SsForBsCode } from '../supplementary/types.js';
import { CsgSubscriptionDataList } from './access-data.js';
import { CamelSubscriptionInfo } from './camel.js';
import { OfferedCamel4Csis, SupportedCamelPhases } from './capabilities.js';
import { ExtBasicServiceCode, extensionContainer, ExtensionContainer, SsCode } from '../common/named.js';
import { ExtCallBarFeatureList, ExtForwFeatureList, ExtNoRepCondTime, OdbData } from './ss-data.js';
import { BasicServiceList } from './subscriber-data.js';

// A subscription as a service reads and changes it (TS 29.002 §17.7.1).

const RequestedCsi = asn.enumerated([
  'oCsi',
  'tCsi',
  'vtCsi',
  'tifCsi',
  'gprsCsi',
  'moSmsCsi',
  'ssCsi',
  'mCsi',
  'dCsi',
]);
const AdditionalRequestedCsi = asn.enumerated(['mtSmsCsi', 'mgCsi', 'oImCsi', 'dImCsi', 'vtImCsi'], OPEN_ENDED);
const WrongPasswordAttemptsCounter = asn.integer({ range: [0, 4] });
const ssStatus = at(1, ExtSsStatus);

const callWaitingData = extensible({
  cwFeatureList: at(
    1,
    listOf(extensible({ basicService: at(1, ExtBasicServiceCode), ssStatus: at(2, ExtSsStatus) }), 32),
  ),
  notificationToCse: flag(2),
});
export interface CallWaitingData extends Infer<typeof callWaitingData> {}
export const CallWaitingData: Schema<CallWaitingData> = callWaitingData;

/** EctData has the same members. */
const callHoldData = extensible({ ssStatus, notificationToCse: flag(2) });
export interface CallHoldData extends Infer<typeof callHoldData> {}
export const CallHoldData: Schema<CallHoldData> = callHoldData;

const clipData = extensible({ ssStatus, overrideCategory: at(2, OverrideCategory), notificationToCse: flag(3) });
export interface ClipData extends Infer<typeof clipData> {}
export const ClipData: Schema<ClipData> = clipData;

const clirData = extensible({
  ssStatus,
  cliRestrictionOption: opt(2, CliRestrictionOption),
  notificationToCse: flag(3),
});
export interface ClirData extends Infer<typeof clirData> {}
export const ClirData: Schema<ClirData> = clirData;

const odbInfo = extensible({ odbData: OdbData, notificationToCse: flag(), extensionContainer });
export interface OdbInfo extends Infer<typeof odbInfo> {}
export const OdbInfo: Schema<OdbInfo> = odbInfo;

const forwardingInfoForCse = extensible({
  ssCode: at(0, SsCode),
  forwardingFeatureList: at(1, ExtForwFeatureList),
  notificationToCse: flag(2),
  extensionContainer: opt(3, ExtensionContainer),
});
export interface ForwardingInfoForCse extends Infer<typeof forwardingInfoForCse> {}
export const ForwardingInfoForCse: Schema<ForwardingInfoForCse> = forwardingInfoForCse;

const callBarringInfoForCse = extensible({
  ssCode: at(0, SsCode),
  callBarringFeatureList: at(1, ExtCallBarFeatureList),
  password: opt(2, Password),
  wrongPasswordAttemptsCounter: opt(3, WrongPasswordAttemptsCounter),
  notificationToCse: flag(4),
  extensionContainer: opt(5, ExtensionContainer),
});
export interface CallBarringInfoForCse extends Infer<typeof callBarringInfoForCse> {}
export const CallBarringInfoForCse: Schema<CallBarringInfoForCse> = callBarringInfoForCse;

const RequestedSubscriptionInfo = extensible({
  requestedSsInfo: opt(1, SsForBsCode),
  odb: flag(2),
  requestedCamelSubscriptionInfo: opt(3, RequestedCsi),
  supportedVlrCamelPhases: flag(4),
  supportedSgsnCamelPhases: flag(5),
  extensionContainer: opt(6, ExtensionContainer),
  additionalRequestedCamelSubscriptionInfo: opt(7, AdditionalRequestedCsi),
  msisdnBsList: flag(8),
  csgSubscriptionDataRequested: flag(9),
  cwInfo: flag(10),
  clipInfo: flag(11),
  clirInfo: flag(12),
  holdInfo: flag(13),
  ectInfo: flag(14),
});
const anyTimeSubscriptionInterrogationArg = extensible({
  subscriberIdentity: at(0, SubscriberIdentity),
  requestedSubscriptionInfo: at(1, RequestedSubscriptionInfo),
  gsmScfAddress: at(2, IsdnAddressString),
  extensionContainer: opt(3, ExtensionContainer),
  longFtnSupported: flag(4),
});
export interface AnyTimeSubscriptionInterrogationArg extends Infer<typeof anyTimeSubscriptionInterrogationArg> {}
export const AnyTimeSubscriptionInterrogationArg: Schema<AnyTimeSubscriptionInterrogationArg> =
  anyTimeSubscriptionInterrogationArg;

const CallForwardingData = extensible({
  forwardingFeatureList: ExtForwFeatureList,
  notificationToCse: flag(),
  extensionContainer: opt(0, ExtensionContainer),
});
const CallBarringData = extensible({
  callBarringFeatureList: ExtCallBarFeatureList,
  password: Password.optional(),
  wrongPasswordAttemptsCounter: WrongPasswordAttemptsCounter.optional(),
  notificationToCse: flag(),
  extensionContainer,
});
const MsisdnBs = extensible({
  msisdn: IsdnAddressString,
  basicServiceList: opt(0, BasicServiceList),
  extensionContainer: opt(1, ExtensionContainer),
});
const anyTimeSubscriptionInterrogationRes = extensible({
  callForwardingData: opt(1, CallForwardingData),
  callBarringData: opt(2, CallBarringData),
  odbInfo: opt(3, OdbInfo),
  camelSubscriptionInfo: opt(4, CamelSubscriptionInfo),
  supportedVlrCamelPhases: opt(5, SupportedCamelPhases),
  supportedSgsnCamelPhases: opt(6, SupportedCamelPhases),
  extensionContainer: opt(7, ExtensionContainer),
  offeredCamel4CsisInVlr: opt(8, OfferedCamel4Csis),
  offeredCamel4CsisInSgsn: opt(9, OfferedCamel4Csis),
  msisdnBsList: opt(10, listOf(MsisdnBs, 50)),
  csgSubscriptionDataList: opt(11, CsgSubscriptionDataList),
  cwData: opt(12, CallWaitingData),
  chData: opt(13, CallHoldData),
  clipData: opt(14, ClipData),
  clirData: opt(15, ClirData),
  ectData: opt(16, CallHoldData),
});
export interface AnyTimeSubscriptionInterrogationRes extends Infer<typeof anyTimeSubscriptionInterrogationRes> {}
export const AnyTimeSubscriptionInterrogationRes: Schema<AnyTimeSubscriptionInterrogationRes> =
  anyTimeSubscriptionInterrogationRes;

const Instruction = asn.enumerated(['deactivate', 'activate']);
const service = { ssCode: at(0, SsCode), basicService: opt(1, ExtBasicServiceCode), ssStatus: opt(2, ExtSsStatus) };
const ModifyCf = extensible({
  ...service,
  forwardedToNumber: opt(3, AddressString),
  forwardedToSubaddress: opt(4, IsdnSubaddressString),
  noReplyConditionTime: opt(5, ExtNoRepCondTime),
  modifyNotificationToCse: opt(6, Instruction),
  extensionContainer: opt(7, ExtensionContainer),
});
const ModifyCb = extensible({
  ...service,
  password: opt(3, Password),
  wrongPasswordAttemptsCounter: opt(4, WrongPasswordAttemptsCounter),
  modifyNotificationToCse: opt(5, Instruction),
  extensionContainer: opt(6, ExtensionContainer),
});
const ModifyCsi = extensible({
  requestedCamelSubscriptionInfo: at(0, RequestedCsi),
  modifyNotificationToCse: opt(1, Instruction),
  modifyCsiState: opt(2, Instruction),
  extensionContainer: opt(3, ExtensionContainer),
  additionalRequestedCamelSubscriptionInfo: opt(4, AdditionalRequestedCsi),
});
const afterOne = { modifyNotificationToCse: opt(1, Instruction), extensionContainer: opt(2, ExtensionContainer) };
const afterTwo = { modifyNotificationToCse: opt(2, Instruction), extensionContainer: opt(3, ExtensionContainer) };
const newStatus = { ssStatus: opt(0, ExtSsStatus) };
const ModifyStatus = extensible({ ...newStatus, ...afterOne });
const ModifyIpSmGw = extensible({
  modifyRegistrationStatus: opt(0, Instruction),
  extensionContainer: opt(1, ExtensionContainer),
  ipSmGwDiameterAddress: opt(2, NetworkNodeDiameterAddress),
});

const anyTimeModificationArg = extensible({
  subscriberIdentity: at(0, SubscriberIdentity),
  gsmScfAddress: at(1, IsdnAddressString),
  modificationRequestForCfInfo: opt(2, ModifyCf),
  modificationRequestForCbInfo: opt(3, ModifyCb),
  modificationRequestForCsi: opt(4, ModifyCsi),
  extensionContainer: opt(5, ExtensionContainer),
  longFtnSupported: flag(6),
  modificationRequestForOdbData: opt(7, extensible({ odbData: opt(0, OdbData), ...afterOne })),
  modificationRequestForIpSmGwData: opt(8, ModifyIpSmGw),
  activationRequestForUeReachability: opt(9, asn.namedBits(['mmeAndSgsn'], { size: [1, 8] })),
  modificationRequestForCsg: opt(
    10,
    extensible({ modifyNotificationToCse: opt(0, Instruction), extensionContainer: opt(1, ExtensionContainer) }),
  ),
  modificationRequestForCwData: opt(
    11,
    extensible({ basicService: opt(0, ExtBasicServiceCode), ssStatus: opt(1, ExtSsStatus), ...afterTwo }),
  ),
  modificationRequestForClipData: opt(
    12,
    extensible({ ...newStatus, overrideCategory: opt(1, OverrideCategory), ...afterTwo }),
  ),
  modificationRequestForClirData: opt(
    13,
    extensible({ ...newStatus, cliRestrictionOption: opt(1, CliRestrictionOption), ...afterTwo }),
  ),
  modificationRequestForHoldData: opt(14, ModifyStatus),
  modificationRequestForEctData: opt(15, ModifyStatus),
});
export interface AnyTimeModificationArg extends Infer<typeof anyTimeModificationArg> {}
export const AnyTimeModificationArg: Schema<AnyTimeModificationArg> = anyTimeModificationArg;

const anyTimeModificationRes = extensible({
  ssInfoForCse: opt(
    0,
    asn.choice({
      forwardingInfoForCse: at(0, ForwardingInfoForCse),
      callBarringInfoForCse: at(1, CallBarringInfoForCse),
    }),
  ),
  camelSubscriptionInfo: opt(1, CamelSubscriptionInfo),
  extensionContainer: opt(2, ExtensionContainer),
  odbInfo: opt(3, OdbInfo),
  cwData: opt(4, CallWaitingData),
  chData: opt(5, CallHoldData),
  clipData: opt(6, ClipData),
  clirData: opt(7, ClirData),
  ectData: opt(8, CallHoldData),
  serviceCentreAddress: opt(9, AddressString),
});
export interface AnyTimeModificationRes extends Infer<typeof anyTimeModificationRes> {}
export const AnyTimeModificationRes: Schema<AnyTimeModificationRes> = anyTimeModificationRes;

const noteSubscriberDataModifiedArg = extensible({
  imsi: Imsi,
  msisdn: IsdnAddressString,
  forwardingInfoForCse: opt(0, ForwardingInfoForCse),
  callBarringInfoForCse: opt(1, CallBarringInfoForCse),
  odbInfo: opt(2, OdbInfo),
  camelSubscriptionInfo: opt(3, CamelSubscriptionInfo),
  allInformationSent: flag(4),
  extensionContainer,
  ueReachable: opt(5, asn.namedBits(['mme', 'sgsn'], { size: [2, 8] })),
  csgSubscriptionDataList: opt(6, CsgSubscriptionDataList),
  cwData: opt(7, CallWaitingData),
  chData: opt(8, CallHoldData),
  clipData: opt(9, ClipData),
  clirData: opt(10, ClirData),
  ectData: opt(11, CallHoldData),
});
export interface NoteSubscriberDataModifiedArg extends Infer<typeof noteSubscriberDataModifiedArg> {}
export const NoteSubscriberDataModifiedArg: Schema<NoteSubscriberDataModifiedArg> = noteSubscriberDataModifiedArg;
