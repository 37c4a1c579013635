import { asn, type Schema } from '../../asn1/index.js';
import {
  AddressString,
  at,
  extensible,
  ExtensionContainer,
  flag,
  GsnAddress,
  hex,
  Imsi,
  OPEN_ENDED,
  opt,
} from '../common-types.js';
import { MdtConfiguration } from './mdt-types.js';

// TS 29.002 §17.7.2.

/** Named bits that are all sent, unless later releases named more than the first `least`. */
const bits = <const Name extends string>(
  names: readonly Name[],
  most: number,
  least = names.length,
): Schema<(Name | number)[]> => asn.namedBits(names, { size: [least, most] });

export const Depth = asn.enumerated(['minimum', 'medium', 'maximum'], OPEN_ENDED);
export const DepthExtension = asn.enumerated(
  [
    'minimumWithoutVendorSpecificExtension',
    'mediumWithoutVendorSpecificExtension',
    'maximumWithoutVendorSpecificExtension',
  ],
  OPEN_ENDED,
);

const TraceDepthList = extensible({
  mscSTraceDepth: opt(0, Depth),
  mgwTraceDepth: opt(1, Depth),
  sgsnTraceDepth: opt(2, Depth),
  ggsnTraceDepth: opt(3, Depth),
  rncTraceDepth: opt(4, Depth),
  bmscTraceDepth: opt(5, Depth),
  mmeTraceDepth: opt(6, Depth),
  sgwTraceDepth: opt(7, Depth),
  pgwTraceDepth: opt(8, Depth),
  enbTraceDepth: opt(9, Depth),
  mscSTraceDepthExtension: opt(10, DepthExtension),
  mgwTraceDepthExtension: opt(11, DepthExtension),
  sgsnTraceDepthExtension: opt(12, DepthExtension),
  ggsnTraceDepthExtension: opt(13, DepthExtension),
  rncTraceDepthExtension: opt(14, DepthExtension),
  bmscTraceDepthExtension: opt(15, DepthExtension),
  mmeTraceDepthExtension: opt(16, DepthExtension),
  sgwTraceDepthExtension: opt(17, DepthExtension),
  pgwTraceDepthExtension: opt(18, DepthExtension),
  enbTraceDepthExtension: opt(19, DepthExtension),
});

const TraceNeTypeList = bits(['mscS', 'mgw', 'sgsn', 'ggsn', 'rnc', 'bmSc', 'mme', 'sgw', 'pgw', 'enb'], 16, 6);

export const MscInterfaces = bits(['a', 'iu', 'mc', 'mapG', 'mapB', 'mapE', 'mapF', 'cap', 'mapD', 'mapC'], 16);
export const MgwInterfaces = bits(['mc', 'nbUp', 'iuUp'], 8);
export const RncInterfaces = bits(['iu', 'iur', 'iub', 'uu'], 8);

const TraceInterfaceList = extensible({
  mscSList: opt(0, MscInterfaces),
  mgwList: opt(1, MgwInterfaces),
  sgsnList: opt(2, bits(['gb', 'iu', 'gn', 'mapGr', 'mapGd', 'mapGf', 'gs', 'ge', 's3', 's4', 's6d'], 16, 8)),
  ggsnList: opt(3, bits(['gn', 'gi', 'gmb'], 8)),
  rncList: opt(4, RncInterfaces),
  bmscList: opt(5, bits(['gmb'], 8)),
  mmeList: opt(6, bits(['s1Mme', 's3', 's6a', 's10', 's11'], 8)),
  sgwList: opt(7, bits(['s4', 's5', 's8b', 's11', 'gxc'], 8)),
  pgwList: opt(8, bits(['s2a', 's2b', 's2c', 's5', 's6b', 'gx', 's8b', 'sgi'], 16)),
  enbList: opt(9, bits(['s1Mme', 'x2', 'uu'], 8)),
});

export const MscEvents = bits(['moMtCall', 'moMtSms', 'luImsiAttachImsiDetach', 'handovers', 'ss'], 16);
export const MgwEvents = bits(['context'], 8);
const GatewayEvents = bits(
  ['pdnConnectionCreation', 'pdnConnectionTermination', 'bearerActivationModificationDeletion'],
  8,
);
const MmeEvents = bits(
  [
    'ueInitiatedPdnConnectivityRequest',
    'serviceRequests',
    'initialAttachTrackingAreaUpdateDetach',
    'ueInitiatedPdnDisconnection',
    'bearerActivationModificationDeletion',
    'handover',
  ],
  8,
);

const TraceEventList = extensible({
  mscSList: opt(0, MscEvents),
  mgwList: opt(1, MgwEvents),
  sgsnList: opt(2, bits(['pdpContext', 'moMtSms', 'rauGprsAttachGprsDetach', 'mbmsContext'], 16)),
  ggsnList: opt(3, bits(['pdpContext', 'mbmsContext'], 8)),
  bmscList: opt(4, bits(['mbmsMulticastServiceActivation'], 8)),
  mmeList: opt(5, MmeEvents),
  sgwList: opt(6, GatewayEvents),
  pgwList: opt(7, GatewayEvents),
});

export const TraceReference = hex([1, 2]);
export const TraceReference2 = hex(3);
export const TraceType = asn.integer({ range: [0, 255] });

const trace = { imsi: opt(0, Imsi), traceReference: at(1, TraceReference) };
const activation = { ...trace, traceType: at(2, TraceType), omcId: opt(3, AddressString) };

export const ActivateTraceModeArgV2 = extensible(activation);
export const ActivateTraceModeArg = extensible({
  ...activation,
  extensionContainer: opt(4, ExtensionContainer),
  traceReference2: opt(5, TraceReference2),
  traceDepthList: opt(6, TraceDepthList),
  traceNeTypeList: opt(7, TraceNeTypeList),
  traceInterfaceList: opt(8, TraceInterfaceList),
  traceEventList: opt(9, TraceEventList),
  traceCollectionEntity: opt(10, GsnAddress),
  mdtConfiguration: opt(11, MdtConfiguration),
});
export const ActivateTraceModeRes = extensible({
  extensionContainer: opt(0, ExtensionContainer),
  traceSupportIndicator: flag(1),
});

export const DeactivateTraceModeArgV2 = extensible(trace);
export const DeactivateTraceModeArg = extensible({
  ...trace,
  extensionContainer: opt(2, ExtensionContainer),
  traceReference2: opt(3, TraceReference2),
});
export const DeactivateTraceModeRes = extensible({ extensionContainer: opt(0, ExtensionContainer) });
