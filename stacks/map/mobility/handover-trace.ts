/* eslint-disable @typescript-eslint/no-empty-object-type -- a name keeps a type from being inlined in declarations */
import { asn, type Infer, type Schema } from '../../asn1/index.js';
import { AddressString, at, extensible, ExternalSignalInfo, GlobalCellId, hex, Imsi, opt } from '../common-types.js';
import {
  Depth,
  DepthExtension,
  MgwEvents,
  MgwInterfaces,
  MscEvents,
  MscInterfaces,
  RncInterfaces,
  TraceReference,
  TraceReference2,
  TraceType,
} from '../oam/trace-types.js';
import { defineOperation } from '../operation.js';

// Traces that follow a call to another MSC (TS 29.002 §17.7.2, and GSM 09.02 for version 1).

const tracePropagationList = extensible({
  traceReference: opt(0, TraceReference),
  traceType: opt(1, TraceType),
  traceReference2: opt(2, TraceReference2),
  traceRecordingSessionReference: opt(3, hex(2)),
  rncTraceDepth: opt(4, Depth),
  rncInterfaceList: opt(5, RncInterfaces),
  mscSTraceDepth: opt(6, Depth),
  mscSInterfaceList: opt(7, MscInterfaces),
  mscSEventList: opt(8, MscEvents),
  mgwTraceDepth: opt(9, Depth),
  mgwInterfaceList: opt(10, MgwInterfaces),
  mgwEventList: opt(11, MgwEvents),
  rncTraceDepthExtension: opt(12, DepthExtension),
  mscSTraceDepthExtension: opt(13, DepthExtension),
  mgwTraceDepthExtension: opt(14, DepthExtension),
});
export interface TracePropagationList extends Infer<typeof tracePropagationList> {}
export const TracePropagationList: Schema<TracePropagationList> = tracePropagationList;

/** In version 1, the anchor MSC has the serving one trace a call. */
export const TraceSubscriberActivity = defineOperation({
  name: 'traceSubscriberActivity',
  code: 52,
  argument: asn.sequence({
    imsi: opt(0, Imsi),
    traceReference: at(1, TraceReference),
    traceType: at(2, TraceType),
    omcId: opt(3, AddressString),
    callReference: opt(4, hex([1, 3])),
  }),
  operationClass: 4,
  timer: 'short',
});

/** In version 1, the serving MSC reports a handover within its own area. */
export const NoteInternalHandover = defineOperation({
  name: 'noteInternalHandover',
  code: 35,
  argument: asn.sequence({
    handoverType: asn.enumerated(['interBss', 'intraBss']),
    targetCellId: opt(1, GlobalCellId),
    channelId: opt(2, ExternalSignalInfo),
  }),
  operationClass: 4,
  timer: 'short',
});
