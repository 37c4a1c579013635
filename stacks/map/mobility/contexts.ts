import { family } from '../common/versions.js';
import { ActivateTraceMode } from '../oam/index.js';
import { AnyTimeInterrogation, NoteMmEvent, ProvideSubscriberInfo } from './enquiries.js';
import { FailureReport, NoteMsPresentForGprs, SendRoutingInfoForGprs } from './gprs-routing.js';
import { NoteInternalHandover, TraceSubscriberActivity } from './handover-trace.js';
import {
  ForwardAccessSignalling,
  PerformHandover,
  PerformSubsequentHandover,
  PrepareHandover,
  PrepareSubsequentHandover,
  ProcessAccessSignalling,
  SendEndSignal,
} from './handover.js';
import {
  CancelLocation,
  CancelVcsgLocation,
  PurgeMs,
  UpdateGprsLocation,
  UpdateLocation,
  UpdateVcsgLocation,
} from './location-management.js';
import { AuthenticationFailureReport, CheckImei, SendAuthenticationInfo, SendIdentification } from './security.js';
import { SendParameters } from './send-parameters.js';
import {
  DeleteSubscriberData,
  ForwardCheckSsIndication,
  InsertSubscriberData,
  Reset,
  RestoreData,
} from './subscriber-management.js';
import { AnyTimeModification, AnyTimeSubscriptionInterrogation, NoteSubscriberDataModified } from './subscription.js';

// TS 29.002 §17.3.2. A context lists first the operations that open its dialogs.

const followUps = [InsertSubscriberData, ActivateTraceMode, ForwardCheckSsIndication];
const networkLocUp = family('networkLocUp', 1, [UpdateLocation]);
/** A VLR registers a subscriber or restores their data, and the HLR sends that data. */
export const NetworkLocUpV3 = networkLocUp(3, [RestoreData, ...followUps]);
/** `NetworkLocUpV3` in version 2. */
export const NetworkLocUpV2 = networkLocUp(2, [RestoreData, ...followUps]);
/** `NetworkLocUpV3` in version 1, which has no `RestoreData`. */
export const NetworkLocUpV1 = networkLocUp(1, followUps);

const locationCancellation = family('locationCancellation', 2, [CancelLocation]);
/** The context of `CancelLocation`. */
export const LocationCancellationV3 = locationCancellation(3);
/** `LocationCancellationV3` in version 2. */
export const LocationCancellationV2 = locationCancellation(2);
/** `LocationCancellationV3` in version 1. */
export const LocationCancellationV1 = locationCancellation(1);

const reset = family('reset', 10, [Reset]);
/** The context of `Reset`. */
export const ResetV3 = reset(3);
/** `ResetV3` in version 2. */
export const ResetV2 = reset(2);
/** `ResetV3` in version 1. */
export const ResetV1 = reset(1);

const handoverControl = family('handoverControl', 11, []);
const signalling = [SendEndSignal, ProcessAccessSignalling, ForwardAccessSignalling];
/** A handover between MSCs. It stays open until the call ends. */
export const HandoverControlV3 = handoverControl(3, [PrepareHandover, PrepareSubsequentHandover, ...signalling]);
/** `HandoverControlV3` in version 2. */
export const HandoverControlV2 = handoverControl(2, [PrepareHandover, PrepareSubsequentHandover, ...signalling]);
/** A handover in version 1, which starts with `PerformHandover`. */
export const HandoverControlV1 = handoverControl(1, [
  PerformHandover,
  PerformSubsequentHandover,
  ...signalling,
  TraceSubscriberActivity,
  NoteInternalHandover,
]);

const equipmentMngt = family('equipmentMngt', 13, [CheckImei]);
/** The context of `CheckImei`. */
export const EquipmentMngtV3 = equipmentMngt(3);
/** `EquipmentMngtV3` in version 2. */
export const EquipmentMngtV2 = equipmentMngt(2);
/** `EquipmentMngtV3` in version 1. */
export const EquipmentMngtV1 = equipmentMngt(1);

