import { isIPv6 } from 'node:net';
import type { TimerValues } from '../../base/timer-table.js';
import type { SctpSocket } from '../../native/sctp.js';
import { rtoOf, SCTP_DEFAULTS, SCTP_LIMITS, type SctpOptions, type TransportTimer } from './sctp-options.js';

/** Opens a socket of the family that all of `hosts` fit, with the options' settings. */
export function openSocket(
  socket: SctpSocket,
  hosts: readonly string[],
  options: SctpOptions,
  timers: TimerValues<TransportTimer>,
): void {
  socket.open(hosts.some((host) => isIPv6(host)) ? 6 : 4);
  socket.configure({
    ...timers,
    ...rtoOf(timers),
    streams: options.streams ?? SCTP_DEFAULTS.streams,
    inboundStreams: SCTP_LIMITS.streams,
    pathRetransmits: options.pathRetransmits ?? SCTP_DEFAULTS.pathRetransmits,
    associationRetransmits: options.associationRetransmits ?? SCTP_DEFAULTS.associationRetransmits,
  });
}
