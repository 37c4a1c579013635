/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import {
  at,
  extensible,
  flag,
  hex,
  Imei,
  Imsi,
  IsdnAddressString,
  LaiFixedLength,
  Lmsi,
  OnlyExtensions,
  OPEN_ENDED,
  opt,
  PlmnId,
  Tmsi,
} from '../common-types.js';
import { only } from '../common/versions.js';
import { MapErrors } from '../errors.js';
import { defineOperation } from '../operation.js';
import { UesbiIu } from './capabilities.js';
import { extensionContainer, ExtensionContainer } from '../common/named.js';
import { AS_SEND_PARAMETERS, IdentityRequest, SentParameters, VectorRequest } from './send-parameters.js';
import {
  AuthenticationSetList,
  AuthenticationSetListV2,
  CurrentSecurityContext,
  EpsAuthenticationSetList,
  MAX_VECTORS,
  NumberOfRequestedVectors,
  Rand,
  UeUsageType,
} from './vectors.js';

// Authentication, and the identity of subscribers and equipment (TS 29.002 §8.1.4, §8.5 and §8.7).

const { systemFailure, dataMissing, unexpectedDataValue, unknownSubscriber, unidentifiedSubscriber, unknownEquipment } =
  MapErrors;

const RequestingNodeType = asn.enumerated(
  { vlr: 0, sgsn: 1, sCscf: 2, bsf: 3, ganAaaServer: 4, wlanAaaServer: 5, mme: 16, mmeSgsn: 17 },
  OPEN_ENDED,
);
const sendAuthenticationInfoArg = extensible({
  imsi: at(0, Imsi),
  numberOfRequestedVectors: NumberOfRequestedVectors,
  segmentationProhibited: flag(),
  immediateResponsePreferred: flag(1),
  reSynchronisationInfo: extensible({ rand: Rand, auts: hex(14) }).optional(),
  extensionContainer: opt(2, ExtensionContainer),
  requestingNodeType: opt(3, RequestingNodeType),
  requestingPlmnId: opt(4, PlmnId),
  // Some peers ask for more than five. The HLR may always give fewer, so that is no reason to refuse them.
  numberOfRequestedAdditionalVectors: opt(5, asn.integer({ range: [1, MAX_VECTORS, '...'] })),
  additionalVectorsAreForEps: flag(6),
  ueUsageTypeRequestIndication: flag(7),
});
export interface SendAuthenticationInfoArg extends Infer<typeof sendAuthenticationInfoArg> {}
export const SendAuthenticationInfoArg: Schema<SendAuthenticationInfoArg> = sendAuthenticationInfoArg;
/** Version 2 names no number, and takes up to five. */
const SendAuthenticationInfoArgV2 = Imsi.convert<SendAuthenticationInfoArg>({
  decode: (imsi) => ({ imsi, numberOfRequestedVectors: MAX_VECTORS }),
  encode: ({ imsi }) => imsi,
});

const sendAuthenticationInfoRes = at(
  3,
  extensible({
    authenticationSetList: AuthenticationSetList.optional(),
    extensionContainer,
    epsAuthenticationSetList: opt(2, EpsAuthenticationSetList),
    ueUsageType: opt(3, UeUsageType),
  }),
);
export interface SendAuthenticationInfoRes extends Infer<typeof sendAuthenticationInfoRes> {}
export const SendAuthenticationInfoRes: Schema<SendAuthenticationInfoRes> = sendAuthenticationInfoRes;

/** Asks the HLR for authentication vectors. With no argument, it asks for more in the same dialog. */
export const SendAuthenticationInfo = defineOperation({
  name: 'sendAuthenticationInfo',
  code: 56,
  argument: SendAuthenticationInfoArg.optional(),
  result: SendAuthenticationInfoRes.optional(),
  errors: [systemFailure, dataMissing, unexpectedDataValue, unknownSubscriber],
  older: {
    2: {
      argument: SendAuthenticationInfoArgV2,
      result: only('authenticationSetList', AuthenticationSetListV2).optional(),
    },
    1: { ...AS_SEND_PARAMETERS, argument: VectorRequest, result: SentParameters.optional() },
  },
});

