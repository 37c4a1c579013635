/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import {
  Apn,
  at,
  DiameterIdentity,
  extensible,
  flag,
  GsnAddress,
  Identity,
  Imei,
  Imsi,
  IsdnAddressString,
  listOf,
  Lmsi,
  LocationInfo,
  NetworkNodeDiameterAddress,
  OnlyExtensions,
  OPEN_ENDED,
  opt,
  PlmnId,
} from '../common-types.js';
import { only } from '../common/versions.js';
import { MapErrors } from '../errors.js';
import { defineOperation } from '../operation.js';
import { PagingArea, SgsnCapability, UsedRatType, VlrCapability } from './capabilities.js';
import { LocationInformation, LocationInformationEps, LocationInformationGprs } from './location-information.js';
import { extensionContainer, ExtensionContainer } from '../common/named.js';
import { PdnGwIdentity } from './packet-data.js';
import { ContextId } from './packet-types.js';

// Location management (TS 29.002 §8.1).

const {
  systemFailure,
  dataMissing,
  unexpectedDataValue,
  unknownSubscriber,
  unidentifiedSubscriber,
  roamingNotAllowed,
} = MapErrors;

const AddInfo = extensible({ imeisv: at(0, Imei), skipSubscriberDataUpdate: flag(1) });
const PlmnList = listOf(PlmnId, 50);

const visitor = { imsi: Imsi, mscNumber: at(1, IsdnAddressString), vlrNumber: IsdnAddressString, lmsi: opt(10, Lmsi) };
const updateLocationArg = extensible({
  ...visitor,
  extensionContainer,
  vlrCapability: opt(6, VlrCapability),
  informPreviousNetworkEntity: flag(11),
  csLcsNotSupportedByUe: flag(12),
  vGmlcAddress: opt(2, GsnAddress),
  addInfo: opt(13, AddInfo),
  pagingArea: opt(14, PagingArea),
  skipSubscriberDataUpdate: flag(15),
  restorationIndicator: flag(16),
  eplmnList: opt(3, PlmnList),
  mmeDiameterAddress: opt(4, NetworkNodeDiameterAddress),
});
export interface UpdateLocationArg extends Infer<typeof updateLocationArg> {
  /** Version 1 only: the VLR gave a roaming number in place of the MSC's, and `mscNumber` holds it. */
  isRoamingNumber?: true;
}
const UpdateLocationArg: Schema<UpdateLocationArg> = updateLocationArg;
const UpdateLocationArgV1 = extensible({
  imsi: Imsi,
  locationInfo: LocationInfo,
  vlrNumber: IsdnAddressString,
  lmsi: visitor.lmsi,
}).convert<UpdateLocationArg>({
  decode: ({ locationInfo, ...rest }) =>
    locationInfo.mscNumber !== undefined
      ? { ...rest, mscNumber: locationInfo.mscNumber }
      : { ...rest, mscNumber: locationInfo.roamingNumber, isRoamingNumber: true },
  encode: ({ mscNumber, isRoamingNumber, ...rest }) => ({
    ...rest,
    locationInfo: isRoamingNumber ? { roamingNumber: mscNumber } : { mscNumber },
  }),
});

const registered = { hlrNumber: IsdnAddressString, extensionContainer, addCapability: flag() };
const updateLocationRes = extensible({ ...registered, pagingAreaCapability: flag(0) });
export interface UpdateLocationRes extends Infer<typeof updateLocationRes> {}
export const UpdateLocationRes: Schema<UpdateLocationRes> = updateLocationRes;
const UpdateLocationResV2 = asn
  .choice({ bare: IsdnAddressString, sequence: extensible({ hlrNumber: IsdnAddressString }) })
  .convert<UpdateLocationRes>({
    decode: (form) => form.sequence ?? { hlrNumber: form.bare },
    encode: (sequence) => ({ sequence }),
  });

