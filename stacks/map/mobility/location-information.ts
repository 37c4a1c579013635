/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import {
  AgeOfLocationInformation,
  at,
  CellGlobalIdOrServiceAreaIdOrLai,
  DiameterIdentity,
  EUtranCgi,
  extensible,
  flag,
  hex,
  IsdnAddressString,
  NrCgi,
  NrTaId,
  Octet,
  opt,
  PlmnId,
  RaIdentity,
  TaId,
} from '../common-types.js';
import { UsedRatType } from './capabilities.js';
import { ExtensionContainer } from '../common/named.js';
import { Fqdn } from './packet-types.js';

// Where a subscriber is, in each domain (TS 29.002 §17.7.1).

export const GeographicalInformation = hex(8);
export const GeodeticInformation = hex(10);
export const LsaIdentity = hex(3);
export const TimeZone = hex([2, 3]);
export const CsgId = asn.bitString({ size: 27 });

const userCsgInformation = extensible({
  csgId: at(0, CsgId),
  extensionContainer: opt(1, ExtensionContainer),
  accessMode: opt(2, Octet),
  cmi: opt(3, Octet),
});
export interface UserCsgInformation extends Infer<typeof userCsgInformation> {}
export const UserCsgInformation: Schema<UserCsgInformation> = userCsgInformation;

const locationInformationEps = extensible({
  eUtranCellGlobalIdentity: opt(0, EUtranCgi),
  trackingAreaIdentity: opt(1, TaId),
  extensionContainer: opt(2, ExtensionContainer),
  geographicalInformation: opt(3, GeographicalInformation),
  geodeticInformation: opt(4, GeodeticInformation),
  currentLocationRetrieved: flag(5),
  ageOfLocationInformation: opt(6, AgeOfLocationInformation),
  mmeName: opt(7, DiameterIdentity),
});
export interface LocationInformationEps extends Infer<typeof locationInformationEps> {}
export const LocationInformationEps: Schema<LocationInformationEps> = locationInformationEps;

const locationInformation = extensible({
  ageOfLocationInformation: AgeOfLocationInformation.optional(),
  geographicalInformation: opt(0, GeographicalInformation),
  vlrNumber: opt(1, IsdnAddressString),
  locationNumber: opt(2, hex([2, 10])),
  cellGlobalIdOrServiceAreaIdOrLai: opt(3, CellGlobalIdOrServiceAreaIdOrLai),
  extensionContainer: opt(4, ExtensionContainer),
  selectedLsaId: opt(5, LsaIdentity),
  mscNumber: opt(6, IsdnAddressString),
  geodeticInformation: opt(7, GeodeticInformation),
  currentLocationRetrieved: flag(8),
  saiPresent: flag(9),
  locationInformationEps: opt(10, LocationInformationEps),
  userCsgInformation: opt(11, UserCsgInformation),
});
export interface LocationInformation extends Infer<typeof locationInformation> {}
export const LocationInformation: Schema<LocationInformation> = locationInformation;

const locationInformationGprs = extensible({
  cellGlobalIdOrServiceAreaIdOrLai: opt(0, CellGlobalIdOrServiceAreaIdOrLai),
  routeingAreaIdentity: opt(1, RaIdentity),
  geographicalInformation: opt(2, GeographicalInformation),
  sgsnNumber: opt(3, IsdnAddressString),
  selectedLsaIdentity: opt(4, LsaIdentity),
  extensionContainer: opt(5, ExtensionContainer),
  saiPresent: flag(6),
  geodeticInformation: opt(7, GeodeticInformation),
  currentLocationRetrieved: flag(8),
  ageOfLocationInformation: opt(9, AgeOfLocationInformation),
  userCsgInformation: opt(10, UserCsgInformation),
});
export interface LocationInformationGprs extends Infer<typeof locationInformationGprs> {}
export const LocationInformationGprs: Schema<LocationInformationGprs> = locationInformationGprs;

const locationInformation5gs = extensible({
  nrCellGlobalIdentity: opt(0, NrCgi),
  eUtranCellGlobalIdentity: opt(1, EUtranCgi),
  geographicalInformation: opt(2, GeographicalInformation),
  geodeticInformation: opt(3, GeodeticInformation),
  amfAddress: opt(4, Fqdn),
  trackingAreaIdentity: opt(5, TaId),
  currentLocationRetrieved: flag(6),
  ageOfLocationInformation: opt(7, AgeOfLocationInformation),
  vplmnId: opt(8, PlmnId),
  localTimeZone: opt(9, TimeZone),
  ratType: opt(10, UsedRatType),
  extensionContainer: opt(11, ExtensionContainer),
  nrTrackingAreaIdentity: opt(12, NrTaId),
});
export interface LocationInformation5gs extends Infer<typeof locationInformation5gs> {}
export const LocationInformation5gs: Schema<LocationInformation5gs> = locationInformation5gs;
