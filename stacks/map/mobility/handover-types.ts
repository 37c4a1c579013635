/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import {
  AccessNetworkSignalInfo,
  AsciCallReference,
  at,
  extensible,
  flag,
  GlobalCellId,
  hex,
  Imei,
  Imsi,
  IsdnAddressString,
  listOf,
  Octet,
  OnlyExtensions,
  OPEN_ENDED,
  opt,
} from '../common-types.js';
import { CsgSubscriptionDataList, ZoneCodeList } from './access-data.js';
import { UesbiIu } from './capabilities.js';
import { TracePropagationList } from './handover-trace.js';
import { ExtensionContainer } from '../common/named.js';

// Handover between MSCs, in version 3 (TS 29.002 §17.7.1).

const MAX_BEARERS = 7;
const RabId = asn.integer({ range: [1, 255] });
const RncId = hex(7);
const Codec = hex([1, 4]);
const AoipCodec = hex([1, 3]);
const SecurityInformation = hex([18, 100]);
const RadioResourceInformation = hex([3, 13]);
const GeranClassmark = hex([2, 87]);
const RadioResourceList = listOf(
  extensible({ radioResourceInformation: RadioResourceInformation, rabId: RabId }),
  MAX_BEARERS,
);
const BssmapServiceHandoverList = listOf(extensible({ bssmapServiceHandover: Octet, rabId: RabId }), MAX_BEARERS);
const AllowedUmtsAlgorithms = extensible({
  integrityProtectionAlgorithms: opt(0, hex([1, 9])),
  encryptionAlgorithms: opt(1, hex([1, 9])),
  extensionContainer: opt(2, ExtensionContainer),
});
const SelectedUmtsAlgorithms = extensible({
  integrityProtectionAlgorithm: opt(0, Octet),
  encryptionAlgorithm: opt(1, Octet),
  extensionContainer: opt(2, ExtensionContainer),
});
const ChosenRadioResourceInformation = extensible({
  chosenChannelInfo: opt(0, Octet),
  chosenSpeechVersion: opt(1, Octet),
});

export interface CodecList
  extends Partial<Record<`codec${2 | 3 | 4 | 5 | 6 | 7 | 8}`, string>>, Infer<typeof OnlyExtensions> {
  codec1: string;
}
const codecList = (codec: Schema<string>): Schema<CodecList> =>
  extensible({
    codec1: at(1, codec),
    codec2: opt(2, codec),
    codec3: opt(3, codec),
    codec4: opt(4, codec),
    codec5: opt(5, codec),
    codec6: opt(6, codec),
    codec7: opt(7, codec),
    codec8: opt(8, codec),
    extensionContainer: opt(9, ExtensionContainer),
  });
const CodecList = codecList(Codec);
const AoipCodecsList = codecList(AoipCodec);
const SupportedCodecsList = extensible({
  utranCodecList: opt(0, CodecList),
  geranCodecList: opt(1, CodecList),
  extensionContainer: opt(2, ExtensionContainer),
});

const LclsNegotiation = asn.namedBits(['permissionIndicatorNotAllowedBit', 'permissionIndicatorSpareBit'], {
  size: [2, 8],
});
const LclsConfigurationPreference = asn.namedBits(
  [
    'forwardDataSendingIndicator',
    'backwardDataSendingIndicator',
    'forwardDataReceptionIndicator',
    'backwardDataReceptionIndicator',
  ],
  { size: [4, 8] },
);

const prepareHandoverArg = at(
  3,
  extensible({
    targetCellId: opt(0, GlobalCellId),
    hoNumberNotRequired: flag(),
    targetRncId: opt(1, RncId),
    anApdu: opt(2, AccessNetworkSignalInfo),
    multipleBearerRequested: flag(3),
    imsi: opt(4, Imsi),
    integrityProtectionInfo: opt(5, SecurityInformation),
    encryptionInfo: opt(6, SecurityInformation),
    radioResourceInformation: opt(7, RadioResourceInformation),
    allowedGsmAlgorithms: opt(9, Octet),
    allowedUmtsAlgorithms: opt(10, AllowedUmtsAlgorithms),
    radioResourceList: opt(11, RadioResourceList),
    extensionContainer: opt(8, ExtensionContainer),
    rabId: opt(12, RabId),
    bssmapServiceHandover: opt(13, Octet),
    ranapServiceHandover: opt(14, Octet),
    bssmapServiceHandoverList: opt(15, BssmapServiceHandoverList),
    asciCallReference: opt(20, AsciCallReference),
    geranClassmark: opt(16, GeranClassmark),
    iuCurrentlyUsedCodec: opt(17, Codec),
    iuSupportedCodecsList: opt(18, SupportedCodecsList),
    rabConfigurationIndicator: flag(19),
    uesbiIu: opt(21, UesbiIu),
    imeisv: opt(22, Imei),
    alternativeChannelType: opt(23, RadioResourceInformation),
    tracePropagationList: opt(25, TracePropagationList),
    aoipSupportedCodecsListAnchor: opt(26, AoipCodecsList),
    regionalSubscriptionData: opt(27, ZoneCodeList),
    lclsGlobalCallReference: opt(28, hex([13, 15])),
    lclsNegotiation: opt(29, LclsNegotiation),
    lclsConfigurationPreference: opt(30, LclsConfigurationPreference),
    csgSubscriptionDataList: opt(31, CsgSubscriptionDataList),
  }),
);
export interface PrepareHandoverArg extends Infer<typeof prepareHandoverArg> {}
export const PrepareHandoverArg: Schema<PrepareHandoverArg> = prepareHandoverArg;

