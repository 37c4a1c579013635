/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import {
  at,
  BearerServiceCode,
  EmlppInfo,
  extensible,
  ExtSsStatus,
  FtnAddressString,
  hex,
  IsdnAddressString,
  IsdnSubaddressString,
  listOf,
  Octet,
  opt,
  SsStatus,
  TeleserviceCode,
} from '../common-types.js';
import {
  CugIndex,
  CugInterlock,
  IntraCugOptions,
  NoReplyConditionTime,
  SsSubscriptionOption,
} from '../supplementary/types.js';
import { ExtBasicServiceCode, extensionContainer, ExtensionContainer, SsCode } from '../common/named.js';

// Supplementary services as the HLR provisions them (TS 29.002 §17.7.1, and GSM 09.02 for versions 1 and 2).

const MAX_GROUPS = 32;
const MAX_SERVICES = 30;
const basicService = ExtBasicServiceCode.optional();
const ExtBasicServiceGroupList = listOf(ExtBasicServiceCode, MAX_GROUPS);
export const ExtNoRepCondTime = asn.integer({ range: [1, 100] });

const extForwFeature = extensible({
  basicService,
  ssStatus: at(4, ExtSsStatus),
  forwardedToNumber: opt(5, IsdnAddressString),
  forwardedToSubaddress: opt(8, IsdnSubaddressString),
  forwardingOptions: opt(6, hex([1, 5])),
  noReplyConditionTime: opt(7, ExtNoRepCondTime),
  extensionContainer: opt(9, ExtensionContainer),
  longForwardedToNumber: opt(10, FtnAddressString),
});
export interface ExtForwFeature extends Infer<typeof extForwFeature> {}
export const ExtForwFeature: Schema<ExtForwFeature> = extForwFeature;
export const ExtForwFeatureList = listOf(ExtForwFeature, MAX_GROUPS);

const extCallBarringFeature = extensible({ basicService, ssStatus: at(4, ExtSsStatus), extensionContainer });
export interface ExtCallBarringFeature extends Infer<typeof extCallBarringFeature> {}
export const ExtCallBarringFeature: Schema<ExtCallBarringFeature> = extCallBarringFeature;
export const ExtCallBarFeatureList = listOf(ExtCallBarringFeature, MAX_GROUPS);

const cugSubscription = { cugIndex: CugIndex, cugInterlock: CugInterlock, intraCugOptions: IntraCugOptions };
const cugFeature = { preferentialCugIndicator: CugIndex.optional(), interCugRestrictions: Octet };

const cugInfo = extensible({
  cugSubscriptionList: asn.sequenceOf(
    extensible({
      ...cugSubscription,
      basicServiceGroupList: ExtBasicServiceGroupList.optional(),
      extensionContainer: opt(0, ExtensionContainer),
    }),
    { size: [0, 10] },
  ),
  cugFeatureList: listOf(extensible({ basicService, ...cugFeature, extensionContainer }), MAX_GROUPS).optional(),
  extensionContainer: opt(0, ExtensionContainer),
});
export interface CugInfo extends Infer<typeof cugInfo> {}
export const CugInfo: Schema<CugInfo> = cugInfo;

const ExtSsInfo = asn.choice({
  forwardingInfo: at(
    0,
    extensible({
      ssCode: SsCode,
      forwardingFeatureList: ExtForwFeatureList,
      extensionContainer: opt(0, ExtensionContainer),
    }),
  ),
  callBarringInfo: at(
    1,
    extensible({ ssCode: SsCode, callBarringFeatureList: ExtCallBarFeatureList, extensionContainer }),
  ),
  cugInfo: at(2, CugInfo),
  ssData: at(
    3,
    extensible({
      ssCode: SsCode,
      ssStatus: at(4, ExtSsStatus),
      ssSubscriptionOption: SsSubscriptionOption.optional(),
      basicServiceGroupList: ExtBasicServiceGroupList.optional(),
      extensionContainer: opt(5, ExtensionContainer),
    }),
  ),
  emlppInfo: at(4, EmlppInfo),
});

/** BasicServiceCode under the names of its Ext- form, so that a value suits every version. */
export const BasicServiceCodeV2: typeof ExtBasicServiceCode = asn.choice({
  extBearerService: at(2, BearerServiceCode),
  extTeleservice: at(3, TeleserviceCode),
});

