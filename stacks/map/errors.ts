import { asn, type Schema } from '../asn1/index.js';
import { defineError, type ErrorDefinition } from '../tc-user/operation.js';
import { OnlyExtensions, SsStatus } from './common-types.js';
import * as parameters from './common/error-parameters.js';

// TS 29.002 §17.6.6, and GSM 09.02 for the errors that only version 1 has.

const error = <T = undefined>(code: number, name: string, parameter?: Schema<T>): ErrorDefinition<T> =>
  defineError({ name, code, parameter });

const Empty = asn.sequence({}, { extensible: true });

/** MAP's errors, for `fail` and to compare with an `OperationError`'s `error`. */
export const MapErrors = Object.freeze({
  unknownSubscriber: error(1, 'unknownSubscriber', parameters.UnknownSubscriber),
  unknownBaseStation: error(2, 'unknownBaseStation'),
  unknownMsc: error(3, 'unknownMSC'),
  unidentifiedSubscriber: error(5, 'unidentifiedSubscriber', OnlyExtensions),
  absentSubscriberSm: error(6, 'absentSubscriberSM', parameters.AbsentSubscriberSm),
  unknownEquipment: error(7, 'unknownEquipment'),
  roamingNotAllowed: error(8, 'roamingNotAllowed', parameters.RoamingNotAllowed),
  illegalSubscriber: error(9, 'illegalSubscriber', OnlyExtensions),
  bearerServiceNotProvisioned: error(10, 'bearerServiceNotProvisioned', OnlyExtensions),
  teleserviceNotProvisioned: error(11, 'teleserviceNotProvisioned', OnlyExtensions),
  illegalEquipment: error(12, 'illegalEquipment', OnlyExtensions),
  callBarred: error(13, 'callBarred', parameters.CallBarred),
  forwardingViolation: error(14, 'forwardingViolation', OnlyExtensions),
  cugReject: error(15, 'cug-Reject', parameters.CugReject),
  illegalSsOperation: error(16, 'illegalSS-Operation', OnlyExtensions),
  ssErrorStatus: error(17, 'ss-ErrorStatus', SsStatus),
  ssNotAvailable: error(18, 'ss-NotAvailable', OnlyExtensions),
  ssSubscriptionViolation: error(19, 'ss-SubscriptionViolation', parameters.SsSubscriptionViolation),
  ssIncompatibility: error(20, 'ss-Incompatibility', parameters.SsIncompatibility),
  facilityNotSupported: error(21, 'facilityNotSupported', parameters.FacilityNotSupported),
  ongoingGroupCall: error(22, 'ongoingGroupCall', OnlyExtensions),
  invalidTargetBaseStation: error(23, 'invalidTargetBaseStation'),
  noRadioResourceAvailable: error(24, 'noRadioResourceAvailable'),
  noHandoverNumberAvailable: error(25, 'noHandoverNumberAvailable'),
  subsequentHandoverFailure: error(26, 'subsequentHandoverFailure'),
  absentSubscriber: error(27, 'absentSubscriber', parameters.AbsentSubscriber),
  incompatibleTerminal: error(28, 'incompatibleTerminal', OnlyExtensions),
  shortTermDenial: error(29, 'shortTermDenial', Empty),
  longTermDenial: error(30, 'longTermDenial', Empty),
  subscriberBusyForMtSms: error(31, 'subscriberBusyForMT-SMS', parameters.SubscriberBusyForMtSms),
  smDeliveryFailure: error(32, 'sm-DeliveryFailure', parameters.SmDeliveryFailure),
  messageWaitingListFull: error(33, 'messageWaitingListFull', OnlyExtensions),
  systemFailure: error(34, 'systemFailure', parameters.SystemFailure),
  dataMissing: error(35, 'dataMissing', OnlyExtensions),
  unexpectedDataValue: error(36, 'unexpectedDataValue', parameters.UnexpectedDataValue),
  pwRegistrationFailure: error(37, 'pw-RegistrationFailure', parameters.PwRegistrationFailure),
  negativePwCheck: error(38, 'negativePW-Check'),
  noRoamingNumberAvailable: error(39, 'noRoamingNumberAvailable', OnlyExtensions),
  tracingBufferFull: error(40, 'tracingBufferFull', OnlyExtensions),
  targetCellOutsideGroupCallArea: error(42, 'targetCellOutsideGroupCallArea', OnlyExtensions),
  numberOfPwAttemptsViolation: error(43, 'numberOfPW-AttemptsViolation'),
  numberChanged: error(44, 'numberChanged', OnlyExtensions),
  busySubscriber: error(45, 'busySubscriber', parameters.BusySubscriber),
  noSubscriberReply: error(46, 'noSubscriberReply', OnlyExtensions),
  forwardingFailed: error(47, 'forwardingFailed', OnlyExtensions),
  orNotAllowed: error(48, 'or-NotAllowed', OnlyExtensions),
  atiNotAllowed: error(49, 'ati-NotAllowed', OnlyExtensions),
  noGroupCallNumberAvailable: error(50, 'noGroupCallNumberAvailable', OnlyExtensions),
  resourceLimitation: error(51, 'resourceLimitation', OnlyExtensions),
  unauthorizedRequestingNetwork: error(52, 'unauthorizedRequestingNetwork', OnlyExtensions),
  unauthorizedLcsClient: error(53, 'unauthorizedLCSClient', parameters.UnauthorizedLcsClient),
  positionMethodFailure: error(54, 'positionMethodFailure', parameters.PositionMethodFailure),
  unknownOrUnreachableLcsClient: error(58, 'unknownOrUnreachableLCSClient', OnlyExtensions),
  mmEventNotSupported: error(59, 'mm-EventNotSupported', OnlyExtensions),
  atsiNotAllowed: error(60, 'atsi-NotAllowed', OnlyExtensions),
  atmNotAllowed: error(61, 'atm-NotAllowed', OnlyExtensions),
  informationNotAvailable: error(62, 'informationNotAvailable', OnlyExtensions),
  unknownAlphabet: error(71, 'unknownAlphabet'),
  ussdBusy: error(72, 'ussdBusy'),
});
