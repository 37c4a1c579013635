import type { Socket } from 'node:net';
import { ByteWriter } from '../../base/byte-writer.js';
import type { Timer } from '../../base/clock.js';
import { UnavailableError } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import type { TimerValues } from '../../base/timer-table.js';
import { formatAddress, type Acceptor, type Association, type AssociationUser } from './association.js';
import { Deframer, type FrameSink } from './framing.js';
import { TCP_LIMITS, type TcpOptions, type TcpTimer } from './tcp-options.js';

const KEEPALIVE_MS = 60_000;
/** A queue that a burst grew past this is let go once it is empty. */
const KEPT_QUEUE_BYTES = 256 * 1024;

/** A connected socket, opened with `allowHalfOpen`, as an association. It writes once a turn of the event loop. */
export class TcpAssociation implements Association, FrameSink {
  readonly streams = 1;
  readonly remote: string;
  readonly local: string;
  /** Gives the reason, once the socket is gone. */
  readonly closed: Promise<string>;
  private readonly log: Log;
  private readonly maxQueuedBytes: number;
  /** Runs while the queue is full, and while closing. */
  private readonly deadline: Timer;
  private user: AssociationUser | undefined;
  private queue = new ByteWriter();
  /** A flush is due or a write is under way, so new messages wait in the queue. */
  private busy = false;
  private bytesInFlight = 0;
  private closeReason: string | undefined;

  constructor(
    private readonly socket: Socket,
    options: TcpOptions,
    private readonly timers: TimerValues<TcpTimer>,
  ) {
    this.remote = formatAddress({ host: socket.remoteAddress ?? 'unknown', port: socket.remotePort ?? 0 });
    this.local = formatAddress({ host: socket.localAddress ?? 'unknown', port: socket.localPort ?? 0 });
    this.log = options.log;
    this.maxQueuedBytes = options.maxQueuedBytes ?? TCP_LIMITS.maxQueuedBytes;
    this.deadline = options.clock.timer(() => this.abort('the peer stopped reading'));
    const deframer = new Deframer(options.framing, this);
    socket.setNoDelay(true).setKeepAlive(true, KEEPALIVE_MS);
    socket.on('data', (chunk: Buffer) => {
      if (this.closeReason === undefined) deframer.push(chunk);
    });
    socket.on('end', () => this.close('the peer closed the connection'));
    socket.on('error', (error) => this.abort(error.message));
    this.closed = new Promise((resolve) => {
      socket.on('close', () => {
        this.abort('the connection was lost');
        resolve(this.closeReason!);
      });
    });
  }

  open(accept: Acceptor): void {
    try {
      this.user = accept(this);
      if (this.closeReason !== undefined) this.user.onClose(this.closeReason);
    } catch (error) {
      this.report(error);
      this.abort('the connection could not be set up');
    }
  }

  send(message: Uint8Array): void {
    this.compose(message.length).bytes(message);
  }

  compose(length: number): ByteWriter {
    if (this.closeReason !== undefined) {
      throw new UnavailableError(`The connection with ${this.remote} is closed: ${this.closeReason}.`);
    }
    if (this.bytesInFlight + this.queue.length + length > this.maxQueuedBytes) {
      if (this.busy && !this.deadline.running) this.deadline.start(this.timers.stall);
      throw new UnavailableError(`The send queue to ${this.remote} is full, at ${this.maxQueuedBytes} bytes.`);
    }
    if (!this.busy) {
      this.busy = true;
      setImmediate(this.flush);
    }
    return this.queue;
  }

  close(reason: string): void {
    if (this.closeReason !== undefined) return;
    this.deadline.start(this.timers.linger);
    // Reading goes on until the peer closes too: unread input would reset the connection and lose our last octets.
    this.socket.end(this.queue.take());
    this.finish(reason);
  }

  onFrame(buffer: Buffer, start: number, end: number): void {
    if (this.closeReason !== undefined) return;
    try {
      this.user!.onMessage(buffer, start, end, 0);
    } catch (error) {
      this.report(error);
    }
  }

  onFramingLost(reason: string): void {
    this.close(reason);
  }

  private readonly flush = (): void => {
    if (this.closeReason !== undefined) return;
    const bytes = this.queue.take();
    if (this.queue.buffer.length > KEPT_QUEUE_BYTES) this.queue = new ByteWriter();
    this.bytesInFlight = bytes.length;
    this.socket.write(bytes, this.onWritten);
  };

  private readonly onWritten = (): void => {
    if (this.closeReason !== undefined) return;
    this.bytesInFlight = 0;
    this.deadline.stop();
    this.busy = this.queue.length > 0;
    if (this.busy) setImmediate(this.flush);
  };

  private abort(reason: string): void {
    this.deadline.stop();
    this.socket.destroy();
    if (this.closeReason === undefined) this.finish(reason);
  }

  private finish(reason: string): void {
    this.closeReason = reason;
    // Dialogs may hold this object as their path long after it has closed.
    this.queue = new ByteWriter(0);
    try {
      this.user?.onClose(reason);
    } catch (error) {
      this.report(error);
    }
  }

  private report(error: unknown): void {
    this.log.error({ remote: this.remote, err: error }, 'an upper layer failed');
  }
}
