/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import { at, extensible, flag, hex, LaiFixedLength, listOf, OPEN_ENDED, opt } from '../common-types.js';
import { extensionContainer, ExtensionContainer } from '../common/named.js';

// What a VLR, an SGSN or a handset can do (TS 29.002 §17.7.1).

export const SupportedCamelPhases = asn.namedBits(['phase1', 'phase2', 'phase3', 'phase4'], { size: [1, 16] });
export const OfferedCamel4Csis = asn.namedBits(
  ['oCsi', 'dCsi', 'vtCsi', 'tCsi', 'mtSmsCsi', 'mgCsi', 'psiEnhancements'],
  { size: [7, 16] },
);
export const OfferedCamel4Functionalities = asn.namedBits(
  [
    'initiateCallAttempt',
    'splitLeg',
    'moveLeg',
    'disconnectLeg',
    'entityReleased',
    'dfcWithArgument',
    'playTone',
    'dtmfMidCall',
    'chargingIndicator',
    'alertingDp',
    'locationAtAlerting',
    'changeOfPositionDp',
    'orInteractions',
    'warningToneEnhancements',
    'cfEnhancements',
    'subscribedEnhancedDialledServices',
    'servingNetworkEnhancedDialledServices',
    'criteriaForChangeOfPositionDp',
    'serviceChangeDp',
    'collectInformation',
  ],
  { size: [15, 64] },
);
export const SupportedLcsCapabilitySets = asn.namedBits(
  ['lcsCapabilitySet1', 'lcsCapabilitySet2', 'lcsCapabilitySet3', 'lcsCapabilitySet4', 'lcsCapabilitySet5'],
  { size: [2, 16] },
);
export const IstSupportIndicator = asn.enumerated(['basicIstSupported', 'istCommandSupported'], OPEN_ENDED);

const RAT_TYPES = ['utran', 'geran', 'gan', 'iHspaEvolution', 'eUtran', 'nbIot'] as const;
export const UsedRatType = asn.enumerated(RAT_TYPES, OPEN_ENDED);
const SupportedRatTypes = asn.namedBits(RAT_TYPES, { size: [2, 8] });

export const AgeIndicator = hex([1, 6]);
const SuperChargerInfo = asn.choice({
  sendSubscriberData: at(0, asn.flag()),
  subscriberDataStored: at(1, AgeIndicator),
});

export const SupportedFeatures = asn.namedBits(
  [
    'odbAllApn',
    'odbHplmnApn',
    'odbVplmnApn',
    'odbAllOg',
    'odbAllInternationalOg',
    'odbAllIntOgNotToHplmnCountry',
    'odbAllInterzonalOg',
    'odbAllInterzonalOgNotToHplmnCountry',
    'odbAllInterzonalOgAndInternatOgNotToHplmnCountry',
    'regSub',
    'trace',
    'lcsAllPrivExcep',
    'lcsUniversal',
    'lcsCallSessionRelated',
    'lcsCallSessionUnrelated',
    'lcsPlmnOperator',
    'lcsServiceType',
    'lcsAllMolrSs',
    'lcsBasicSelfLocation',
    'lcsAutonomousSelfLocation',
    'lcsTransferToThirdParty',
    'smMoPp',
    'barringOutgoingCalls',
    'baoc',
    'boic',
    'boicExHc',
    'localTimeZoneRetrieval',
    'additionalMsisdn',
    'smsInMme',
    'smsInSgsn',
    'ueReachabilityNotification',
    'stateLocationInformationRetrieval',
    'partialPurge',
    'gddInSgsn',
    'sgsnCamelCapability',
    'pcscfRestoration',
    'dedicatedCoreNetworks',
    'nonIpPdnTypeApns',
    'nonIpPdpTypeApns',
    'nrAsSecondaryRat',
  ],
  { size: [26, 40] },
);
export const ExtSupportedFeatures = asn.namedBits(['unlicensedSpectrumAsSecondaryRat'], { size: [1, 40] });

const vlrCapability = extensible({
  supportedCamelPhases: opt(0, SupportedCamelPhases),
  extensionContainer,
  solsaSupportIndicator: flag(2),
  istSupportIndicator: opt(1, IstSupportIndicator),
  superChargerSupportedInServingNetworkEntity: opt(3, SuperChargerInfo),
  longFtnSupported: flag(4),
  supportedLcsCapabilitySets: opt(5, SupportedLcsCapabilitySets),
  offeredCamel4Csis: opt(6, OfferedCamel4Csis),
  supportedRatTypesIndicator: opt(7, SupportedRatTypes),
  longGroupIdSupported: flag(8),
  mtRoamingForwardingSupported: flag(9),
  msisdnLessOperationSupported: flag(10),
  resetIdsSupported: flag(11),
});
export interface VlrCapability extends Infer<typeof vlrCapability> {}
export const VlrCapability: Schema<VlrCapability> = vlrCapability;

const sgsnCapability = extensible({
  solsaSupportIndicator: flag(),
  extensionContainer: opt(1, ExtensionContainer),
  superChargerSupportedInServingNetworkEntity: opt(2, SuperChargerInfo),
  gprsEnhancementsSupportIndicator: flag(3),
  supportedCamelPhases: opt(4, SupportedCamelPhases),
  supportedLcsCapabilitySets: opt(5, SupportedLcsCapabilitySets),
  offeredCamel4Csis: opt(6, OfferedCamel4Csis),
  smsCallBarringSupportIndicator: flag(7),
  supportedRatTypesIndicator: opt(8, SupportedRatTypes),
  supportedFeatures: opt(9, SupportedFeatures),
  tAdsDataRetrieval: flag(10),
  homogeneousSupportOfImsVoiceOverPsSessions: opt(11, asn.boolean()),
  cancellationTypeInitialAttach: flag(12),
  msisdnLessOperationSupported: flag(14),
  updateOfHomogeneousSupportOfImsVoiceOverPsSessions: flag(15),
  resetIdsSupported: flag(16),
  extSupportedFeatures: opt(17, ExtSupportedFeatures),
});
export interface SgsnCapability extends Infer<typeof sgsnCapability> {}
export const SgsnCapability: Schema<SgsnCapability> = sgsnCapability;

const UesbiBits = asn.bitString({ size: [1, 128] });
export const UesbiIu = extensible({ uesbiIuA: opt(0, UesbiBits), uesbiIuB: opt(1, UesbiBits) });
export const PagingArea = listOf(asn.choice({ laiFixedLength: at(0, LaiFixedLength), lac: at(1, hex(2)) }), 5);
export const IstAlertTimerValue = asn.integer({ range: [15, 255] });
