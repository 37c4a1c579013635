import { SsCode } from '../common-types.js';
import { family } from '../common/versions.js';
import { MapErrors } from '../errors.js';
import { defineOperation } from '../operation.js';
import { GuidanceInfo, InterrogateSsRes, Password, RegisterSsArg, SsForBsCode, SsInfo } from './types.js';

// TS 29.002 §17.6.4, and GSM 09.02 for version 1.

const { systemFailure, dataMissing, unexpectedDataValue, callBarred, unknownSubscriber } = MapErrors;
const { ssErrorStatus, ssIncompatibility, ssSubscriptionViolation, ssNotAvailable } = MapErrors;
const general = [systemFailure, dataMissing, unexpectedDataValue, callBarred];
const passwordErrors = [ssSubscriptionViolation, MapErrors.negativePwCheck, MapErrors.numberOfPwAttemptsViolation];

// Phase 2 nodes also report unknownSubscriber and ssSubscriptionViolation, under the same context name as later ones.
const serviceErrors = [
  ...general,
  unknownSubscriber,
  MapErrors.bearerServiceNotProvisioned,
  MapErrors.teleserviceNotProvisioned,
  MapErrors.illegalSsOperation,
];

/** The HLR asks the subscriber for a password, as part of another operation. */
export const GetPassword = defineOperation({
  name: 'getPassword',
  code: 18,
  argument: GuidanceInfo,
  result: Password,
  operationClass: 3,
});

/** Stores a service's data, such as the number to forward calls to. */
export const RegisterSs = defineOperation({
  name: 'registerSS',
  code: 10,
  argument: RegisterSsArg,
  result: SsInfo.optional(),
  errors: [...serviceErrors, ssErrorStatus, ssIncompatibility, ssSubscriptionViolation],
});

/** Removes what `RegisterSs` stored. */
export const EraseSs = defineOperation({
  name: 'eraseSS',
  code: 11,
  argument: SsForBsCode,
  result: SsInfo.optional(),
  errors: [...serviceErrors, ssErrorStatus, ssSubscriptionViolation],
});

/** Turns a service on. */
export const ActivateSs = defineOperation({
  name: 'activateSS',
  code: 12,
  argument: SsForBsCode,
  result: SsInfo.optional(),
  errors: [...serviceErrors, ssErrorStatus, ssIncompatibility, ...passwordErrors],
  linked: [GetPassword],
});

/** Turns a service off. */
export const DeactivateSs = defineOperation({
  name: 'deactivateSS',
  code: 13,
  argument: SsForBsCode,
  result: SsInfo.optional(),
  errors: [...serviceErrors, ssErrorStatus, ...passwordErrors],
  linked: [GetPassword],
});

/** Asks for a service's state and data. */
export const InterrogateSs = defineOperation({
  name: 'interrogateSS',
  code: 14,
  argument: SsForBsCode,
  result: InterrogateSsRes,
  errors: [...serviceErrors, ssNotAvailable],
});

/** Changes the password of the barring services. Its result is the new one. */
export const RegisterPassword = defineOperation({
  name: 'registerPassword',
  code: 17,
  argument: SsCode,
  result: Password,
  errors: [...general, MapErrors.pwRegistrationFailure, ...passwordErrors],
  timer: 'mediumLong',
  linked: [GetPassword],
});

/** A subscriber manages supplementary services at the HLR. */
export const NetworkFunctionalSsV2 = family('networkFunctionalSs', 18, [
  RegisterSs,
  EraseSs,
  ActivateSs,
  DeactivateSs,
  InterrogateSs,
  RegisterPassword,
  GetPassword,
])(2);
