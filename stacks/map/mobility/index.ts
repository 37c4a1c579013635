// The operations and contexts of mobility and subscriber data (TS 29.002 §17.6.1).

export * from './contexts.js';
export { AnyTimeInterrogation, NoteMmEvent, ProvideSubscriberInfo } from './enquiries.js';
export { FailureReport, NoteMsPresentForGprs, SendRoutingInfoForGprs } from './gprs-routing.js';
export { NoteInternalHandover, TraceSubscriberActivity } from './handover-trace.js';
export {
  ForwardAccessSignalling,
  PerformHandover,
  PerformSubsequentHandover,
  PrepareHandover,
  PrepareSubsequentHandover,
  ProcessAccessSignalling,
  SendEndSignal,
} from './handover.js';
export {
  CancelLocation,
  CancelVcsgLocation,
  PurgeMs,
  UpdateGprsLocation,
  UpdateLocation,
  UpdateVcsgLocation,
} from './location-management.js';
export { AuthenticationFailureReport, CheckImei, SendAuthenticationInfo, SendIdentification } from './security.js';
export { SendParameters } from './send-parameters.js';
export {
  DeleteSubscriberData,
  ForwardCheckSsIndication,
  InsertSubscriberData,
  Reset,
  RestoreData,
} from './subscriber-management.js';
export { AnyTimeModification, AnyTimeSubscriptionInterrogation, NoteSubscriberDataModified } from './subscription.js';
