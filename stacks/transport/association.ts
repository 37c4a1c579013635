import type { ByteWriter } from '../../base/byte-writer.js';

/** One connection that carries whole messages, as SCTP does and as TCP does under a framing. */
export interface Association {
  /** The peer's address, for logs. */
  readonly remote: string;
  /** Ours, for capture files. */
  readonly local?: string;
  readonly peer?: PeerAddresses;
  /** With kernel SCTP, the state of the path to each of the peer's addresses. */
  readonly paths?: readonly Path[];
  /** How many outbound streams it has. Order holds within a stream. TCP has one. */
  readonly streams: number;
  /** Queues a copy. Throws `UnavailableError` when the association is closed or its send queue is full. */
  send(message: Uint8Array, stream: number): void;
  /** `send` with no copy: append exactly `length` octets to the writer, at once and without throwing. */
  compose(length: number, stream: number): ByteWriter;
  /** Delivers nothing more, sends what is queued, and closes. The user hears `onClose` at once. */
  close(reason: string): void;
}

/** Every address of a peer, and its port. */
export interface PeerAddresses {
  readonly hosts: readonly string[];
  readonly port: number;
}

export interface Path {
  readonly host: string;
  /** `doubtful` has missed an answer and is avoided (RFC 7829); `unconfirmed` has not answered yet. */
  readonly state: 'up' | 'doubtful' | 'down' | 'unconfirmed';
}

export interface AssociationUser {
  /** The message is `buffer[start, end)`. What this throws is logged, and the association goes on. */
  onMessage(buffer: Buffer, start: number, end: number, stream: number): void;
  /** Called once, whichever end closed. */
  onClose(reason: string): void;
}

/** Takes charge of a new association. It may send at once. */
export type Acceptor = (association: Association) => AssociationUser;

/** A connected socket, as its endpoint holds it. */
export interface Connection {
  /** Gives the reason, once the socket is gone. */
  readonly closed: Promise<string>;
  readonly paths?: readonly Path[];
  open(accept: Acceptor): void;
  close(reason: string): void;
}

/** Where associations come from: a listener, or a client that keeps one up. It can start again after a stop. */
export interface Endpoint {
  /** `host:port`. A listener asked for port 0 shows the port that it got. */
  readonly address: string;
  /** Why it has no association, when it knows. */
  readonly problem: string | undefined;
  /** With kernel SCTP, the paths of its associations. */
  readonly paths?: readonly Path[];
  /** A listener resolves once it listens, a client at once. Rejects with `UnavailableError` if it can never work. */
  start(accept: Acceptor): Promise<void>;
  /** Resolves when every association has sent what was queued and has closed. */
  stop(): Promise<void>;
}

export interface HostAndPort {
  readonly host: string;
  readonly port: number;
}

export function formatAddress({ host, port }: HostAndPort): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}
