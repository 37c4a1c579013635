/** `tslee/map`: USSD sessions and MAP dialogs. */
export { MapAdaptor } from './adaptor.js';
export { isInvokeOf, MapInvoked, type MapActivity } from './map-activity.js';
export { MapDialogEndedError, type MapDialog } from './map-dialog.js';
export type { MapLink, MapOpenOptions } from './map-link.js';
export { UssdDialled, type UssdSession } from './ussd-session.js';

export { MapErrors } from '../../stacks/map/errors.js';
export {
  NetworkUnstructuredSsV2,
  ProcessUnstructuredSsRequest,
  UnstructuredSsNotify,
  UnstructuredSsRequest,
} from '../../stacks/map/ussd-operations.js';
export type { UssdArgument, UssdResult } from '../../stacks/map/ussd-types.js';
export { e164, e212, type Address } from '../../stacks/sms/digits.js';
export { OperationError, RejectError } from '../../stacks/tc-user/errors.js';
export {
  defineContext,
  defineError,
  defineOperation,
  type ApplicationContext,
  type ErrorDefinition,
  type Operation,
} from '../../stacks/tc-user/operation.js';
