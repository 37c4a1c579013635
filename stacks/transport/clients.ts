import { SctpClient } from './sctp-client.js';
import { TcpClient } from './tcp-client.js';
import { UdpSctpClient } from './udp-sctp-client.js';

/** By the transport's name. Each takes `TcpOptions & SctpOptions`. */
export const CLIENTS = { tcp: TcpClient, sctp: SctpClient, 'sctp-over-udp': UdpSctpClient } as const;

export type Transport = keyof typeof CLIENTS;
