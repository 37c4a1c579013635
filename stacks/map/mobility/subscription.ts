import { OnlyExtensions } from '../common-types.js';
import { MapErrors } from '../errors.js';
import { defineOperation } from '../operation.js';
import {
  AnyTimeModificationArg,
  AnyTimeModificationRes,
  AnyTimeSubscriptionInterrogationArg,
  AnyTimeSubscriptionInterrogationRes,
  NoteSubscriberDataModifiedArg,
} from './subscription-types.js';

// A service reads, changes and follows a subscription (TS 29.002 §8.11.3 to §8.11.5).

const { dataMissing, unexpectedDataValue, unknownSubscriber, bearerServiceNotProvisioned, teleserviceNotProvisioned } =
  MapErrors;
const { callBarred, illegalSsOperation, informationNotAvailable, atsiNotAllowed, atmNotAllowed } = MapErrors;
const { ssNotAvailable, ssSubscriptionViolation, ssErrorStatus, ssIncompatibility } = MapErrors;
const common = [dataMissing, unexpectedDataValue, unknownSubscriber];
const refusals = [
  ...common,
  bearerServiceNotProvisioned,
  teleserviceNotProvisioned,
  callBarred,
  illegalSsOperation,
  informationNotAvailable,
];

/** A service reads a subscription in the HLR. */
export const AnyTimeSubscriptionInterrogation = defineOperation({
  name: 'anyTimeSubscriptionInterrogation',
  code: 62,
  argument: AnyTimeSubscriptionInterrogationArg,
  result: AnyTimeSubscriptionInterrogationRes,
  errors: [...refusals, atsiNotAllowed, ssNotAvailable],
});

/** A service changes a subscription in the HLR. */
export const AnyTimeModification = defineOperation({
  name: 'anyTimeModification',
  code: 65,
  argument: AnyTimeModificationArg,
  result: AnyTimeModificationRes,
  errors: [...refusals, atmNotAllowed, ssSubscriptionViolation, ssErrorStatus, ssIncompatibility],
});

/** The HLR tells a service that a subscription has changed. */
export const NoteSubscriberDataModified = defineOperation({
  name: 'noteSubscriberDataModified',
  code: 5,
  argument: NoteSubscriberDataModifiedArg,
  result: OnlyExtensions.optional(),
  errors: common,
});
