import { asn } from '../../asn1/index.js';
import {
  AddressString,
  at,
  BasicServiceCode,
  EmlppPriority,
  extensible,
  flag,
  FtnAddressString,
  hex,
  IsdnAddressString,
  IsdnSubaddressString,
  listOf,
  MaxMcBearers,
  McBearers,
  Octet,
  opt,
  SsCode,
  SsStatus,
} from '../common-types.js';

// TS 29.002 §17.7.4, with the alternatives that only version 1 has (GSM 09.02).

const MAX_GROUPS = 13;
const MAX_SERVICES = 30;
const MAX_CCBS_REQUESTS = 5;

const ssCode = SsCode.optional();
const ssStatus = opt(4, SsStatus);
const basicService = BasicServiceCode.optional();

export const SsList = listOf(SsCode, MAX_SERVICES);
export const BasicServiceGroupList = listOf(BasicServiceCode, MAX_GROUPS);
export const NoReplyConditionTime = asn.integer({ range: [5, 30] });
export const ForwardingOptions = Octet;

export const ForwardingFeature = extensible({
  basicService,
  ssStatus,
  forwardedToNumber: opt(5, IsdnAddressString),
  forwardedToSubaddress: opt(8, IsdnSubaddressString),
  forwardingOptions: opt(6, ForwardingOptions),
  noReplyConditionTime: opt(7, NoReplyConditionTime),
  longForwardedToNumber: opt(9, FtnAddressString),
});
export const ForwardingFeatureList = listOf(ForwardingFeature, MAX_GROUPS);
export const ForwardingInfo = extensible({ ssCode, forwardingFeatureList: ForwardingFeatureList });

export const CallBarringInfo = extensible({
  ssCode,
  callBarringFeatureList: listOf(extensible({ basicService, ssStatus }), MAX_GROUPS),
});

export const CugIndex = asn.integer({ range: [0, 32767] });
export const CugInterlock = hex(4);
export const IntraCugOptions = asn.enumerated(['noCugRestrictions', 'cugIcCallBarred', 'cugOgCallBarred']);

const CugSubscriptionV2 = extensible({
  cugIndex: CugIndex,
  cugInterlock: CugInterlock,
  intraCugOptions: IntraCugOptions,
  basicServiceGroupList: BasicServiceGroupList.optional(),
});
const CugFeatureV2 = extensible({
  basicService,
  preferentialCugIndicator: CugIndex.optional(),
  interCugRestrictions: Octet,
});
const CugInfoV2 = extensible({
  cugSubscriptionList: listOf(CugSubscriptionV2, 10),
  cugFeatureList: listOf(CugFeatureV2, MAX_GROUPS).optional(),
});

export const CliRestrictionOption = asn.enumerated([
  'permanent',
  'temporaryDefaultRestricted',
  'temporaryDefaultAllowed',
]);
export const OverrideCategory = asn.enumerated(['overrideEnabled', 'overrideDisabled']);
export const SsSubscriptionOption = asn.choice({
  cliRestrictionOption: at(2, CliRestrictionOption),
  overrideCategory: at(1, OverrideCategory),
});

export const SsData = extensible({
  ssCode,
  ssStatus,
  ssSubscriptionOption: SsSubscriptionOption.optional(),
  basicServiceGroupList: BasicServiceGroupList.optional(),
  defaultPriority: EmlppPriority.optional(),
  nbrUser: opt(5, McBearers),
});

/** `cugInfo` is for the subscriber data of versions 1 and 2. */
export const SsInfo = asn.choice({
  forwardingInfo: at(0, ForwardingInfo),
  callBarringInfo: at(1, CallBarringInfo),
  cugInfo: at(2, CugInfoV2),
  ssData: at(3, SsData),
});
export const SsInfoList = listOf(SsInfo, MAX_SERVICES);

export const RegisterSsArg = extensible({
  ssCode: SsCode,
  basicService,
  forwardedToNumber: opt(4, AddressString),
  forwardedToSubaddress: opt(6, IsdnSubaddressString),
  noReplyConditionTime: opt(5, NoReplyConditionTime),
  defaultPriority: opt(7, EmlppPriority),
  nbrUser: opt(8, McBearers),
  longFtnSupported: flag(9),
});

export const SsForBsCode = extensible({ ssCode: SsCode, basicService, longFtnSupported: flag(4) });

const CcbsFeature = extensible({
  ccbsIndex: opt(0, asn.integer({ range: [1, MAX_CCBS_REQUESTS] })),
  bSubscriberNumber: opt(1, IsdnAddressString),
  bSubscriberSubaddress: opt(2, IsdnSubaddressString),
  basicServiceGroup: opt(3, BasicServiceCode),
});

const GenericServiceInfo = extensible({
  ssStatus: SsStatus,
  cliRestrictionOption: CliRestrictionOption.optional(),
  maximumEntitledPriority: opt(0, EmlppPriority),
  defaultPriority: opt(1, EmlppPriority),
  ccbsFeatureList: opt(2, listOf(CcbsFeature, MAX_CCBS_REQUESTS)),
  nbrSb: opt(3, MaxMcBearers),
  nbrUser: opt(4, McBearers),
  nbrSn: opt(5, McBearers),
});

/** `forwardedToNumber` is for version 1. */
export const InterrogateSsRes = asn.choice({
  ssStatus: at(0, SsStatus),
  forwardedToNumber: at(1, IsdnAddressString),
  basicServiceGroupList: at(2, BasicServiceGroupList),
  forwardingFeatureList: at(3, ForwardingFeatureList),
  genericServiceInfo: at(4, GenericServiceInfo),
});

export const Password = asn.numericString({ size: 4, alphabet: '0123456789' });

/** The last two are for version 1. */
export const GuidanceInfo = asn.enumerated([
  'enterPw',
  'enterNewPw',
  'enterNewPwAgain',
  'badPwTryAgain',
  'badPwFormatTryAgain',
]);
