/** `tslee/map`: USSD sessions and MAP dialogs. */
export { MapAdaptor } from './adaptor.js';
export type { ArgumentOf, MapInvoked, ResultOf } from './invoked.js';
export type { MapActivity } from './map-activity.js';
export { MapDialogEndedError, type MapDialog } from './map-dialog.js';
export type { MapInvokeOptions, MapLink, MapOpenOptions } from './map-link.js';
export { UssdDialled, type UssdSession } from './ussd-session.js';

// Operations and contexts, by family.
export * from '../../stacks/map/call-handling/index.js';
export * from '../../stacks/map/location/index.js';
export * from '../../stacks/map/mobility/index.js';
export * from '../../stacks/map/oam/index.js';
export * from '../../stacks/map/sms/index.js';
export * from '../../stacks/map/supplementary/index.js';
export { MapErrors } from '../../stacks/map/errors.js';
export {
  NetworkFunctionalSsV1,
  NetworkUnstructuredSsV2,
  ProcessUnstructuredSsRequest,
  UnstructuredSsNotify,
  UnstructuredSsRequest,
} from '../../stacks/map/ussd-operations.js';
export type { UssdArgument, UssdResult } from '../../stacks/map/ussd-types.js';

export { e164, e212, type Address } from '../../stacks/sms/digits.js';
export { OperationError, RejectError } from '../../stacks/tc-user/errors.js';
export {
  defineError,
  type ApplicationContext,
  type ErrorDefinition,
  type Operation,
} from '../../stacks/tc-user/operation.js';
export { defineContext, defineOperation, type MapOperation } from '../../stacks/map/operation.js';
export { defineExtension, type Extension } from '../../stacks/map/extension.js';
