import { listenAddress, timerSchema, z } from '../../container/index.js';
import { M3UA_TIMERS } from '../../stacks/m3ua/options.js';
import { MAX_POINT_CODE } from '../../stacks/sccp/address.js';
import { SCCP_TIMERS } from '../../stacks/sccp/stack.js';
import { TCP_LIMITS, TCP_TIMERS } from '../../stacks/transport/tcp-options.js';

const upTo = (max: number): z.ZodInt => z.int().min(0).max(max);
const POINT_CODE = `Expected an ITU point code, as a whole number from 0 to ${MAX_POINT_CODE}`;
const pointCode = z.int(POINT_CODE).min(0, POINT_CODE).max(MAX_POINT_CODE, POINT_CODE);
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

const association = z
  .strictObject({
    listen: listenAddress().optional().describe('Where peers connect to us'),
    connect: z
      .strictObject({ host: z.string().min(1).default('127.0.0.1'), port: z.int().min(1).max(65535) })
      .optional()
      .describe('The peer that we connect to'),
    role: z
      .enum(['asp', 'sgp'])
      .optional()
      .describe('asp sends ASPUP, sgp answers it. By default, who connects is asp'),
    peerPointCodes: z
      .array(pointCode, 'Expected a list of point codes, such as [1]')
      .min(1)
      .describe('The destinations reached through this association'),
    routingContext: upTo(0xffffffff).optional(),
    networkAppearance: upTo(0xffffffff).optional(),
    trafficMode: z.enum(['override', 'loadshare', 'broadcast']).optional(),
    aspIdentifier: upTo(0xffffffff).optional().describe('Sent in our ASPUP'),
    heartbeat: z.boolean().optional().describe('Whether we send BEAT. By default an asp does'),
    maxConnections: z.int().min(1).max(10_000).default(TCP_LIMITS.maxConnections).describe('For a listener'),
    timers: timerSchema({ ...M3UA_TIMERS, ...TCP_TIMERS }),
  })
  .refine(({ listen, connect }) => !listen !== !connect, "Give either 'listen' or 'connect', and not both");

export const ss7Config = z
  .strictObject({
    pointCode: pointCode.describe('Our own point code'),
    networkIndicator: upTo(3).default(2).describe('0 is international, 2 is national'),
    globalTitle: globalTitle.optional().describe('Our own global title. With one, our addresses route on it'),
    defaultRoute: pointCode.optional().describe('The point code for messages whose called address has none'),
    associations: z
      .record(z.string().min(1), association)
      .refine((all) => Object.keys(all).length > 0, 'Give at least one association'),
    timers: timerSchema(SCCP_TIMERS),
  })
  .refine(
    ({ defaultRoute, associations }) =>
      defaultRoute === undefined ||
      Object.values(associations).some((one) => one.peerPointCodes.includes(defaultRoute)),
    { path: ['defaultRoute'], error: "No association leads there. Add it to an association's peerPointCodes" },
  );

export type Ss7Config = z.output<typeof ss7Config>;