const MAX_GROUPS_V2 = 13;
const ssCode = SsCode.optional();
const featureV2 = { basicService: BasicServiceCodeV2.optional(), ssStatus: opt(4, SsStatus) };
const groupsV2 = listOf(BasicServiceCodeV2, MAX_GROUPS_V2).optional();
const forwardedTo = { ...featureV2, forwardedToNumber: opt(5, IsdnAddressString) };
const forwardedWhen = { forwardingOptions: opt(6, hex(1)), noReplyConditionTime: opt(7, NoReplyConditionTime) };
const ForwardingFeatureV1 = extensible({ ...forwardedTo, ...forwardedWhen });
const ForwardingFeatureV2 = extensible({
  ...forwardedTo,
  forwardedToSubaddress: opt(8, IsdnSubaddressString),
  ...forwardedWhen,
});
const callBarringInfo = at(
  1,
  extensible({ ssCode, callBarringFeatureList: listOf(extensible(featureV2), MAX_GROUPS_V2) }),
);

const SsInfoV1 = asn.choice({
  forwardingInfo: at(0, extensible({ ssCode, forwardingFeatureList: listOf(ForwardingFeatureV1, MAX_GROUPS_V2) })),
  callBarringInfo,
  ssData: at(3, extensible({ ssCode, ssStatus: featureV2.ssStatus })),
});

const SsInfoV2 = asn.choice({
  forwardingInfo: at(0, extensible({ ssCode, forwardingFeatureList: listOf(ForwardingFeatureV2, MAX_GROUPS_V2) })),
  callBarringInfo,
  cugInfo: at(
    2,
    extensible({
      cugSubscriptionList: listOf(extensible({ ...cugSubscription, basicServiceGroupList: groupsV2 }), 10),
      cugFeatureList: listOf(
        extensible({ basicService: featureV2.basicService, ...cugFeature }),
        MAX_GROUPS_V2,
      ).optional(),
    }),
  ),
  ssData: at(
    3,
    extensible({
      ssCode,
      ssStatus: featureV2.ssStatus,
      ssSubscriptionOption: SsSubscriptionOption.optional(),
      basicServiceGroupList: groupsV2,
    }),
  ),
});

/** One provisioned service. Before version 3 it may lack `ssCode` and `ssStatus`. */
export type ProvisionedSs = Infer<typeof ExtSsInfo> | (Infer<typeof SsInfoV2> & { emlppInfo?: undefined });
export const ExtSsInfoList: Schema<ProvisionedSs[]> = listOf(ExtSsInfo, MAX_SERVICES);
export const SsInfoListV1: Schema<ProvisionedSs[]> = listOf(SsInfoV1, MAX_SERVICES);
export const SsInfoListV2: Schema<ProvisionedSs[]> = listOf(SsInfoV2, MAX_SERVICES);

// Operator determined barring.

const ODB_BITS_V2 = [
  'allOgCallsBarred',
  'internationalOgCallsBarred',
  'internationalOgCallsNotToHplmnCountryBarred',
  'premiumRateInformationOgCallsBarred',
  'premiumRateEntertainmentOgCallsBarred',
  'ssAccessBarred',
] as const;
const ODB_BITS = [
  ...ODB_BITS_V2,
  'interzonalOgCallsBarred',
  'interzonalOgCallsNotToHplmnCountryBarred',
  'interzonalOgCallsAndInternationalOgCallsNotToHplmnCountryBarred',
  'allEctBarred',
  'chargeableEctBarred',
  'internationalEctBarred',
  'interzonalEctBarred',
  'doublyChargeableEctBarred',
  'multipleEctBarred',
  'allPacketOrientedServicesBarred',
  'roamerAccessToHplmnApBarred',
  'roamerAccessToVplmnApBarred',
  'roamingOutsidePlmnOgCallsBarred',
  'allIcCallsBarred',
  'roamingOutsidePlmnIcCallsBarred',
  'roamingOutsidePlmnCountryIcCallsBarred',
  'roamingOutsidePlmnBarred',
  'roamingOutsidePlmnCountryBarred',
  'registrationAllCfBarred',
  'registrationCfNotToHplmnBarred',
  'registrationInterzonalCfBarred',
  'registrationInterzonalCfNotToHplmnBarred',
  'registrationInternationalCfBarred',
] as const;
export const OdbGeneralData = asn.namedBits(ODB_BITS, { size: [15, 32] });
/** A later barring is an error here, since it must not vanish unseen. One from a peer shows as its number. */
export const OdbGeneralDataV2 = asn.namedBits(ODB_BITS_V2, { size: [6, 32] });
const odbHplmnData = asn
  .namedBits(
    ['plmnSpecificBarringType1', 'plmnSpecificBarringType2', 'plmnSpecificBarringType3', 'plmnSpecificBarringType4'],
    { size: [4, 32] },
  )
  .optional();

const odbData = extensible({ odbGeneralData: OdbGeneralData, odbHplmnData, extensionContainer });
export interface OdbData extends Infer<typeof odbData> {}
export const OdbData: Schema<OdbData> = odbData;
export const OdbDataV2: Schema<OdbData> = extensible({ odbGeneralData: OdbGeneralDataV2, odbHplmnData });
