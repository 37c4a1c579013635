import { listenAddress, timerSchema, z } from '../../container/index.js';
import { SCTP_DEFAULTS, SCTP_LIMITS, TRANSPORT_TIMERS } from '../../stacks/transport/sctp-options.js';
import { TCP_LIMITS } from '../../stacks/transport/tcp-options.js';

export { TRANSPORT_TIMERS };

const host = z.string().min(1);
const port = (least: number): z.ZodInt => z.int().min(least).max(65535);
const hosts = z.array(host, 'Expected a list of addresses, such as [10.0.1.5]').max(SCTP_LIMITS.extraHosts);
const retransmits = z.int().min(1).max(100).optional();
const transport = z.enum(['tcp', 'sctp', 'sctp-over-udp']);
const maxConnections = z.int().min(1).max(10_000).default(TCP_LIMITS.maxConnections).describe('For a listener');

const sctpKeys = {
  extraHosts: hosts.optional().describe('SCTP: further addresses of ours, for multi-homing'),
  streams: z
    .int()
    .min(1)
    .max(SCTP_LIMITS.streams)
    .optional()
    .describe(`SCTP: how many outbound streams we ask for; ${SCTP_DEFAULTS.streams} by default`),
  pathRetransmits: retransmits.describe(
    `SCTP: the retransmissions after which a path is down; ${SCTP_DEFAULTS.pathRetransmits} by default`,
  ),
  associationRetransmits: retransmits.describe(
    `SCTP: the retransmissions after which the peer is lost; ${SCTP_DEFAULTS.associationRetransmits} by default`,
  ),
};

const clientKeys = {
  connect: z
    .strictObject({ host: host.default('127.0.0.1'), port: port(1) })
    .optional()
    .describe('The peer that we connect to'),
  bind: z
    .strictObject({ host: host.optional(), port: port(0).optional() })
    .optional()
    .describe('The address and port that we connect from. The port offset does not apply'),
  extraPeerHosts: hosts.optional().describe("SCTP: further addresses of the peer, tried when connect's is silent"),
  udp: z
    .strictObject({
      port: port(1).optional().describe(`The peer's UDP port; ${SCTP_DEFAULTS.udpPort} by default`),
      localPort: port(0).optional().describe('Our UDP port; a free one by default'),
    })
    .optional()
    .describe('For sctp-over-udp'),
};

/** The short form's keys. Spread them beside `timers` with `TRANSPORT_TIMERS`, and refine with `checkTransport`. */
export const transportKeys = {
  transport: transport.default('tcp').describe('sctp is the kernel’s; sctp-over-udp is for labs'),
  listen: listenAddress().optional().describe('Where peers connect to us'),
  ...clientKeys,
  ...sctpKeys,
  maxConnections,
};

export type TransportConfig = z.output<z.ZodObject<typeof transportKeys>>;

type Complain = (path: string[], message: string) => void;
type Keys = Partial<TransportConfig>;

const complainer =
  (context: z.RefinementCtx): Complain =>
  (path, message) =>
    context.addIssue({ code: 'custom', path, message });

const isGiven = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : value !== undefined);

function forbid(config: object, keys: string[], complain: Complain, message: string): void {
  for (const key of keys) if (isGiven((config as Record<string, unknown>)[key])) complain([key], message);
}

function checkKeys(config: Keys, complain: Complain): void {
  const { transport: kind, listen, bind, extraHosts } = config;
  if (listen) forbid(config, ['bind', 'extraPeerHosts'], complain, "This goes with 'connect'. Remove it");
  if (kind !== 'sctp') {
    const kernelOnly = ['extraHosts', 'extraPeerHosts', 'pathRetransmits', 'associationRetransmits'];
    if (kind === 'tcp') kernelOnly.push('streams');
    forbid(config, kernelOnly, complain, "This needs 'transport: sctp'. Set that, or remove this");
  } else if (!listen && isGiven(extraHosts) && !bind?.host) {
    complain(['extraHosts'], 'These add to our first address. Give that one in bind.host');
  }
  if (kind !== 'sctp-over-udp') forbid(config, ['udp'], complain, "This needs 'transport: sctp-over-udp'");
  else if (listen) complain(['transport'], "sctp-over-udp can only connect. To listen, use 'sctp' or 'tcp'");
}

/** The `superRefine` for an object with `transportKeys`. */
export function checkTransport(config: Keys, context: z.RefinementCtx): void {
  const complain = complainer(context);
  if (!config.listen === !config.connect) complain([], "Give either 'listen' or 'connect', and not both");
  else checkKeys(config, complain);
}

const server = z
  .strictObject({
    transport: z.enum(['sctp', 'tcp']).default('sctp'),
    listen: listenAddress().describe('Where peers connect to us'),
    started: z.boolean().default(true).describe('Whether it listens'),
    ...sctpKeys,
    maxConnections,
    timers: timerSchema(TRANSPORT_TIMERS),
  })
  .superRefine((config, context) => checkKeys(config, complainer(context)));

const association = z
  .strictObject({
    transport: transport.optional().describe("By default sctp, or its server's"),
    ...clientKeys,
    ...sctpKeys,
    server: z.string().min(1).optional().describe('The server on which the peer connects to us'),
    peer: z
      .strictObject({ host, port: port(0).default(0).describe('0 is any port') })
      .optional()
      .describe('With a server: where the peer connects from'),
    timers: timerSchema(TRANSPORT_TIMERS),
  })
  .superRefine((config, context) => {
    const complain = complainer(context);
    if (!config.server === !config.connect) return complain([], "Give either 'server' or 'connect', and not both");
    if (config.connect) {
      forbid(config, ['peer'], complain, "This goes with 'server'. Remove it");
      return checkKeys({ ...config, transport: config.transport ?? 'sctp' }, complain);
    }
    if (!config.peer) complain([], "Say in 'peer' where the peer connects from, such as { host: 10.0.0.7 }");
    forbid(config, Object.keys(clientKeys), complain, "This goes with 'connect'. Remove it");
    forbid(config, Object.keys(sctpKeys), complain, 'Set this on the server');
  });

/** The long form: an ss7 entity's `sctp` key. */
export const sctpConfig = z
  .strictObject({
    servers: z.record(z.string().min(1), server).default({}).describe('Listeners, by name'),
    associations: z.record(z.string().min(1), association).default({}).describe('One for each peer, by name'),
  })
  .superRefine(({ servers, associations }, context) => {
    const complain = complainer(context);
    const taken = new Map<string, string>();
    for (const [name, { server: on, peer, transport: kind }] of Object.entries(associations)) {
      if (on === undefined || !peer) continue;
      const report = (key: string, message: string): void => complain(['associations', name, key], message);
      const its = Object.hasOwn(servers, on) ? servers[on] : undefined;
      if (!its) report('server', `There is no server '${on}'. Add it to sctp.servers`);
      else if (kind && kind !== its.transport) report('transport', `The server '${on}' uses ${its.transport}`);
      const key = JSON.stringify([on, peer.host, peer.port]);
      if (taken.has(key)) report('peer', `The association '${taken.get(key)}' has this peer already`);
      else taken.set(key, name);
    }
  })
  .prefault({});

export type SctpConfig = z.output<typeof sctpConfig>;
export type SctpServerConfig = SctpConfig['servers'][string];
export type SctpAssociationConfig = SctpConfig['associations'][string];
