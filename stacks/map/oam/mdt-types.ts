import { asn } from '../../asn1/index.js';
import {
  EUtranCgi,
  extensible,
  ExtensionContainer,
  GlobalCellId,
  hex,
  LaiFixedLength,
  listOf,
  Octet,
  opt,
  PlmnId,
  RaIdentity,
  TaId,
} from '../common-types.js';

// The measurements that stand in for drive tests: TS 29.002 §17.7.2.

const AreaScope = extensible({
  cgiList: opt(0, listOf(GlobalCellId, 32)),
  eUtranCgiList: opt(1, listOf(EUtranCgi, 32)),
  routingAreaIdList: opt(2, listOf(RaIdentity, 8)),
  locationAreaIdList: opt(3, listOf(LaiFixedLength, 8)),
  trackingAreaIdList: opt(4, listOf(TaId, 8)),
  extensionContainer: opt(5, ExtensionContainer),
});

const UMTS_MS = [
  250, 500, 1000, 2000, 3000, 4000, 6000, 8000, 12000, 16000, 20000, 24000, 28000, 32000, 64000,
] as const;
const LTE_PERIODS = [
  '120ms',
  '240ms',
  '480ms',
  '640ms',
  '1024ms',
  '2048ms',
  '5120ms',
  '10240ms',
  '1min',
  '6min',
  '12min',
  '30min',
  '60min',
] as const;

const ReportInterval = asn.enumerated([
  ...UMTS_MS.map((ms) => `umts${ms}ms` as const),
  ...LTE_PERIODS.map((period) => `lte${period}` as const),
]);
const PeriodUmts = asn.enumerated(UMTS_MS.map((ms) => `d${ms}ms` as const));
const PeriodLte = asn.enumerated(['d1024ms', 'd1280ms', 'd2048ms', 'd2560ms', 'd5120ms', 'd10240ms', 'd1min']);
const LoggingInterval = asn.enumerated([
  'd1dot28',
  'd2dot56',
  'd5dot12',
  'd10dot24',
  'd20dot48',
  'd30dot72',
  'd40dot96',
  'd61dot44',
]);

export const MdtConfiguration = extensible({
  jobType: asn.enumerated(['immediateMdtOnly', 'loggedMdtOnly', 'traceOnly', 'immediateMdtAndTrace']),
  areaScope: AreaScope.optional(),
  listOfMeasurements: hex(4).optional(),
  reportingTrigger: opt(0, Octet),
  reportInterval: ReportInterval.optional(),
  reportAmount: opt(1, asn.enumerated(['d1', 'd2', 'd4', 'd8', 'd16', 'd32', 'd64', 'infinity'])),
  eventThresholdRsrp: asn.integer({ range: [0, 97] }).optional(),
  eventThresholdRsrq: opt(2, asn.integer({ range: [0, 34] })),
  loggingInterval: opt(3, LoggingInterval),
  loggingDuration: opt(4, asn.enumerated(['d600sec', 'd1200sec', 'd2400sec', 'd3600sec', 'd5400sec', 'd7200sec'])),
  extensionContainer: opt(5, ExtensionContainer),
  measurementPeriodUmts: opt(6, PeriodUmts),
  measurementPeriodLte: opt(7, PeriodLte),
  collectionPeriodRrmUmts: opt(8, PeriodUmts),
  collectionPeriodRrmLte: opt(9, PeriodLte),
  positioningMethod: opt(10, Octet),
  measurementQuantity: opt(11, Octet),
  eventThreshold1F: opt(12, asn.integer({ range: [-120, 165] })),
  eventThreshold1I: opt(13, asn.integer({ range: [-120, -25] })),
  mdtAllowedPlmnList: opt(14, listOf(PlmnId, 16)),
});
