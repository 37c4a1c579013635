import type { Clock } from '../../base/clock.js';
import type { Log } from '../../base/log.js';
import type { TimerTable, TimerValues } from '../../base/timer-table.js';
import type { HostAndPort } from './association.js';
import { TCP_TIMERS } from './tcp-options.js';

/** RFC 9260's defaults take minutes to give up on a path, which is too long for signalling (RFC 4166 §3.2). */
export const SCTP_TIMERS = {
  rtoInitial: { about: 'SCTP: the first retransmission timeout', default: 1000, min: 10, max: 60_000 },
  rtoMin: { about: 'SCTP: the shortest retransmission timeout', default: 300, min: 10, max: 60_000 },
  rtoMax: { about: 'SCTP: the longest retransmission timeout', default: 2000, min: 10, max: 120_000 },
  pathHeartbeat: { about: 'SCTP: the time between heartbeats on an idle path', default: 5000, min: 10, max: 600_000 },
  sackDelay: { about: 'SCTP: how long an acknowledgement may wait', default: 50, min: 1, max: 500 },
} as const satisfies TimerTable;

export const TRANSPORT_TIMERS = { ...TCP_TIMERS, ...SCTP_TIMERS } as const;

export type TransportTimer = keyof typeof TRANSPORT_TIMERS;

/** 17 streams are one for management, and one for each ITU link selector. */
export const SCTP_DEFAULTS = { streams: 17, pathRetransmits: 4, associationRetransmits: 10, udpPort: 9899 } as const;

export const SCTP_LIMITS = { streams: 1024, extraHosts: 15 } as const;

/** The RTO's bounds win over its first value, and its least over its greatest, so that one can be set alone. */
export function rtoOf(timers: TimerValues<TransportTimer>): { rtoInitial: number; rtoMin: number; rtoMax: number } {
  const { rtoMin } = timers;
  const rtoMax = Math.max(rtoMin, timers.rtoMax);
  return { rtoMin, rtoMax, rtoInitial: Math.min(rtoMax, Math.max(rtoMin, timers.rtoInitial)) };
}

export interface SctpOptions extends HostAndPort {
  /** The payload protocol identifier of all that we send. */
  readonly ppid: number;
  /** A longer message from the peer is dropped. */
  readonly maxLength: number;
  readonly clock: Clock;
  readonly log: Log;
  readonly timers?: Partial<TimerValues<TransportTimer>>;
  /** How many we ask for. The peer may grant fewer. */
  readonly streams?: number;
  /** Further addresses of ours. */
  readonly extraHosts?: readonly string[];
  readonly pathRetransmits?: number;
  readonly associationRetransmits?: number;
  /** For each association. */
  readonly maxQueuedBytes?: number;
  /** For a listener. */
  readonly maxConnections?: number;
  /** For a client: our own address. */
  readonly bind?: Partial<HostAndPort>;
  /** For a client: further addresses of the peer, to try when the first does not answer. */
  readonly extraPeerHosts?: readonly string[];
  /** For a client over UDP: the peer's UDP port, and ours. */
  readonly udp?: { readonly port?: number; readonly localPort?: number };
}
