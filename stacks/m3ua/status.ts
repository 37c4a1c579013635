import type { Path } from '../transport/association.js';
import type { ApplicationServer } from './application-server.js';
import type { TrafficMode } from './parameters.js';
import type { Peer } from './peer.js';
import type { Destination, DestinationState } from './router.js';

export interface AspStatus {
  readonly name: string;
  readonly address: string;
  readonly role: 'asp' | 'sgp';
  readonly started: boolean;
  /** `inactive` has a connection, but none that carries traffic. */
  readonly state: 'active' | 'inactive' | 'down';
  /** Why it is not active. */
  readonly reason?: string;
  readonly ases: readonly string[];
  /** Over SCTP, how each of the peer's addresses stands. */
  readonly paths?: readonly Path[];
  readonly connections: readonly { readonly remote: string; readonly state: string }[];
}

export interface AsStatus {
  readonly name: string;
  readonly state: ApplicationServer['state'];
  readonly reason?: string;
  /** A peer's routing key made it. */
  readonly registered: boolean;
  readonly routingContext?: number;
  readonly trafficMode?: TrafficMode;
  /** Messages that wait while it is pending. */
  readonly queued: number;
  /** How each ASP stands in this application server. */
  readonly asps: readonly Pick<AspStatus, 'name' | 'state' | 'reason'>[];
}

export interface DestinationStatus {
  readonly dpc: number;
  readonly state: DestinationState;
  readonly reason?: string;
  /** 0 to 3. */
  readonly congestion: number;
  readonly routes: readonly { readonly opc?: number; readonly si?: number; readonly ases: readonly string[] }[];
}

export interface M3uaView {
  readonly asps: readonly AspStatus[];
  readonly ases: readonly AsStatus[];
  readonly destinations: readonly DestinationStatus[];
}

export function serverStatus(server: ApplicationServer, peers: ReadonlyMap<string, Peer>): AsStatus {
  const { name, routingContext } = server.options;
  const { state, registered, backlog, trafficMode } = server;
  const members = [...server.members];
  const names = new Set([...server.options.asps, ...members.map(({ environment }) => environment.options.name)]);
  const asps = [...names].map((asp): AsStatus['asps'][number] => {
    const own = members.filter(({ environment }) => environment.options.name === asp);
    if (own.some(({ carries }) => carries)) return { name: asp, state: 'active' };
    if (own[0]) return { name: asp, state: 'inactive', reason: own[0].obstacle };
    return { name: asp, state: 'down', reason: peers.get(asp)?.status().reason };
  });
  const reasons = asps.map((asp) => (asp.name === name ? asp.reason : `${asp.name}: ${asp.reason}`));
  return {
    name,
    state,
    reason: state === 'active' ? undefined : reasons.join('; ') || 'it has no ASP',
    registered,
    routingContext: members[0]?.context ?? routingContext,
    trafficMode,
    queued: backlog.length,
    asps,
  };
}

/** Why none of these application servers takes traffic for a destination. */
export function obstacles(
  servers: Iterable<ApplicationServer>,
  statusOf: (one: ApplicationServer) => AsStatus,
): string {
  return [...servers]
    .map(statusOf)
    .map(({ name, state, reason }) =>
      state === 'active' ? `'${name}' reports it unavailable (DUNA)` : `'${name}' is ${state} (${reason})`,
    )
    .join(', ');
}

export function destinationStatus(
  { dpc, state, congestion, routes, servers }: Destination,
  statusOf: (one: ApplicationServer) => AsStatus,
): DestinationStatus {
  return {
    dpc,
    state,
    reason: state === 'unavailable' ? obstacles(servers, statusOf) : undefined,
    congestion,
    routes: routes.map(({ opc, si, servers }) => ({ opc, si, ases: servers.map(({ options }) => options.name) })),
  };
}
