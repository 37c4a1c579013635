import type { Clock } from '../../base/clock.js';
import type { Log } from '../../base/log.js';
import type { Tap } from '../../base/tap.js';
import type { TimerTable, TimerValues } from '../../base/timer-table.js';
import type { Endpoint } from '../transport/association.js';
import type { TrafficMode } from './parameters.js';

export const M3UA_TIMERS = {
  ack: { about: 'T(ack): the wait before ASPUP or ASPAC is sent again', default: 2000, min: 100, max: 60_000 },
  aspUp: { about: 'How long a connection may go without ASPUP', default: 10_000, min: 100, max: 600_000 },
  audit: { about: 'The time between DAUDs for a destination in trouble', default: 30_000, min: 100, max: 3_600_000 },
  beat: { about: 'T(beat): the time between heartbeats', default: 10_000, min: 100, max: 600_000 },
  changeback: { about: 'How long an SLS is held when it moves to another ASP', default: 500, min: 10, max: 5000 },
  recovery: { about: 'T(r): how long an application server stays pending', default: 2000, min: 10, max: 60_000 },
} as const satisfies TimerTable;

export const M3UA_LIMITS = {
  routes: 10_000,
  /** What a pending application server queues, and what a route holds during changeback. */
  pendingMessages: 20_000,
  pendingBytes: 8 << 20,
  /** Routing keys that peers have registered. */
  registeredKeys: 128,
  /** A key makes a route for each pair of its originating point codes and service indicators. */
  registeredRoutes: 2048,
  /** Originating point codes in one routing key. */
  keyEntries: 64,
  /** How many entries of one message's list are acted on. */
  listEntries: 1024,
} as const;

export type M3uaTimer = keyof typeof M3UA_TIMERS;

/** One endpoint. The ASP is our end or the peer's, as the roles of its application servers say. */
export interface AspOptions {
  readonly name: string;
  /** With `M3UA_FRAMING`. Giving another object to `reconfigure` restarts the ASP. */
  readonly endpoint: Endpoint;
  /** True by default. */
  readonly started?: boolean;
  readonly aspIdentifier?: number;
  /** Whether we send BEAT. By default the side that sends ASPUP does. */
  readonly heartbeat?: boolean;
  /** The destinations that the peer may register routing keys for. */
  readonly registration?: { readonly pointCodes: readonly number[] };
  readonly timers?: Partial<TimerValues<M3uaTimer>>;
  /** Gives a tap for an association's management messages, if they are being traced. */
  readonly tap?: () => Tap | undefined;
}

export interface RoutingKey {
  readonly dpc: number;
  readonly opcs?: readonly number[];
  readonly sis?: readonly number[];
}

export interface AsOptions {
  readonly name: string;
  /** Our own part: an `asp` sends ASPUP and ASPAC, and an `sgp` answers them. They are an IPSP's two types too. */
  readonly role: 'asp' | 'sgp';
  /** Double exchange: each end does both, and `role` says only who begins. */
  readonly double?: boolean;
  /** We relay its DATA, and tell its ASPs how other destinations stand. */
  readonly gateway?: boolean;
  /** Its ASPs get the routing context and network appearance that they last sent, instead of those configured. */
  readonly mirrors?: boolean;
  /** Its connections are strangers to each other, so one never gets another's traffic. */
  readonly separate?: boolean;
  readonly routingContext?: number;
  /** In a double exchange, the context of the peer's ASPAC and of our DATA, if it is not `routingContext`. */
  readonly peerRoutingContext?: number;
  readonly networkAppearance?: number;
  /** An `asp` asks for it, and an `sgp` insists on it. */
  readonly trafficMode?: TrafficMode;
  readonly minActive?: number;
  /** What an `asp` registers. */
  readonly routingKey?: RoutingKey;
  readonly asps: readonly string[];
  readonly timers?: Partial<TimerValues<M3uaTimer>>;
}

export interface RouteOptions {
  readonly as: string;
  readonly dpc: number;
  readonly opc?: number;
  readonly si?: number;
}

/** The short form: an ASP, an application server of the same name, and its routes. */
export interface PeerOptions
  extends AspOptions, Pick<AsOptions, 'role' | 'routingContext' | 'networkAppearance' | 'trafficMode' | 'routingKey'> {
  /** The destinations that are reached through this peer. */
  readonly pointCodes: readonly number[];
}

export interface M3uaLayout {
  readonly peers?: readonly PeerOptions[];
  readonly asps?: readonly AspOptions[];
  readonly ases?: readonly AsOptions[];
  readonly routes?: readonly RouteOptions[];
  /** Our own, which a gateway does not relay. */
  readonly pointCodes?: readonly number[];
  /** For all that set none themselves. */
  readonly timers?: Partial<TimerValues<M3uaTimer>>;
}

export interface M3uaOptions extends M3uaLayout {
  readonly clock: Clock;
  readonly log: Log;
  /** Hears that an ASP, an application server or a destination may have changed state. */
  readonly onChange?: () => void;
}

/** Turns the short form into the long. */
export function expand({ peers = [], asps = [], ases = [], routes = [], timers }: M3uaLayout): {
  asps: AspOptions[];
  ases: AsOptions[];
  routes: RouteOptions[];
} {
  const implied = peers.map((peer): AsOptions => {
    const { name, role, routingContext, networkAppearance, trafficMode, routingKey, timers } = peer;
    const style = { mirrors: role === 'sgp', separate: role === 'sgp' && !trafficMode };
    return { name, role, routingContext, networkAppearance, trafficMode, routingKey, timers, asps: [name], ...style };
  });
  return {
    asps: [...peers, ...asps].map((asp) => ({ ...asp, timers: asp.timers ?? timers })),
    ases: [...implied, ...ases].map((server) => ({ ...server, timers: server.timers ?? timers })),
    routes: [...peers.flatMap(({ name, pointCodes }) => pointCodes.map((dpc) => ({ as: name, dpc }))), ...routes],
  };
}

export class M3uaCounters {
  dataIn = 0;
  dataOut = 0;
  errorsIn = 0;
  errorsOut = 0;
  /** DATA for a user part that nobody has bound. */
  noUser = 0;
  /** Network management messages that our role has no use for. */
  ignored = 0;
  relayed = 0;
  /** DATA that a gateway could not relay. */
  unroutable = 0;
  /** DATA that had to wait, for a pending application server or for changeback. */
  queued = 0;
  /** DATA that waited, and then had no route. */
  discarded = 0;
}
