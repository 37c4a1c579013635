import { asn } from '../../asn1/index.js';
import { at, extensible, ExtensionContainer, extensionContainer, listOf, OPEN_ENDED, opt } from './members.js';
import { ExtSsStatus, SsCode } from './service-codes.js';
import { DiameterIdentity, hex, Imsi, IsdnAddressString, Lmsi, LongSignalInfo, SignalInfo, Tmsi } from './strings.js';

// The structured types of TS 29.002 §17.7.8.

export const ExternalSignalInfo = extensible({
  protocolId: asn.enumerated({ gsm0408: 1, gsm0806: 2, gsmBssmap: 3, ets3001021: 4 }),
  signalInfo: SignalInfo,
  extensionContainer,
});

export const ExtExternalSignalInfo = extensible({
  extProtocolId: asn.enumerated({ ets300356: 1 }, OPEN_ENDED),
  signalInfo: SignalInfo,
  extensionContainer,
});

export const AccessNetworkSignalInfo = extensible({
  accessNetworkProtocolId: asn.enumerated({ ts3G48006: 1, ts3G25413: 2 }, OPEN_ENDED),
  signalInfo: LongSignalInfo,
  extensionContainer,
});

export const ImsiWithLmsi = extensible({ imsi: Imsi, lmsi: Lmsi });
export const Identity = asn.choice({ imsi: Imsi, imsiWithLmsi: ImsiWithLmsi });
export const SubscriberId = asn.choice({ imsi: at(0, Imsi), tmsi: at(1, Tmsi) });
export const SubscriberIdentity = asn.choice({ imsi: at(0, Imsi), msisdn: at(1, IsdnAddressString) });
export const HlrId = Imsi;
export const HlrList = listOf(HlrId, 50);

/** Where a subscriber is, in versions 1 and 2. */
export const LocationInfo = asn.choice({
  roamingNumber: at(0, IsdnAddressString),
  mscNumber: at(1, IsdnAddressString),
});

export const NetworkResource = asn.enumerated(['plmn', 'hlr', 'vlr', 'pvlr', 'controllingMSC', 'vmsc', 'eir', 'rss']);
export const AdditionalNetworkResource = asn.enumerated(
  ['sgsn', 'ggsn', 'gmlc', 'gsmSCF', 'nplr', 'auc', 'ue', 'mme'],
  OPEN_ENDED,
);

export const NetworkNodeDiameterAddress = asn.sequence({
  diameterName: at(0, DiameterIdentity),
  diameterRealm: at(1, DiameterIdentity),
});

export const AdditionalNumber = asn.choice({
  mscNumber: at(0, IsdnAddressString),
  sgsnNumber: at(1, IsdnAddressString),
});

export const NaeaPreferredCi = extensible({
  naeaPreferredCic: at(0, hex(3)),
  extensionContainer: opt(1, ExtensionContainer),
});

export const LcsClientExternalId = extensible({
  externalAddress: opt(0, IsdnAddressString),
  extensionContainer: opt(1, ExtensionContainer),
});
export const LcsClientInternalId = asn.enumerated(
  ['broadcastService', 'oAndMHplmn', 'oAndMVplmn', 'anonymousLocation', 'targetMsSubscribedService'],
  OPEN_ENDED,
);
export const LcsServiceTypeId = asn.integer({ range: [0, 127] });

export const EmlppPriority = asn.integer({ range: [0, 15] });
export const EmlppInfo = extensible({
  maximumEntitledPriority: EmlppPriority,
  defaultPriority: EmlppPriority,
  extensionContainer,
});

export const MaxMcBearers = asn.integer({ range: [2, 7] });
export const McBearers = asn.integer({ range: [1, 7] });
export const McSsInfo = extensible({
  ssCode: at(0, SsCode),
  ssStatus: at(1, ExtSsStatus),
  nbrSb: at(2, MaxMcBearers),
  nbrUser: at(3, McBearers),
  extensionContainer: opt(4, ExtensionContainer),
});

export const AgeOfLocationInformation = asn.integer({ range: [0, 32767] });
export const AbsentSubscriberDiagnosticSm = asn.integer({ range: [0, 255] });
