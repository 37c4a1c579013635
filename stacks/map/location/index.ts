import { family } from '../common/versions.js';
import { MapErrors } from '../errors.js';
import { defineOperation } from '../operation.js';
import * as reports from './report-types.js';
import * as requests from './request-types.js';

// TS 29.002 §17.6.8.

const { systemFailure, dataMissing, unexpectedDataValue, unauthorizedRequestingNetwork } = MapErrors;
const { facilityNotSupported, absentSubscriber, unknownSubscriber } = MapErrors;
const general = [systemFailure, dataMissing, unexpectedDataValue, unauthorizedRequestingNetwork];

/** A location centre asks the HLR which node serves a subscriber. */
export const SendRoutingInfoForLcs = defineOperation({
  name: 'sendRoutingInfoForLCS',
  code: 85,
  argument: requests.RoutingInfoForLcsArg,
  result: reports.RoutingInfoForLcsRes,
  errors: [...general, facilityNotSupported, unknownSubscriber, absentSubscriber],
});

/** A location centre asks the serving node for a subscriber's position. */
export const ProvideSubscriberLocation = defineOperation({
  name: 'provideSubscriberLocation',
  code: 83,
  argument: requests.ProvideSubscriberLocationArg,
  result: reports.ProvideSubscriberLocationRes,
  errors: [
    ...general,
    facilityNotSupported,
    absentSubscriber,
    MapErrors.unidentifiedSubscriber,
    MapErrors.illegalSubscriber,
    MapErrors.illegalEquipment,
    MapErrors.unauthorizedLcsClient,
    MapErrors.positionMethodFailure,
  ],
  timer: 'mediumLong',
});

/** The serving node tells a location centre a position, as in an emergency call. */
export const SubscriberLocationReport = defineOperation({
  name: 'subscriberLocationReport',
  code: 86,
  argument: reports.SubscriberLocationReportArg,
  result: reports.SubscriberLocationReportRes.optional(),
  errors: [...general, unknownSubscriber, MapErrors.resourceLimitation, MapErrors.unknownOrUnreachableLcsClient],
});

/** The context of `SendRoutingInfoForLcs`. */
export const LocationSvcGatewayV3 = family('locationSvcGateway', 37, [SendRoutingInfoForLcs])(3);
/** A position is asked for, or reported. */
export const LocationSvcEnquiryV3 = family('locationSvcEnquiry', 38, [
  ProvideSubscriberLocation,
  SubscriberLocationReport,
])(3);
