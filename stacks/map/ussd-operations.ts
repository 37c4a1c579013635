import { asn } from '../asn1/index.js';
import { AddressString, Imsi, IsdnAddressString } from './common-types.js';
import { MapErrors } from './errors.js';
import { defineContext, defineOperation } from './operation.js';
import { NetworkFunctionalSsV2 } from './supplementary/index.js';
import { SsUserData, UssdArg, UssdRes } from './ussd-types.js';

// TS 29.002 §17.6.4, and GSM 09.02 for version 1.

const { systemFailure, dataMissing, unexpectedDataValue, unknownAlphabet, callBarred } = MapErrors;
const { absentSubscriber, illegalSubscriber, illegalEquipment, ussdBusy } = MapErrors;
const common = [systemFailure, dataMissing, unexpectedDataValue, unknownAlphabet];
const handsetErrors = [...common, absentSubscriber, illegalSubscriber, illegalEquipment, ussdBusy];

/** What a subscriber dialled. Its result is the session's last screen. */
export const ProcessUnstructuredSsRequest = defineOperation({
  name: 'processUnstructuredSS-Request',
  code: 59,
  argument: UssdArg,
  result: UssdRes,
  errors: [...common, callBarred],
  timer: 'ussdSession',
});

/** A screen that asks the subscriber for a reply. */
export const UnstructuredSsRequest = defineOperation({
  name: 'unstructuredSS-Request',
  code: 60,
  argument: UssdArg,
  result: UssdRes.optional(),
  errors: handsetErrors,
  timer: 'ussdReply',
});

/** A screen that the handset only acknowledges. */
export const UnstructuredSsNotify = defineOperation({
  name: 'unstructuredSS-Notify',
  code: 61,
  argument: UssdArg,
  errors: handsetErrors,
  timer: 'ussdReply',
});

/** What a subscriber dialled, in MAP version 1: ASCII, and one step only. */
export const ProcessUnstructuredSsData = defineOperation({
  name: 'processUnstructuredSS-Data',
  code: 19,
  argument: SsUserData,
  result: SsUserData.optional(),
  errors: [systemFailure, unexpectedDataValue],
});

/** Names the subscriber in MAP version 1, which has no MAP-OPEN. */
export const BeginSubscriberActivity = defineOperation({
  name: 'beginSubscriberActivity',
  code: 54,
  argument: asn.sequence(
    {
      imsi: Imsi,
      originatingEntityNumber: IsdnAddressString,
      msisdn: asn.implicit({ private: 28 }, AddressString).optional(),
    },
    { extensible: true },
  ),
  operationClass: 4,
});

/** The context of USSD, whichever side starts it. */
export const NetworkUnstructuredSsV2 = defineContext({
  name: 'networkUnstructuredSsContext-v2',
  oid: '0.4.0.0.1.0.19.2',
  operations: [ProcessUnstructuredSsRequest, UnstructuredSsRequest, UnstructuredSsNotify],
});

/** The context of USSD and of supplementary services in MAP version 1. */
export const NetworkFunctionalSsV1 = defineContext({
  name: 'networkFunctionalSsContext-v1',
  oid: '0.4.0.0.1.0.18.1',
  operations: [BeginSubscriberActivity, ProcessUnstructuredSsData, ...NetworkFunctionalSsV2.operations.values()],
});