const infoRetrieval = family('infoRetrieval', 14, []);
/** The context of `SendAuthenticationInfo`. */
export const InfoRetrievalV3 = infoRetrieval(3, [SendAuthenticationInfo]);
/** `InfoRetrievalV3` in version 2. */
export const InfoRetrievalV2 = infoRetrieval(2, [SendAuthenticationInfo]);
/** The context of `SendParameters`, which `SendAuthenticationInfo` becomes in version 1. */
export const InfoRetrievalV1 = infoRetrieval(1, [SendParameters]);

const interVlrInfoRetrieval = family('interVlrInfoRetrieval', 15, []);
/** The context of `SendIdentification`. */
export const InterVlrInfoRetrievalV3 = interVlrInfoRetrieval(3, [SendIdentification]);
/** `InterVlrInfoRetrievalV3` in version 2. */
export const InterVlrInfoRetrievalV2 = interVlrInfoRetrieval(2, [SendIdentification]);
/** What `InterVlrInfoRetrievalV2` falls back to. On the wire it is `InfoRetrievalV1`. */
export const InterVlrInfoRetrievalV1 = interVlrInfoRetrieval(1, [SendParameters]);

const subscriberDataMngt = family('subscriberDataMngt', 16, [InsertSubscriberData, DeleteSubscriberData]);
/** The HLR changes the data that a serving node holds. */
export const SubscriberDataMngtV3 = subscriberDataMngt(3);
/** `SubscriberDataMngtV3` in version 2. */
export const SubscriberDataMngtV2 = subscriberDataMngt(2);
/** `SubscriberDataMngtV3` in version 1. */
export const SubscriberDataMngtV1 = subscriberDataMngt(1);

const msPurging = family('msPurging', 27, [PurgeMs]);
/** The context of `PurgeMs`. */
export const MsPurgingV3 = msPurging(3);
/** `MsPurgingV3` in version 2. */
export const MsPurgingV2 = msPurging(2);

const gprsLocationInfoRetrieval = family('gprsLocationInfoRetrieval', 33, [SendRoutingInfoForGprs]);
/** The context of `SendRoutingInfoForGprs`. */
export const GprsLocationInfoRetrievalV4 = gprsLocationInfoRetrieval(4);
/** `GprsLocationInfoRetrievalV4` in version 3. */
export const GprsLocationInfoRetrievalV3 = gprsLocationInfoRetrieval(3);

/** The context of `NoteSubscriberDataModified`. */
export const SubscriberDataModificationNotificationV3 = family('subscriberDataModificationNotification', 22, [
  NoteSubscriberDataModified,
])(3);
/** The context of `ProvideSubscriberInfo`. */
export const SubscriberInfoEnquiryV3 = family('subscriberInfoEnquiry', 28, [ProvideSubscriberInfo])(3);
/** The context of `AnyTimeInterrogation`. */
export const AnyTimeInfoEnquiryV3 = family('anyTimeInfoEnquiry', 29, [AnyTimeInterrogation])(3);
/** An SGSN registers a subscriber, and the HLR sends their data. */
export const GprsLocationUpdateV3 = family('gprsLocationUpdate', 32, [
  UpdateGprsLocation,
  InsertSubscriberData,
  ActivateTraceMode,
])(3);
/** The context of `FailureReport`. */
export const FailureReportV3 = family('failureReport', 34, [FailureReport])(3);
/** The context of `NoteMsPresentForGprs`. */
export const GprsNotifyV3 = family('gprsNotify', 35, [NoteMsPresentForGprs])(3);
/** The context of `AuthenticationFailureReport`. */
export const AuthenticationFailureReportV3 = family('authenticationFailureReport', 39, [AuthenticationFailureReport])(
  3,
);
/** The context of `NoteMmEvent`. */
export const MmEventReportingV3 = family('mm-EventReporting', 42, [NoteMmEvent])(3);
/** A service reads or changes a subscription. */
export const AnyTimeInfoHandlingV3 = family('anyTimeInfoHandling', 43, [
  AnyTimeSubscriptionInterrogation,
  AnyTimeModification,
])(3);
/** A serving node registers a roamer with the CSG subscriber server, which sends their data. */
export const VcsgLocationUpdateV3 = family('vcsgLocationUpdate', 46, [UpdateVcsgLocation, InsertSubscriberData])(3);
/** The context of `CancelVcsgLocation`. */
export const VcsgLocationCancellationV3 = family('vcsgLocationCancellation', 47, [CancelVcsgLocation])(3);