/** A VLR tells the HLR that a subscriber is now with it. */
export const UpdateLocation = defineOperation({
  name: 'updateLocation',
  code: 2,
  argument: UpdateLocationArg,
  result: UpdateLocationRes,
  errors: [systemFailure, dataMissing, unexpectedDataValue, unknownSubscriber, roamingNotAllowed],
  older: {
    2: { argument: extensible(visitor), result: UpdateLocationResV2 },
    1: {
      argument: UpdateLocationArgV1,
      result: only('hlrNumber', IsdnAddressString),
      errors: [systemFailure, unexpectedDataValue, unknownSubscriber, roamingNotAllowed],
    },
  },
});

const EpsInfo = asn.choice({
  pdnGwUpdate: at(
    0,
    extensible({
      apn: opt(0, Apn),
      pdnGwIdentity: opt(1, PdnGwIdentity),
      contextId: opt(2, ContextId),
      extensionContainer: opt(3, ExtensionContainer),
    }),
  ),
  isrInformation: at(1, asn.namedBits(['updateLocation', 'cancelSgsn', 'initialAttachIndicator'], { size: [3, 8] })),
});
const updateGprsLocationArg = extensible({
  imsi: Imsi,
  sgsnNumber: IsdnAddressString,
  sgsnAddress: GsnAddress,
  extensionContainer,
  sgsnCapability: opt(0, SgsnCapability),
  informPreviousNetworkEntity: flag(1),
  psLcsNotSupportedByUe: flag(2),
  vGmlcAddress: opt(3, GsnAddress),
  addInfo: opt(4, AddInfo),
  epsInfo: opt(5, EpsInfo),
  servingNodeTypeIndicator: flag(6),
  skipSubscriberDataUpdate: flag(7),
  usedRatType: opt(8, UsedRatType),
  gprsSubscriptionDataNotNeeded: flag(9),
  nodeTypeIndicator: flag(10),
  areaRestricted: flag(11),
  ueReachableIndicator: flag(12),
  epsSubscriptionDataNotNeeded: flag(13),
  ueSrvccCapability: opt(14, asn.enumerated(['ueSrvccNotSupported', 'ueSrvccSupported'], OPEN_ENDED)),
  eplmnList: opt(15, PlmnList),
  mmeNumberForMtSms: opt(16, IsdnAddressString),
  smsRegisterRequest: opt(
    17,
    asn.enumerated(['smsRegistrationRequired', 'smsRegistrationNotPreferred', 'noPreference'], OPEN_ENDED),
  ),
  smsOnly: flag(18),
  removalOfMmeRegistrationForSms: flag(22),
  sgsnName: opt(19, DiameterIdentity),
  sgsnRealm: opt(20, DiameterIdentity),
  lgdSupportIndicator: flag(21),
  adjacentPlmnList: opt(23, PlmnList),
});
export interface UpdateGprsLocationArg extends Infer<typeof updateGprsLocationArg> {}
export const UpdateGprsLocationArg: Schema<UpdateGprsLocationArg> = updateGprsLocationArg;
const updateGprsLocationRes = extensible({
  ...registered,
  sgsnMmeSeparationSupported: flag(0),
  mmeRegisteredForSms: flag(1),
});
export interface UpdateGprsLocationRes extends Infer<typeof updateGprsLocationRes> {}
export const UpdateGprsLocationRes: Schema<UpdateGprsLocationRes> = updateGprsLocationRes;

/** An SGSN tells the HLR that a subscriber is now with it. */
export const UpdateGprsLocation = defineOperation({
  name: 'updateGprsLocation',
  code: 23,
  argument: UpdateGprsLocationArg,
  result: UpdateGprsLocationRes,
  errors: [systemFailure, unexpectedDataValue, unknownSubscriber, roamingNotAllowed],
});

