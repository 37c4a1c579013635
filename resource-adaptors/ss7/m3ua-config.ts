import { timerSchema, z } from '../../container/index.js';
import { M3UA_LIMITS, M3UA_TIMERS } from '../../stacks/m3ua/options.js';
import { pointCode } from './point-code.js';

const name = z.string().min(1);
const serviceIndicator = z.int().min(0).max(15);
export const uint32 = z.int().min(0).max(0xffffffff);
export const trafficMode = z.enum(['override', 'loadshare', 'broadcast']);

export const routingKey = z
  .strictObject({
    dpc: pointCode.optional().describe('By default, our own point code'),
    opcs: z.array(pointCode).max(M3UA_LIMITS.keyEntries).optional().describe('By default, any'),
    sis: z.array(serviceIndicator).max(16).optional().describe('By default, any'),
  })
  .describe('The routing key that we register, to be given a routing context');

export const registration = z
  .strictObject({
    pointCodes: z.array(pointCode).min(1).describe('The destinations that the peer may register a key for'),
  })
  .describe('Lets the peer register routing keys');

const asp = z.strictObject({
  association: name.describe('One of sctp.associations'),
  started: z.boolean().default(true).describe('A stopped ASP keeps its association closed'),
  aspIdentifier: uint32.optional().describe('Sent in our ASPUP'),
  heartbeat: z.boolean().optional().describe('Whether we send BEAT. By default the side that sends ASPUP does'),
  registration: registration.optional(),
});

const applicationServer = z.strictObject({
  role: z.enum(['asp', 'sgp', 'ipsp']).default('asp').describe('Our own part: asp towards a gateway, sgp as one'),
  exchange: z.enum(['single', 'double']).default('single').describe('With double, both ends send ASPUP and ASPAC'),
  ipspType: z.enum(['client', 'server']).optional().describe('For an ipsp: a client, the default, sends ASPUP first'),
  routingContext: uint32.optional(),
  peerRoutingContext: uint32.optional().describe("In a double exchange, the peer's own, if it is another"),
  networkAppearance: uint32.optional(),
  trafficMode: trafficMode.optional().describe('Without it, we ask for none, and grant what is asked'),
  minActive: z.int().min(1).max(256).default(1).describe('With fewer active ASPs, we ask the inactive ones to help'),
  routingKey: routingKey.optional(),
  asps: z.array(name).default([]).describe('The ASPs that serve it'),
});

const route = z.strictObject({
  as: name.describe('The application server that carries the traffic'),
  dpc: pointCode,
  opc: pointCode.optional().describe('By default, any'),
  si: serviceIndicator.optional().describe('The service indicator: 3 is SCCP. By default, any'),
});

export const m3uaConfig = z
  .strictObject({
    asps: z.record(name, asp).default({}),
    ases: z.record(name, applicationServer).default({}),
    routes: z.array(route).max(M3UA_LIMITS.routes).default([]),
    timers: timerSchema(M3UA_TIMERS),
  })
  .prefault({ timers: undefined });

export type M3uaConfig = z.output<typeof m3uaConfig>;
