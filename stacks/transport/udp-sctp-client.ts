import { createSocket, type Socket as UdpSocket } from 'node:dgram';
import { EventEmitter, once } from 'node:events';
import { createRequire } from 'node:module';
import { isIPv6 } from 'node:net';
import type { Duplex, Readable, Writable } from 'node:stream';
import { messageOf, UnavailableError } from '../../base/errors.js';
import { RECORD_HEADER } from '../../native/sctp.js';
import { formatAddress, type Acceptor, type Connection } from './association.js';
import { resolveHosts } from './hosts.js';
import { ReconnectingClient, type Attempt } from './reconnecting-client.js';
import { SctpAssociation, type RecordSink } from './sctp-association.js';
import { SCTP_DEFAULTS, SCTP_LIMITS, type SctpOptions } from './sctp-options.js';

/** What we use of the npm package `sctp`, which has no types. */
interface LabSocket extends Duplex {
  readonly localPort: number;
  readonly association: { readonly OS: number; readonly state: string };
  connect(options: object): void;
  createStream(stream: number, ppid: number): Writable;
}

interface LabPackage {
  readonly Socket: new (options: object) => LabSocket;
}

const RECEIVE_WINDOW = 256 * 1024;

/** One association of the package's, and the UDP socket under it. */
class LabConnection implements Connection, RecordSink {
  readonly closed: Promise<string>;
  association: SctpAssociation | undefined;
  private onClosed!: (reason: string) => void;
  /** The package forgets the callback of a write when another starts, so they take turns. */
  private writing = Promise.resolve();
  private destroyed = false;

  constructor(
    private readonly socket: LabSocket,
    private readonly udp: UdpSocket,
    private readonly options: SctpOptions,
  ) {
    this.closed = new Promise((resolve) => (this.onClosed = resolve));
    socket.resume().on('stream', (messages: Readable, stream: number) => {
      messages.on('data', (message: Buffer) => {
        const { length } = message;
        if (length <= options.maxLength) this.association?.deliver(message, 0, length, stream);
        else options.log.warn({ length, maxLength: options.maxLength }, 'dropped a message that is too long');
      });
    });
  }

  open(accept: Acceptor): void {
    this.association!.open(accept);
  }

  close(reason: string): void {
    this.association!.close(reason);
  }

  write(records: Buffer, done: () => void): void {
    this.writing = this.writing
      .then(() => this.sendEach(records))
      .then(done)
      .catch((error) => this.association!.abort(messageOf(error)));
  }

  end(records: Buffer): void {
    // Once the peer has begun a shutdown, the package's own end sends nothing, and the peer would keep the association.
    const isUp = (): boolean => this.socket.association.state === 'ESTABLISHED';
    this.write(records, () => (isUp() ? this.socket.end() : this.association!.abort('closed')));
  }

  destroy(): void {
    if (this.destroyed) return;
    this.destroyed = true;
    this.socket.destroy();
    // The ABORT leaves first.
    setImmediate(() => this.udp.close(() => this.onClosed(this.association?.reason ?? 'not connected')));
  }

  private async sendEach(records: Buffer): Promise<void> {
    for (let at = 0; at < records.length && !this.destroyed;) {
      const stream = this.socket.createStream(records.readUInt16BE(at + 6), this.options.ppid);
      const start = at + RECORD_HEADER;
      at = start + records.readUInt32BE(at);
      await new Promise((resolve) => stream.write(records.subarray(start, at), resolve));
    }
  }
}

/** Keeps one association up over UDP (RFC 6951), with no help from the kernel. For labs: see docs/sctp.md. */
export class UdpSctpClient extends ReconnectingClient<SctpOptions> {
  private lab!: LabPackage;
  /** Used again: a peer that still holds the last association refuses a new one from another UDP port. */
  private lastUdpPort = 0;

  protected override prepare(): void {
    try {
      this.lab = createRequire(import.meta.url)('sctp') as LabPackage;
    } catch (cause) {
      const mend = "Install it beside tslee with 'npm install sctp'";
      throw new UnavailableError(`sctp-over-udp needs the optional package 'sctp'. ${mend}.`, { cause });
    }
  }

  protected async dial(attempt: Attempt): Promise<void> {
    const { options, timers } = this;
    const { port, bind, streams = SCTP_DEFAULTS.streams } = options;
    const [host] = (await resolveHosts([options.host])) as [string];
    const udp = await this.openUdp(host);
    if (attempt.signal.aborted) return void udp.close();

    const socket = new this.lab.Socket({ highWaterMark: RECEIVE_WINDOW });
    const connection = new LabConnection(socket, udp, options);
    const lose = (why: string): void =>
      connection.association ? connection.association.abort(why) : attempt.failed(new Error(why));
    attempt.signal.addEventListener('abort', () => connection.destroy());
    udp.on('error', (error: NodeJS.ErrnoException) => lose(error.code ?? error.message));
    socket.on('end', () => lose('the peer closed the connection'));
    socket.on('error', () => lose('the peer reported an SCTP error'));
    socket.on('restart', () => lose('the peer restarted'));
    socket.once('connect', () => {
      if (attempt.signal.aborted) return;
      const local = formatAddress({ host: udp.address().address, port: socket.localPort });
      const negotiated = { local, peer: { hosts: [host], port }, streams: socket.association.OS };
      connection.association = new SctpAssociation(connection, negotiated, options, timers);
      attempt.connected(connection);
    });
    const ports = { port, localPort: bind?.port, OS: streams, MIS: SCTP_LIMITS.streams };
    socket.connect({ ...ports, udpTransport: this.guarded(udp), udpPeer: udp.remoteAddress() });
  }

  private async openUdp(host: string): Promise<UdpSocket> {
    const { bind, udp: ports } = this.options;
    const udp = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
    try {
      await once(udp.bind(ports?.localPort || this.lastUdpPort, bind?.host), 'listening');
      udp.connect(ports?.port ?? SCTP_DEFAULTS.udpPort, host);
      await once(udp, 'connect');
      this.lastUdpPort = udp.address().port;
      return udp;
    } catch (error) {
      udp.close();
      this.lastUdpPort = 0;
      throw error;
    }
  }

  /** The UDP socket as the package sees it. A packet on which it throws must not end the process. */
  private guarded(udp: UdpSocket): EventEmitter {
    const send = (packet: Buffer, _port: number, _host: string, done?: () => void): void =>
      udp.send(packet, () => done?.());
    const guard = Object.assign(new EventEmitter(), { send });
    udp.on('message', (packet, from) => {
      try {
        guard.emit('message', packet, from);
      } catch (error) {
        // No cause for a warning: it throws on good packets too, such as DATA during a shutdown.
        this.options.log.debug({ address: this.address, err: error }, 'the package sctp dropped a packet');
      }
    });
    return guard;
  }
}
