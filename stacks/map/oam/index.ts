import { Imsi, IsdnAddressString } from '../common-types.js';
import { family } from '../common/versions.js';
import { MapErrors } from '../errors.js';
import { defineOperation } from '../operation.js';
import * as types from './trace-types.js';

// TS 29.002 §17.6.2, and GSM 09.02 for versions 1 and 2.

const { systemFailure, dataMissing, unexpectedDataValue, facilityNotSupported, unidentifiedSubscriber } = MapErrors;
const traceErrors = [systemFailure, dataMissing, unexpectedDataValue, facilityNotSupported, unidentifiedSubscriber];

/** The HLR has a serving node trace a subscriber. */
export const ActivateTraceMode = defineOperation({
  name: 'activateTraceMode',
  code: 50,
  argument: types.ActivateTraceModeArg,
  result: types.ActivateTraceModeRes.optional(),
  errors: [...traceErrors, MapErrors.tracingBufferFull],
  older: { 2: { argument: types.ActivateTraceModeArgV2, result: null } },
});

/** Ends what `ActivateTraceMode` began. */
export const DeactivateTraceMode = defineOperation({
  name: 'deactivateTraceMode',
  code: 51,
  argument: types.DeactivateTraceModeArg,
  result: types.DeactivateTraceModeRes.optional(),
  errors: traceErrors,
  older: { 2: { argument: types.DeactivateTraceModeArgV2, result: null } },
});

/** Asks the HLR for the IMSI of a number. */
export const SendImsi = defineOperation({
  name: 'sendIMSI',
  code: 58,
  argument: IsdnAddressString,
  result: Imsi,
  errors: [dataMissing, unexpectedDataValue, MapErrors.unknownSubscriber],
});

const tracing = family('tracing', 17, [ActivateTraceMode, DeactivateTraceMode]);

/** The HLR starts or ends a trace. */
export const TracingV3 = tracing(3);
/** `TracingV3` in version 2. */
export const TracingV2 = tracing(2);
/** `TracingV3` in version 1. */
export const TracingV1 = tracing(1);
/** The context of `SendImsi`. */
export const ImsiRetrievalV2 = family('imsiRetrieval', 26, [SendImsi])(2);
