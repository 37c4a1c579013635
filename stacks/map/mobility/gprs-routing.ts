import {
  AbsentSubscriberDiagnosticSm,
  at,
  extensible,
  GsnAddress,
  Imsi,
  IsdnAddressString,
  opt,
} from '../common-types.js';
import { MapErrors } from '../errors.js';
import { defineOperation } from '../operation.js';
import { ExtensionContainer } from '../common/named.js';

// A PDP context that the network requests (TS 29.002 §13).

const { systemFailure, dataMissing, unexpectedDataValue, unknownSubscriber, absentSubscriber, callBarred } = MapErrors;
const errors = [systemFailure, dataMissing, unexpectedDataValue, unknownSubscriber];
const imsi = at(0, Imsi);

/** A GGSN asks the HLR which SGSN serves a subscriber. */
export const SendRoutingInfoForGprs = defineOperation({
  name: 'sendRoutingInfoForGprs',
  code: 24,
  argument: extensible({
    imsi,
    ggsnAddress: opt(1, GsnAddress),
    ggsnNumber: at(2, IsdnAddressString),
    extensionContainer: opt(3, ExtensionContainer),
  }),
  result: extensible({
    sgsnAddress: at(0, GsnAddress),
    ggsnAddress: opt(1, GsnAddress),
    mobileNotReachableReason: opt(2, AbsentSubscriberDiagnosticSm),
    extensionContainer: opt(3, ExtensionContainer),
  }),
  errors: [...errors, absentSubscriber, callBarred],
});

/** A GGSN tells the HLR that it could not reach a subscriber. */
export const FailureReport = defineOperation({
  name: 'failureReport',
  code: 25,
  argument: extensible({
    imsi,
    ggsnNumber: at(1, IsdnAddressString),
    ggsnAddress: opt(2, GsnAddress),
    extensionContainer: opt(3, ExtensionContainer),
  }),
  result: extensible({ ggsnAddress: opt(0, GsnAddress), extensionContainer: opt(1, ExtensionContainer) }).optional(),
  errors,
});

/** The HLR tells a GGSN that the subscriber is back. */
export const NoteMsPresentForGprs = defineOperation({
  name: 'noteMsPresentForGprs',
  code: 26,
  argument: extensible({
    imsi,
    sgsnAddress: at(1, GsnAddress),
    ggsnAddress: opt(2, GsnAddress),
    extensionContainer: opt(3, ExtensionContainer),
  }),
  result: extensible({ extensionContainer: opt(0, ExtensionContainer) }).optional(),
  errors,
});