const AccessType = asn.enumerated(
  [
    'call',
    'emergencyCall',
    'locationUpdating',
    'supplementaryService',
    'shortMessage',
    'gprsAttach',
    'routingAreaUpdating',
    'serviceRequest',
    'pdpContextActivation',
    'pdpContextDeactivation',
    'gprsDetach',
  ],
  OPEN_ENDED,
);
const authenticationFailureReportArg = extensible({
  imsi: Imsi,
  failureCause: asn.enumerated(['wrongUserResponse', 'wrongNetworkSignature']),
  extensionContainer,
  reAttempt: asn.boolean().optional(),
  accessType: AccessType.optional(),
  rand: Rand.optional(),
  vlrNumber: opt(0, IsdnAddressString),
  sgsnNumber: opt(1, IsdnAddressString),
});
export interface AuthenticationFailureReportArg extends Infer<typeof authenticationFailureReportArg> {}
export const AuthenticationFailureReportArg: Schema<AuthenticationFailureReportArg> = authenticationFailureReportArg;

/** Tells the HLR that an authentication failed. */
export const AuthenticationFailureReport = defineOperation({
  name: 'authenticationFailureReport',
  code: 15,
  argument: AuthenticationFailureReportArg,
  result: OnlyExtensions.optional(),
  errors: [systemFailure, unexpectedDataValue, unknownSubscriber],
});

const sendIdentificationArg = extensible({
  tmsi: Tmsi,
  numberOfRequestedVectors: NumberOfRequestedVectors.optional(),
  segmentationProhibited: flag(),
  extensionContainer,
  mscNumber: IsdnAddressString.optional(),
  previousLai: opt(0, LaiFixedLength),
  hopCounter: opt(1, asn.integer({ range: [0, 3] })),
  mtRoamingForwardingSupported: flag(2),
  newVlrNumber: opt(3, IsdnAddressString),
  newLmsi: opt(4, Lmsi),
});
export interface SendIdentificationArg extends Infer<typeof sendIdentificationArg> {}
export const SendIdentificationArg: Schema<SendIdentificationArg> = sendIdentificationArg;
const sendIdentificationRes = at(
  3,
  extensible({
    imsi: Imsi.optional(),
    authenticationSetList: AuthenticationSetList.optional(),
    currentSecurityContext: opt(2, CurrentSecurityContext),
    extensionContainer: opt(3, ExtensionContainer),
    lastUsedLtePlmnId: opt(4, PlmnId),
    mtCallPendingFlag: flag(5),
  }),
);
export interface SendIdentificationRes extends Infer<typeof sendIdentificationRes> {}
export const SendIdentificationRes: Schema<SendIdentificationRes> = sendIdentificationRes;

/** A VLR asks the previous VLR whose a TMSI is. */
export const SendIdentification = defineOperation({
  name: 'sendIdentification',
  code: 55,
  argument: SendIdentificationArg,
  result: SendIdentificationRes,
  errors: [dataMissing, unidentifiedSubscriber],
  timer: 'short',
  older: {
    2: {
      argument: only('tmsi', Tmsi),
      result: extensible({ imsi: Imsi, authenticationSetList: AuthenticationSetListV2.optional() }),
    },
    1: { ...AS_SEND_PARAMETERS, argument: IdentityRequest, result: SentParameters },
  },
});

const EquipmentStatus = asn.enumerated(['whiteListed', 'blackListed', 'greyListed']);
const checkImeiArg = extensible({
  imei: Imei,
  requestedEquipmentInfo: asn.namedBits(['equipmentStatus', 'bmuef'], { size: [2, 8] }),
  extensionContainer,
});
export interface CheckImeiArg extends Infer<typeof checkImeiArg> {}
export const CheckImeiArg: Schema<CheckImeiArg> = checkImeiArg;
const CheckImeiArgV2 = Imei.convert<CheckImeiArg>({
  decode: (imei) => ({ imei, requestedEquipmentInfo: ['equipmentStatus'] }),
  encode: ({ imei }) => imei,
});
const checkImeiRes = extensible({
  equipmentStatus: EquipmentStatus.optional(),
  bmuef: UesbiIu.optional(),
  extensionContainer: opt(0, ExtensionContainer),
});
export interface CheckImeiRes extends Infer<typeof checkImeiRes> {}
export const CheckImeiRes: Schema<CheckImeiRes> = checkImeiRes;

/** Asks the EIR whether a handset is allowed. */
export const CheckImei = defineOperation({
  name: 'checkIMEI',
  code: 43,
  argument: CheckImeiArg,
  result: CheckImeiRes,
  errors: [systemFailure, dataMissing, unknownEquipment],
  older: {
    2: { argument: CheckImeiArgV2, result: only('equipmentStatus', EquipmentStatus) },
    1: { errors: [systemFailure, unexpectedDataValue, unknownEquipment] },
  },
});
