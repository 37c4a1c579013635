/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import { Apn, at, extensible, flag, hex, listOf, Octet, opt, PlmnId, Time } from '../common-types.js';
import { CsgId, LsaIdentity } from './location-information.js';
import { ExtensionContainer, extensionContainer } from '../common/named.js';

// The areas, cells, radio types and groups that a subscriber may use (TS 29.002 §17.7.1).

export const ZoneCode = hex(2);
export const ZoneCodeList = listOf(ZoneCode, 10);
export const MAX_LSAS = 20;

const LsaData = extensible({
  lsaIdentity: at(0, LsaIdentity),
  lsaAttributes: at(1, Octet),
  lsaActiveModeIndicator: flag(2),
  extensionContainer: opt(3, ExtensionContainer),
});
const lsaInformation = extensible({
  completeDataListIncluded: flag(),
  lsaOnlyAccessIndicator: opt(1, asn.enumerated(['accessOutsideLsasAllowed', 'accessOutsideLsasRestricted'])),
  lsaDataList: opt(2, listOf(LsaData, MAX_LSAS)),
  extensionContainer: opt(3, ExtensionContainer),
});
export interface LsaInformation extends Infer<typeof lsaInformation> {}
export const LsaInformation: Schema<LsaInformation> = lsaInformation;

const csgSubscriptionData = extensible({
  csgId: CsgId,
  expirationDate: Time.optional(),
  extensionContainer,
  lipaAllowedApnList: opt(0, listOf(Apn, 50)),
  plmnId: opt(1, PlmnId),
});
export interface CsgSubscriptionData extends Infer<typeof csgSubscriptionData> {}
export const CsgSubscriptionData: Schema<CsgSubscriptionData> = csgSubscriptionData;
export const CsgSubscriptionDataList = listOf(CsgSubscriptionData, 50);

export const AccessRestrictionData = asn.namedBits(
  [
    'utranNotAllowed',
    'geranNotAllowed',
    'ganNotAllowed',
    'iHspaEvolutionNotAllowed',
    'wbEUtranNotAllowed',
    'hoToNon3gppAccessNotAllowed',
    'nbIotNotAllowed',
    'enhancedCoverageNotAllowed',
  ],
  { size: [2, 8] },
);
export const ExtAccessRestrictionData = asn.namedBits(
  ['nrAsSecondaryRatNotAllowed', 'unlicensedSpectrumAsSecondaryRatNotAllowed'],
  { size: [1, 32] },
);
const adjacentAccessRestrictionData = extensible({
  plmnId: at(0, PlmnId),
  accessRestrictionData: at(1, AccessRestrictionData),
  extAccessRestrictionData: opt(2, ExtAccessRestrictionData),
});
export interface AdjacentAccessRestrictionData extends Infer<typeof adjacentAccessRestrictionData> {}
export const AdjacentAccessRestrictionData: Schema<AdjacentAccessRestrictionData> = adjacentAccessRestrictionData;

/** A short group id is padded with fillers, and is all fillers when a long one is given. */
const groupId = (octets: number): Schema<string> =>
  asn.octetString({ size: octets }).convert<string>({
    decode: (id) => Buffer.from(id.map(swapNibbles)).toString('hex').replace(/f+$/, ''),
    encode(digits) {
      if (typeof digits !== 'string' || !/^[\da-f]*$/.test(digits) || digits.length > 2 * octets)
        throw new Error(`expected up to ${2 * octets} digits`);
      return Buffer.from(Buffer.from(digits.padEnd(2 * octets, 'f'), 'hex').map(swapNibbles));
    },
  });
const swapNibbles = (octet: number): number => (octet >> 4) | ((octet & 0x0f) << 4);
const GroupId = groupId(3);
export const LongGroupId = groupId(4);

const voiceBroadcastData = extensible({
  groupId: GroupId,
  broadcastInitEntitlement: flag(),
  extensionContainer,
  longGroupId: opt(0, LongGroupId),
});
export interface VoiceBroadcastData extends Infer<typeof voiceBroadcastData> {}
export const VoiceBroadcastData: Schema<VoiceBroadcastData> = voiceBroadcastData;

const voiceGroupCallData = extensible({
  groupId: GroupId,
  extensionContainer,
  additionalSubscriptions: asn
    .namedBits(['privilegedUplinkRequest', 'emergencyUplinkRequest', 'emergencyReset'], { size: [3, 8] })
    .optional(),
  additionalInfo: opt(0, asn.bitString({ size: [1, 136] })),
  longGroupId: opt(1, LongGroupId),
});
export interface VoiceGroupCallData extends Infer<typeof voiceGroupCallData> {}
export const VoiceGroupCallData: Schema<VoiceGroupCallData> = voiceGroupCallData;
