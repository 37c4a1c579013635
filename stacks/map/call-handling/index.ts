import { IsdnAddressString, OnlyExtensions } from '../common-types.js';
import { family, only } from '../common/versions.js';
import { MapErrors } from '../errors.js';
import { defineOperation } from '../operation.js';
import * as types from './types.js';

// TS 29.002 §17.6.3, and GSM 09.02 for versions 1 and 2.

const { systemFailure, dataMissing, unexpectedDataValue, facilityNotSupported, unknownSubscriber } = MapErrors;
const { absentSubscriber, orNotAllowed } = MapErrors;
const general = [systemFailure, dataMissing, unexpectedDataValue, facilityNotSupported, absentSubscriber];
const routingErrors = [
  ...general,
  unknownSubscriber,
  MapErrors.numberChanged,
  MapErrors.bearerServiceNotProvisioned,
  MapErrors.teleserviceNotProvisioned,
  MapErrors.callBarred,
  MapErrors.cugReject,
  MapErrors.forwardingViolation,
];
const roamingErrors = [...general, MapErrors.noRoamingNumberAvailable];
const istErrors = [
  systemFailure,
  unexpectedDataValue,
  facilityNotSupported,
  unknownSubscriber,
  MapErrors.resourceLimitation,
];

/** A gateway MSC asks the HLR where to send a call. */
export const SendRoutingInfo = defineOperation({
  name: 'sendRoutingInfo',
  code: 22,
  argument: types.SendRoutingInfoArg,
  result: types.SendRoutingInfoRes,
  errors: [...routingErrors, orNotAllowed, MapErrors.busySubscriber, MapErrors.noSubscriberReply],
  older: {
    2: { argument: types.SendRoutingInfoArgV2, result: types.SendRoutingInfoResV2, errors: routingErrors },
    1: { argument: types.SendRoutingInfoArgV1, result: types.SendRoutingInfoResV1 },
  },
});

/** The HLR asks a VLR for a number that routes one call to a subscriber. */
export const ProvideRoamingNumber = defineOperation({
  name: 'provideRoamingNumber',
  code: 4,
  argument: types.ProvideRoamingNumberArg,
  result: types.ProvideRoamingNumberRes,
  errors: [...roamingErrors, orNotAllowed],
  older: {
    2: {
      argument: types.ProvideRoamingNumberArgV2,
      result: only('roamingNumber', IsdnAddressString),
      errors: roamingErrors,
    },
  },
});

/** An MSC asks the HLR whether a watched subscriber's call may go on. */
export const IstAlert = defineOperation({
  name: 'ist-Alert',
  code: 87,
  argument: types.IstArg,
  result: types.IstAlertRes.optional(),
  errors: istErrors,
});

/** The HLR has an MSC end all of a subscriber's calls. */
export const IstCommand = defineOperation({
  name: 'ist-Command',
  code: 88,
  argument: types.IstArg,
  result: OnlyExtensions.optional(),
  errors: istErrors,
});

const retrieval = family('locationInfoRetrieval', 5, [SendRoutingInfo]);
const enquiry = family('roamingNumberEnquiry', 3, [ProvideRoamingNumber]);

/** The context of `SendRoutingInfo`. */
export const LocationInfoRetrievalV3 = retrieval(3);
/** `LocationInfoRetrievalV3` in version 2. */
export const LocationInfoRetrievalV2 = retrieval(2);
/** `LocationInfoRetrievalV3` in version 1. */
export const LocationInfoRetrievalV1 = retrieval(1);
/** The context of `ProvideRoamingNumber`. */
export const RoamingNumberEnquiryV3 = enquiry(3);
/** `RoamingNumberEnquiryV3` in version 2. */
export const RoamingNumberEnquiryV2 = enquiry(2);
/** `RoamingNumberEnquiryV3` in version 1. */
export const RoamingNumberEnquiryV1 = enquiry(1);
/** The context of `IstAlert`. */
export const IstAlertingV3 = family('istAlerting', 4, [IstAlert])(3);
/** The context of `IstCommand`. */
export const ServiceTerminationV3 = family('serviceTermination', 9, [IstCommand])(3);
