import { IsdnAddressString, OnlyExtensions } from '../common-types.js';
import { family, only } from '../common/versions.js';
import { MapErrors } from '../errors.js';
import { defineOperation } from '../operation.js';
import * as delivery from './delivery-types.js';
import * as routing from './routing-types.js';

// TS 29.002 §17.6.5, and GSM 09.02 for versions 1 and 2.

const { systemFailure, dataMissing, unexpectedDataValue, facilityNotSupported, unknownSubscriber } = MapErrors;
const { absentSubscriber, absentSubscriberSm, smDeliveryFailure } = MapErrors;
const general = [systemFailure, dataMissing, unexpectedDataValue, facilityNotSupported];
const routingErrors = [...general, unknownSubscriber, MapErrors.teleserviceNotProvisioned, MapErrors.callBarred];
const deliveryErrors = [
  ...general,
  MapErrors.unidentifiedSubscriber,
  MapErrors.illegalSubscriber,
  MapErrors.illegalEquipment,
  MapErrors.subscriberBusyForMtSms,
  smDeliveryFailure,
];

/** Asks the HLR for a subscriber's IMSI and serving node. */
export const SendRoutingInfoForSm = defineOperation({
  name: 'sendRoutingInfoForSM',
  code: 45,
  argument: routing.RoutingInfoForSmArg,
  result: routing.RoutingInfoForSmRes,
  errors: [...routingErrors, absentSubscriberSm],
  older: {
    2: {
      argument: routing.RoutingInfoForSmArgV2,
      result: routing.RoutingInfoForSmResV2,
      errors: [...routingErrors, absentSubscriber],
    },
  },
});

// Before version 3 one operation served both directions.
const forwardSm = {
  name: 'forwardSM',
  code: 46,
  argument: delivery.ForwardSmArgV2,
  result: null,
  errors: [...deliveryErrors, absentSubscriber],
};

/** Carries a short message from a handset to its service centre. It is forwardSM before version 3. */
export const MoForwardSm = defineOperation({
  name: 'mo-forwardSM',
  code: 46,
  argument: delivery.MoForwardSmArg,
  result: delivery.ForwardSmRes.optional(),
  errors: [systemFailure, unexpectedDataValue, facilityNotSupported, smDeliveryFailure],
  timer: 'mediumLong',
  older: {
    2: forwardSm,
    1: { argument: delivery.ForwardSmArgV1, when: ({ smRpDa }) => smRpDa.serviceCentreAddressDa !== undefined },
  },
});

/** Carries a short message to the node that serves a handset. It is forwardSM before version 3. */
export const MtForwardSm = defineOperation({
  name: 'mt-forwardSM',
  code: 44,
  argument: delivery.MtForwardSmArg,
  result: delivery.ForwardSmRes.optional(),
  errors: [...deliveryErrors, absentSubscriberSm],
  timer: 'mediumLong',
  older: {
    2: forwardSm,
    1: { argument: delivery.ForwardSmArgV1, when: ({ smRpDa }) => smRpDa.serviceCentreAddressDa === undefined },
  },
});

/** Tells the HLR how a delivery went, so that it notes a waiting message or clears the note. */
export const ReportSmDeliveryStatus = defineOperation({
  name: 'reportSM-DeliveryStatus',
  code: 47,
  argument: delivery.ReportSmDeliveryStatusArg,
  result: delivery.ReportSmDeliveryStatusRes.optional(),
  errors: [dataMissing, unexpectedDataValue, unknownSubscriber, MapErrors.messageWaitingListFull],
  timer: 'short',
  older: {
    2: { argument: delivery.ReportSmDeliveryStatusArgV2, result: only('storedMsisdn', IsdnAddressString).optional() },
    1: { argument: delivery.WaitingV1, result: null },
  },
});

/** Tells a service centre that a subscriber can be reached again. Version 1 has no answer. */
export const AlertServiceCentre = defineOperation({
  name: 'alertServiceCentre',
  code: 64,
  argument: delivery.AlertServiceCentreArg,
  errors: [systemFailure, dataMissing, unexpectedDataValue],
  timer: 'short',
  older: {
    1: {
      name: 'alertServiceCentreWithoutResult',
      code: 49,
      argument: delivery.WaitingV1,
      errors: [],
      operationClass: 4,
    },
  },
});

/** What the HLR holds about waiting messages, sent beside its answer to `SendRoutingInfoForSm`. */
export const InformServiceCentre = defineOperation({
  name: 'informServiceCentre',
  code: 63,
  argument: delivery.InformServiceCentreArg,
  operationClass: 4,
  timer: 'short',
  older: { 2: { argument: delivery.InformServiceCentreArgV2 } },
});

/** Tells the HLR that a handset is back, or has memory again. It is noteSubscriberPresent in version 1. */
export const ReadyForSm = defineOperation({
  name: 'readyForSM',
  code: 66,
  argument: delivery.ReadyForSmArg,
  result: OnlyExtensions.optional(),
  errors: [dataMissing, unexpectedDataValue, facilityNotSupported, unknownSubscriber],
  older: {
    2: { argument: delivery.ReadyForSmArgV2, result: null },
    1: {
      name: 'noteSubscriberPresent',
      code: 48,
      argument: delivery.NoteSubscriberPresentArg,
      errors: [],
      operationClass: 4,
    },
  },
});

const gateway = family('shortMsgGateway', 20, [SendRoutingInfoForSm, ReportSmDeliveryStatus]);
const moRelay = family('shortMsgMO-Relay', 21, [MoForwardSm]);
const alert = family('shortMsgAlert', 23, [AlertServiceCentre]);
const mwdMngt = family('mwdMngt', 24, [ReadyForSm]);
const mtRelay = family('shortMsgMT-Relay', 25, [MtForwardSm]);

/** A service centre's gateway asks the HLR, or reports to it. */
export const ShortMsgGatewayV3 = gateway(3, [InformServiceCentre]);
/** `ShortMsgGatewayV3` in version 2. */
export const ShortMsgGatewayV2 = gateway(2, [InformServiceCentre]);
/** `ShortMsgGatewayV3` in version 1. */
export const ShortMsgGatewayV1 = gateway(1);
/** A short message from a handset. */
export const ShortMsgMoRelayV3 = moRelay(3);
/** `ShortMsgMoRelayV3` in version 2. */
export const ShortMsgMoRelayV2 = moRelay(2);
/** `ShortMsgMoRelayV3` in version 1: the standard's shortMsgRelayContext-v1, towards a service centre. */
export const ShortMsgMoRelayV1 = moRelay(1);
/** A short message to a handset. */
export const ShortMsgMtRelayV3 = mtRelay(3);
/** `ShortMsgMtRelayV3` in version 2. */
export const ShortMsgMtRelayV2 = mtRelay(2);
/** The standard's shortMsgRelayContext-v1, towards a handset. No version 1 name travels, so it has one of its own. */
export const ShortMsgMtRelayV1 = mtRelay(1);
/** The HLR alerts a service centre. */
export const ShortMsgAlertV2 = alert(2);
/** `ShortMsgAlertV2` in version 1. */
export const ShortMsgAlertV1 = alert(1);
/** A serving node tells the HLR that waiting messages can be sent. */
export const MwdMngtV3 = mwdMngt(3);
/** `MwdMngtV3` in version 2. */
export const MwdMngtV2 = mwdMngt(2);
/** `MwdMngtV3` in version 1. */
export const MwdMngtV1 = mwdMngt(1);