const cancelLocationArg = extensible({
  identity: Identity,
  cancellationType: asn
    .enumerated(['updateProcedure', 'subscriptionWithdraw', 'initialAttachProcedure'], OPEN_ENDED)
    .optional(),
  extensionContainer,
  typeOfUpdate: opt(0, asn.enumerated(['sgsnChange', 'mmeChange'], OPEN_ENDED)),
  mtrfSupportedAndAuthorized: flag(1),
  mtrfSupportedAndNotAuthorized: flag(2),
  newMscNumber: opt(3, IsdnAddressString),
  newVlrNumber: opt(4, IsdnAddressString),
  newLmsi: opt(5, Lmsi),
  reattachRequired: flag(6),
});
export interface CancelLocationArg extends Infer<typeof cancelLocationArg> {}
/** Some HLRs leave out the tag. It is always written. */
const CancelLocationArg = asn
  .choice({ tagged: at(3, cancelLocationArg), untagged: cancelLocationArg })
  .convert<CancelLocationArg>({
    decode: (form) => form.tagged ?? form.untagged,
    encode: (tagged) => ({ tagged }),
  });

/** The HLR tells a VLR or an SGSN to forget a subscriber. */
export const CancelLocation = defineOperation({
  name: 'cancelLocation',
  code: 3,
  argument: CancelLocationArg,
  result: OnlyExtensions.optional(),
  errors: [dataMissing, unexpectedDataValue],
  older: {
    2: { argument: only('identity', Identity), result: null },
    1: { errors: [unexpectedDataValue, unidentifiedSubscriber] },
  },
});

const purgeMsArg = at(
  3,
  extensible({
    imsi: Imsi,
    vlrNumber: opt(0, IsdnAddressString),
    sgsnNumber: opt(1, IsdnAddressString),
    extensionContainer,
    locationInformation: opt(2, LocationInformation),
    locationInformationGprs: opt(3, LocationInformationGprs),
    locationInformationEps: opt(4, LocationInformationEps),
  }),
);
export interface PurgeMsArg extends Infer<typeof purgeMsArg> {}
export const PurgeMsArg: Schema<PurgeMsArg> = purgeMsArg;
const purgeMsRes = extensible({ freezeTmsi: flag(0), freezePTmsi: flag(1), extensionContainer, freezeMTmsi: flag(2) });
export interface PurgeMsRes extends Infer<typeof purgeMsRes> {}
export const PurgeMsRes: Schema<PurgeMsRes> = purgeMsRes;

/** A VLR or an SGSN tells the HLR that it has deleted a subscriber's record. */
export const PurgeMs = defineOperation({
  name: 'purgeMS',
  code: 67,
  argument: PurgeMsArg,
  result: PurgeMsRes.optional(),
  errors: [dataMissing, unexpectedDataValue, unknownSubscriber],
  older: {
    2: {
      argument: extensible({ imsi: Imsi, vlrNumber: IsdnAddressString }),
      result: null,
      errors: [],
      operationClass: 3,
    },
  },
});

const updateVcsgLocationArg = extensible({
  imsi: Imsi,
  msisdn: opt(2, IsdnAddressString),
  vlrNumber: opt(0, IsdnAddressString),
  sgsnNumber: opt(1, IsdnAddressString),
  extensionContainer,
});
export interface UpdateVcsgLocationArg extends Infer<typeof updateVcsgLocationArg> {}
export const UpdateVcsgLocationArg: Schema<UpdateVcsgLocationArg> = updateVcsgLocationArg;

/** A VLR or an SGSN registers a roamer with the visited network's CSG subscriber server. */
export const UpdateVcsgLocation = defineOperation({
  name: 'updateVcsgLocation',
  code: 53,
  argument: UpdateVcsgLocationArg,
  result: extensible({ temporaryEmptySubscriptionDataIndicator: flag(), extensionContainer }),
  errors: [systemFailure, unexpectedDataValue, unknownSubscriber],
});

/** The CSG subscriber server ends that registration. */
export const CancelVcsgLocation = defineOperation({
  name: 'cancelVcsgLocation',
  code: 36,
  argument: extensible({ identity: Identity, extensionContainer }),
  result: OnlyExtensions.optional(),
  errors: [dataMissing, unexpectedDataValue],
});
