import { timerSchema, z } from '../../container/index.js';
import { M3UA_TIMERS } from '../../stacks/m3ua/options.js';
import { expectedPointCode, readPointCode, VARIANTS, type PointCodeSpelling } from '../../stacks/mtp/point-code.js';
import { SCCP_TIMERS } from '../../stacks/sccp/settings.js';
import { checkM3ua } from './m3ua-checks.js';
import { m3uaConfig, routingKey, trafficMode, uint32 } from './m3ua-config.js';
import { pointCode, pointCodesIn } from './point-code.js';
import { sccpConfig } from './sccp-config.js';
import { checkTransport, sctpConfig, transportKeys, TRANSPORT_TIMERS } from './sctp-config.js';

const upTo = (max: number): z.ZodInt => z.int().min(0).max(max);
const DIGITS = "Expected up to 32 digits in quotes, such as '447700900000'";

const globalTitle = z.strictObject({
  digits: z
    .string(DIGITS)
    .regex(/^\+?\d{1,32}$/, DIGITS)
    .describe('The number; a leading + is not sent'),
  translationType: upTo(255).default(0),
  numberingPlan: upTo(15).default(1).describe('1 is E.164'),
  natureOfAddress: upTo(127).default(4).describe('4 is international'),
});

// Changeback belongs to a route, which may span associations.
const { ack, aspUp, audit, beat, recovery } = M3UA_TIMERS;

const association = z
  .strictObject({
    ...transportKeys,
    role: z
      .enum(['asp', 'sgp'])
      .optional()
      .describe('asp sends ASPUP, sgp answers it. By default, who connects is asp'),
    peerPointCodes: z
      .array(pointCode, 'Expected a list of point codes, such as [1]')
      .min(1)
      .describe('The destinations reached through this association'),
    routingContext: uint32.optional(),
    networkAppearance: uint32.optional(),
    trafficMode: trafficMode.optional(),
    routingKey: routingKey.optional(),
    aspIdentifier: uint32.optional().describe('Sent in our ASPUP'),
    heartbeat: z.boolean().optional().describe('Whether we send BEAT. By default an asp does'),
    started: z.boolean().optional().describe('With false, it stays closed'),
    timers: timerSchema({ ack, aspUp, audit, beat, recovery, ...TRANSPORT_TIMERS }),
  })
  .superRefine(checkTransport);

const keys = z.strictObject({
  variant: z.enum(VARIANTS).default('itu').describe('The width of point codes, and the form of SCCP addresses'),
  pointCode: pointCode.optional().describe('Our own point code'),
  networkIndicator: upTo(3).default(2).describe('0 is international, 2 is national'),
  globalTitle: globalTitle.optional().describe('Our own global title. With one, our addresses route on it'),
  defaultRoute: pointCode.optional().describe('The point code for messages whose called address has none'),
  associations: z
    .record(z.string().min(1), association)
    .optional()
    .describe('The short form: each is a transport, an ASP, an application server and its routes'),
  sctp: sctpConfig,
  m3ua: m3uaConfig,
  sccp: sccpConfig,
  timers: timerSchema(SCCP_TIMERS),
});

export type Ss7Config = z.output<typeof keys>;
export type AssociationConfig = z.output<typeof association>;

export const ss7Config = keys.superRefine((config, context) => {
  // What is wrong within a part is enough to mend first.
  if (context.issues.length > 0) return;
  const report = (path: readonly PropertyKey[], message: string): void =>
    context.addIssue({ code: 'custom', path: [...path], message });
  for (const [path, spelling] of pointCodesIn(keys, config)) {
    if (readPointCode(spelling as PointCodeSpelling, config.variant) !== undefined) continue;
    report(path, `${expectedPointCode(config.variant)}. For another kind, set 'variant'`);
  }
  if (context.issues.length === 0) checkM3ua(config, report);
});
