import { getSystemErrorName } from 'node:util';
import { ByteWriter, copyOf } from '../../base/byte-writer.js';
import { messageOf } from '../../base/errors.js';
import type { TimerValues } from '../../base/timer-table.js';
import { READABLE, RECORD, RECORD_HEADER, WRITABLE, type SctpSocket } from '../../native/sctp.js';
import { formatAddress, type Acceptor, type Connection, type Path } from './association.js';
import { SctpAssociation, type RecordSink } from './sctp-association.js';
import type { SctpOptions, TransportTimer } from './sctp-options.js';

const NOTHING: Buffer = Buffer.alloc(0);
/** Shared by all sockets. What is read is copied out, since upper layers keep views of a message. */
let scratch: Buffer | undefined;

/** A connected kernel socket. When the peer restarts, one association ends on it and the next is accepted. */
export class SctpConnection implements Connection, RecordSink {
  readonly closed: Promise<string>;
  private onClosed!: (reason: string) => void;
  private association: SctpAssociation;
  private accept!: Acceptor;
  private unsent = NOTHING;
  private sentTo = 0;
  private onSent: (() => void) | undefined;
  private blocked = false;
  private destroyed = false;
  /** A message that is arriving in parts. Past the limit they are only counted. */
  private parts: ByteWriter | undefined;
  private partsLength = 0;
  private pathsDown = new Set<string>();

  /** Throws if the association is gone already. */
  constructor(
    private readonly socket: SctpSocket,
    private readonly options: SctpOptions,
    private readonly timers: TimerValues<TransportTimer>,
  ) {
    this.association = this.associate();
    this.closed = new Promise((resolve) => (this.onClosed = resolve));
  }

  get paths(): readonly Path[] {
    return this.socket.paths();
  }

  open(accept: Acceptor): void {
    this.accept = accept;
    this.socket.onReady = (events) => {
      try {
        if (events & READABLE) this.read();
        if (events & WRITABLE && this.blocked && !this.destroyed) this.push();
      } catch (error) {
        this.association.abort(messageOf(error));
      }
    };
    this.socket.watch(READABLE);
    this.association.open(accept);
  }

  close(reason: string): void {
    this.association.close(reason);
  }

  write(records: Buffer, done: () => void): void {
    if (this.destroyed) return;
    this.unsent = this.blocked ? Buffer.concat([this.unsent.subarray(this.sentTo), records]) : records;
    this.sentTo = 0;
    this.onSent = done;
    this.push();
  }

  end(records: Buffer): void {
    this.write(records, () => this.socket.shutdown());
  }

  destroy(): void {
    this.destroyed = true;
    this.unsent = NOTHING;
    this.parts = undefined;
    this.socket.close(true);
    // The association takes its reason just after this call.
    queueMicrotask(() => this.onClosed(this.association.reason!));
  }

  private associate(): SctpAssociation {
    const { host, port, streams } = this.socket.status();
    const peer = { hosts: [...new Set([host, ...this.paths.map((path) => path.host)])], port };
    const local = formatAddress(this.socket.local());
    return new SctpAssociation(this, { local, peer, streams }, this.options, this.timers);
  }

  private push(): void {
    try {
      this.sentTo = this.socket.send(this.unsent, this.sentTo, this.options.ppid);
      this.setBlocked(this.sentTo < this.unsent.length);
      if (this.blocked) return;
      this.unsent = NOTHING;
      this.onSent!();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // The peer is closing. Its last messages are still to be read, and after them comes the reason.
      if (code === 'EPIPE' || code === 'ESHUTDOWN') this.setBlocked(false);
      else this.association.abort(messageOf(error));
    }
  }

  private setBlocked(blocked: boolean): void {
    if (blocked !== this.blocked) this.socket.watch(blocked ? READABLE | WRITABLE : READABLE);
    this.blocked = blocked;
  }

  private read(): void {
    scratch ??= Buffer.allocUnsafeSlow(256 * 1024);
    const records = copyOf(scratch, 0, this.socket.receive(scratch));
    for (let at = 0; at < records.length && !this.destroyed;) {
      const kind = records.readUInt16BE(at + 4);
      const detail = records.readUInt16BE(at + 6);
      const start = at + RECORD_HEADER;
      at = start + records.readUInt32BE(at);
      if (kind === RECORD.message && this.partsLength === 0 && at - start <= this.options.maxLength) {
        this.association.deliver(records, start, at, detail);
      } else if (kind === RECORD.message || kind === RECORD.part) {
        this.gather(records.subarray(start, at), kind === RECORD.message, detail);
      } else {
        this.onNotice(kind, detail);
      }
    }
  }

  private gather(part: Buffer, isLast: boolean, stream: number): void {
    const { maxLength, log } = this.options;
    const length = (this.partsLength += part.length);
    if (length <= maxLength) (this.parts ??= new ByteWriter()).bytes(part);
    if (!isLast) return;
    const whole = this.parts?.buffer;
    this.forgetParts();
    if (length <= maxLength) this.association.deliver(whole!, 0, length, stream);
    else log.warn({ remote: this.association.remote, length, maxLength }, 'dropped a message that is too long');
  }

  private forgetParts(): void {
    this.parts = undefined;
    this.partsLength = 0;
  }

  private onNotice(kind: number, errno: number): void {
    const { association } = this;
    if (kind === RECORD.partsAborted) this.forgetParts();
    else if (kind === RECORD.pathChange) this.reportPaths();
    else if (kind === RECORD.restart) this.restart();
    else if (kind === RECORD.lost) association.abort('the peer aborted the association, or stopped answering');
    else {
      const orderly = kind === RECORD.end || getSystemErrorName(-errno) === 'ENOTCONN';
      // The kernel finishes the shutdown by itself.
      this.socket.close(!orderly);
      association.abort(orderly ? 'the peer closed the connection' : `cannot read: ${getSystemErrorName(-errno)}`);
    }
  }

  private restart(): void {
    const old = this.association;
    if (old.reason !== undefined) return old.abort(old.reason);
    this.options.log.warn({ remote: old.remote }, 'the peer restarted its association');
    this.forgetParts();
    this.unsent = NOTHING;
    this.setBlocked(false);
    old.detach('the peer restarted');
    this.association = this.associate();
    this.association.open(this.accept);
  }

  private reportPaths(): void {
    const { log } = this.options;
    const { remote } = this.association;
    const down = new Set<string>();
    for (const { host, state } of this.paths) {
      const was = this.pathsDown.has(host);
      if (state === 'down' || (was && state !== 'up')) down.add(host);
      if (down.has(host) && !was) log.warn({ remote, path: host }, 'an SCTP path is down');
      if (!down.has(host) && was) log.info({ remote, path: host }, 'an SCTP path is up again');
    }
    this.pathsDown = down;
  }
}
