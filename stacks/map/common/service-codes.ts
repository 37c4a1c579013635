import { asn, type Conversion, type Schema } from '../../asn1/index.js';
import { at } from './members.js';
import { asHex, Octet } from './strings.js';

// TS 29.002 §17.7.5, §17.7.9 and §17.7.10. A code with no name here, such as an operator's own, is its number.

const SS_CODES = {
  allSS: 0x00,
  allLineIdentificationSS: 0x10,
  clip: 0x11,
  clir: 0x12,
  colp: 0x13,
  colr: 0x14,
  mci: 0x15,
  allNameIdentificationSS: 0x18,
  cnap: 0x19,
  allForwardingSS: 0x20,
  cfu: 0x21,
  cd: 0x24,
  allCondForwardingSS: 0x28,
  cfb: 0x29,
  cfnry: 0x2a,
  cfnrc: 0x2b,
  allCallOfferingSS: 0x30,
  ect: 0x31,
  mah: 0x32,
  allCallCompletionSS: 0x40,
  cw: 0x41,
  hold: 0x42,
  ccbsA: 0x43,
  ccbsB: 0x44,
  mc: 0x45,
  allMultiPartySS: 0x50,
  multiPTY: 0x51,
  allCommunityOfInterestSS: 0x60,
  cug: 0x61,
  allChargingSS: 0x70,
  aoci: 0x71,
  aocc: 0x72,
  allAdditionalInfoTransferSS: 0x80,
  uus1: 0x81,
  uus2: 0x82,
  uus3: 0x83,
  allBarringSS: 0x90,
  barringOfOutgoingCalls: 0x91,
  baoc: 0x92,
  boic: 0x93,
  boicExHC: 0x94,
  barringOfIncomingCalls: 0x99,
  baic: 0x9a,
  bicRoam: 0x9b,
  allCallPrioritySS: 0xa0,
  emlpp: 0xa1,
  allLCSPrivacyException: 0xb0,
  universal: 0xb1,
  callSessionRelated: 0xb2,
  callSessionUnrelated: 0xb3,
  plmnoperator: 0xb4,
  serviceType: 0xb5,
  allMolrSS: 0xc0,
  basicSelfLocation: 0xc1,
  autonomousSelfLocation: 0xc2,
  transferToThirdParty: 0xc3,
  allPlmnSpecificSS: 0xf0,
};

const TELESERVICES = {
  allTeleservices: 0x00,
  allSpeechTransmissionServices: 0x10,
  telephony: 0x11,
  emergencyCalls: 0x12,
  allShortMessageServices: 0x20,
  shortMessageMtPp: 0x21,
  shortMessageMoPp: 0x22,
  allFacsimileTransmissionServices: 0x60,
  facsimileGroup3AndAlterSpeech: 0x61,
  automaticFacsimileGroup3: 0x62,
  facsimileGroup4: 0x63,
  allDataTeleservices: 0x70,
  allTeleservicesExceptSms: 0x80,
  allVoiceGroupCallServices: 0x90,
  voiceGroupCall: 0x91,
  voiceBroadcastCall: 0x92,
  allPlmnSpecificTS: 0xd0,
};

const BEARER_SERVICES = {
  allBearerServices: 0x00,
  allDataCdaServices: 0x10,
  dataCda300bps: 0x11,
  dataCda1200bps: 0x12,
  dataCda1200And75bps: 0x13,
  dataCda2400bps: 0x14,
  dataCda4800bps: 0x15,
  dataCda9600bps: 0x16,
  generalDataCda: 0x17,
  allDataCdsServices: 0x18,
  dataCds1200bps: 0x1a,
  dataCds2400bps: 0x1c,
  dataCds4800bps: 0x1d,
  dataCds9600bps: 0x1e,
  generalDataCds: 0x1f,
  allPadAccessCaServices: 0x20,
  padAccessCa300bps: 0x21,
  padAccessCa1200bps: 0x22,
  padAccessCa1200And75bps: 0x23,
  padAccessCa2400bps: 0x24,
  padAccessCa4800bps: 0x25,
  padAccessCa9600bps: 0x26,
  generalPadAccessCa: 0x27,
  allDataPdsServices: 0x28,
  dataPds2400bps: 0x2c,
  dataPds4800bps: 0x2d,
  dataPds9600bps: 0x2e,
  generalDataPds: 0x2f,
  allAlternateSpeechDataCda: 0x30,
  allAlternateSpeechDataCds: 0x38,
  allSpeechFollowedByDataCda: 0x40,
  allSpeechFollowedByDataCds: 0x48,
  allDataCircuitAsynchronous: 0x50,
  allDataCircuitSynchronous: 0x58,
  allAsynchronousServices: 0x60,
  allSynchronousServices: 0x68,
  allPlmnSpecificBS: 0xd0,
};

function named<Name extends string>(codes: Record<Name, number>): Conversion<number, Name | number> {
  const byName = new Map(Object.entries(codes) as [Name, number][]);
  const byCode = new Map([...byName].map(([name, code]) => [code, name]));
  return {
    decode: (code) => byCode.get(code) ?? code,
    encode(shown) {
      const code = typeof shown === 'number' ? shown : byName.get(shown);
      if (code === undefined) throw new Error(`expected a number or one of ${[...byName.keys()].join(', ')}`);
      return code;
    },
  };
}

const STATUS_BITS = ['active', 'registered', 'provisioned', 'quiescent', 4, 5, 6, 7] as const;
type Status = ('active' | 'registered' | 'provisioned' | 'quiescent' | number)[];

const asStatus: Conversion<number, Status> = {
  decode: (octet) => STATUS_BITS.filter((_, bit) => octet & (1 << bit)),
  encode(names) {
    const bits = Array.isArray(names) ? names.map((name) => (STATUS_BITS as Readonly<Status>).indexOf(name)) : [-1];
    if (bits.includes(-1)) throw new Error('expected a list of active, registered, provisioned and quiescent');
    return bits.reduce((octet, bit) => octet | (1 << bit), 0);
  },
};

/** The Ext- form of a code has up to four more octets, all reserved. With any of them it shows as `{ hex }`. */
function extended<T>(first: Conversion<number, T>): Schema<T | { hex: string }> {
  return asn.octetString({ size: [1, 5] }).convert<T | { hex: string }>({
    decode: (octets) => (octets.length === 1 ? first.decode(octets[0]!) : { hex: asHex.decode(octets) }),
    encode(shown) {
      if (typeof shown === 'object' && shown !== null && 'hex' in shown) return asHex.encode(shown.hex);
      const octet = first.encode(shown);
      if ((octet & 0xff) !== octet) throw new Error('expected an integer from 0 to 255');
      return Buffer.of(octet);
    },
  });
}

const asTeleservice = named(TELESERVICES);
const asBearerService = named(BEARER_SERVICES);

export const SsCode = Octet.convert(named(SS_CODES));
export const SsStatus = Octet.convert(asStatus);
export const ExtSsStatus = extended(asStatus);
export const TeleserviceCode = Octet.convert(asTeleservice);
export const ExtTeleserviceCode = extended(asTeleservice);
export const BearerServiceCode = Octet.convert(asBearerService);
export const ExtBearerServiceCode = extended(asBearerService);

export const BasicServiceCode = asn.choice({
  bearerService: at(2, BearerServiceCode),
  teleservice: at(3, TeleserviceCode),
});

export const ExtBasicServiceCode = asn.choice({
  extBearerService: at(2, ExtBearerServiceCode),
  extTeleservice: at(3, ExtTeleserviceCode),
});