const prepareHandoverRes = at(
  3,
  extensible({
    handoverNumber: opt(0, IsdnAddressString),
    relocationNumberList: opt(1, listOf(extensible({ handoverNumber: IsdnAddressString, rabId: RabId }), MAX_BEARERS)),
    anApdu: opt(2, AccessNetworkSignalInfo),
    multicallBearerInfo: opt(3, asn.integer({ range: [1, MAX_BEARERS] })),
    multipleBearerNotSupported: flag(),
    selectedUmtsAlgorithms: opt(5, SelectedUmtsAlgorithms),
    chosenRadioResourceInformation: opt(6, ChosenRadioResourceInformation),
    extensionContainer: opt(4, ExtensionContainer),
    iuSelectedCodec: opt(7, Codec),
    iuAvailableCodecsList: opt(8, CodecList),
    aoipSelectedCodecTarget: opt(9, AoipCodec),
    aoipAvailableCodecsListMap: opt(10, AoipCodecsList),
  }),
);
export interface PrepareHandoverRes extends Infer<typeof prepareHandoverRes> {}
export const PrepareHandoverRes: Schema<PrepareHandoverRes> = prepareHandoverRes;

const prepareSubsequentHandoverArg = at(
  3,
  extensible({
    targetCellId: opt(0, GlobalCellId),
    targetMscNumber: at(1, IsdnAddressString),
    targetRncId: opt(2, RncId),
    anApdu: opt(3, AccessNetworkSignalInfo),
    selectedRabId: opt(4, RabId),
    extensionContainer: opt(5, ExtensionContainer),
    geranClassmark: opt(6, GeranClassmark),
    rabConfigurationIndicator: flag(7),
  }),
);
export interface PrepareSubsequentHandoverArg extends Infer<typeof prepareSubsequentHandoverArg> {}
export const PrepareSubsequentHandoverArg: Schema<PrepareSubsequentHandoverArg> = prepareSubsequentHandoverArg;

const accessSignal = at(
  3,
  extensible({ anApdu: AccessNetworkSignalInfo, extensionContainer: opt(0, ExtensionContainer) }),
);
export interface AccessSignal extends Infer<typeof accessSignal> {}
export const AccessSignal: Schema<AccessSignal> = accessSignal;

const processAccessSignallingArg = at(
  3,
  extensible({
    anApdu: AccessNetworkSignalInfo,
    selectedUmtsAlgorithms: opt(1, SelectedUmtsAlgorithms),
    selectedGsmAlgorithm: opt(2, Octet),
    chosenRadioResourceInformation: opt(3, ChosenRadioResourceInformation),
    selectedRabId: opt(4, RabId),
    extensionContainer: opt(0, ExtensionContainer),
    iuSelectedCodec: opt(5, Codec),
    iuAvailableCodecsList: opt(6, CodecList),
    aoipSelectedCodecTarget: opt(7, AoipCodec),
    aoipAvailableCodecsListMap: opt(8, AoipCodecsList),
  }),
);
export interface ProcessAccessSignallingArg extends Infer<typeof processAccessSignallingArg> {}
export const ProcessAccessSignallingArg: Schema<ProcessAccessSignallingArg> = processAccessSignallingArg;

const forwardAccessSignallingArg = at(
  3,
  extensible({
    anApdu: AccessNetworkSignalInfo,
    integrityProtectionInfo: opt(0, SecurityInformation),
    encryptionInfo: opt(1, SecurityInformation),
    keyStatus: opt(2, asn.enumerated(['old', 'new'], OPEN_ENDED)),
    allowedGsmAlgorithms: opt(4, Octet),
    allowedUmtsAlgorithms: opt(5, AllowedUmtsAlgorithms),
    radioResourceInformation: opt(6, RadioResourceInformation),
    extensionContainer: opt(3, ExtensionContainer),
    radioResourceList: opt(7, RadioResourceList),
    bssmapServiceHandover: opt(9, Octet),
    ranapServiceHandover: opt(8, Octet),
    bssmapServiceHandoverList: opt(10, BssmapServiceHandoverList),
    currentlyUsedCodec: opt(11, Codec),
    iuSupportedCodecsList: opt(12, SupportedCodecsList),
    rabConfigurationIndicator: flag(13),
    iuSelectedCodec: opt(14, Codec),
    alternativeChannelType: opt(15, RadioResourceInformation),
    tracePropagationList: opt(17, TracePropagationList),
    aoipSupportedCodecsListAnchor: opt(18, AoipCodecsList),
    aoipSelectedCodecTarget: opt(19, AoipCodec),
    uesbiIu: opt(20, UesbiIu),
    imeisv: opt(21, Imei),
  }),
);
export interface ForwardAccessSignallingArg extends Infer<typeof forwardAccessSignallingArg> {}
export const ForwardAccessSignallingArg: Schema<ForwardAccessSignallingArg> = forwardAccessSignallingArg;
