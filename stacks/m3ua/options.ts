import type { Tap } from '../../base/tap.js';
import type { TimerTable, TimerValues } from '../../base/timer-table.js';
import type { Endpoint } from '../transport/association.js';
import type { TrafficMode } from './parameters.js';

export const M3UA_TIMERS = {
  ack: { about: 'T(ack): the wait before ASPUP or ASPAC is sent again', default: 2000, min: 100, max: 60_000 },
  aspUp: { about: 'How long a connection may go without ASPUP', default: 10_000, min: 100, max: 600_000 },
  audit: { about: 'The time between DAUDs for a destination in trouble', default: 30_000, min: 100, max: 3_600_000 },
  beat: { about: 'T(beat): the time between heartbeats', default: 10_000, min: 100, max: 600_000 },
  recovery: { about: 'T(r): how long an application server stays pending', default: 2000, min: 10, max: 60_000 },
} as const satisfies TimerTable;

export const M3UA_LIMITS = {
  routes: 10_000,
  /** What one application server queues while it is pending. */
  pendingMessages: 20_000,
  pendingBytes: 8 << 20,
  /** Registered routing keys, for each endpoint. */
  registeredKeys: 128,
  /** Originating point codes in one routing key. */
  keyEntries: 64,
  /** How many entries of one message's list are acted on. */
  listEntries: 1024,
} as const;

export type M3uaTimer = keyof typeof M3UA_TIMERS;

export interface PeerOptions {
  /** Gives a tap for an association's management messages, if they are being traced. */
  readonly tap?: () => Tap | undefined;
  readonly name: string;
  /** A `TcpServer` or a `TcpClient`, with `M3UA_FRAMING`. */
  readonly endpoint: Endpoint;
  /** Our own part: an `asp` sends ASPUP and ASPAC, and an `sgp` answers them. */
  readonly role: 'asp' | 'sgp';
  /** The destinations that are reached through this peer. */
  readonly pointCodes: readonly number[];
  readonly routingContext?: number;
  readonly networkAppearance?: number;
  /**
   * An `asp` asks for it. An `sgp` insists on it, and takes its connections for the ASPs of one application server.
   * An `sgp` with none takes each connection for an application server of its own.
   */
  readonly trafficMode?: TrafficMode;
  readonly aspIdentifier?: number;
  /** Whether we send BEAT. By default an `asp` does. */
  readonly heartbeat?: boolean;
  readonly timers?: Partial<TimerValues<M3uaTimer>>;
}

export interface M3uaCounters {
  dataIn: number;
  dataOut: number;
  errorsIn: number;
  errorsOut: number;
  /** DATA for a user part that nobody has bound. */
  noUser: number;
  /** Network management messages, which are not acted on. */
  ignored: number;
}

export interface PeerStatus {
  readonly name: string;
  readonly address: string;
  readonly role: 'asp' | 'sgp';
  /** `inactive` has a connection, but none that carries traffic. */
  readonly state: 'active' | 'inactive' | 'down';
  /** Why it is not active. */
  readonly reason?: string;
  readonly connections: readonly { readonly remote: string; readonly state: string }[];
}
