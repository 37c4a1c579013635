import { ByteWriter } from '../../base/byte-writer.js';
import type { Clock, Timer } from '../../base/clock.js';
import { UnavailableError } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import type { TimerValues } from '../../base/timer-table.js';
import type { Acceptor, Association, AssociationUser } from './association.js';
import { TCP_LIMITS } from './tcp-options.js';

/** A queue that a burst grew past this is let go once it is empty. */
const KEPT_QUEUE_BYTES = 256 * 1024;

export interface QueueOptions {
  readonly clock: Clock;
  readonly log: Log;
  readonly maxQueuedBytes?: number;
}

/** What all transports share: a bounded queue that is written once a turn of the event loop, and closing once. */
export abstract class QueuedAssociation implements Association {
  abstract readonly streams: number;
  abstract readonly remote: string;
  protected closeReason: string | undefined;
  private readonly log: Log;
  private readonly maxQueuedBytes: number;
  /** Runs while the queue is full, and while closing. */
  private readonly deadline: Timer;
  private user: AssociationUser | undefined;
  private queue = new ByteWriter();
  /** A flush is due or a write is under way, so new messages wait in the queue. */
  private busy = false;
  private bytesInFlight = 0;

  constructor(
    options: QueueOptions,
    private readonly timers: TimerValues<'stall' | 'linger'>,
  ) {
    this.log = options.log;
    this.maxQueuedBytes = options.maxQueuedBytes ?? TCP_LIMITS.maxQueuedBytes;
    this.deadline = options.clock.timer(() => this.abort('the peer stopped reading'));
  }

  /** Not called again before `done`. */
  protected abstract write(bytes: Buffer, done: () => void): void;
  /** Sends these after any write that is under way, and closes in order. */
  protected abstract end(bytes: Buffer): void;
  protected abstract destroy(): void;

  open(accept: Acceptor): void {
    try {
      this.user = accept(this);
      if (this.closeReason !== undefined) this.user.onClose(this.closeReason);
    } catch (error) {
      this.report(error);
      this.abort('the connection could not be set up');
    }
  }

  send(message: Uint8Array, stream: number = 0): void {
    this.compose(message.length, stream).bytes(message);
  }

  abstract compose(length: number, stream: number): ByteWriter;

  close(reason: string): void {
    if (this.closeReason !== undefined) return;
    this.deadline.start(this.timers.linger);
    const rest = this.queue.take();
    this.finish(reason);
    this.end(rest);
  }

  /** Closes without sending what is queued. */
  abort(reason: string): void {
    this.destroy();
    this.detach(reason);
  }

  /** Ends this association, and leaves its socket alone. */
  detach(reason: string): void {
    this.deadline.stop();
    if (this.closeReason === undefined) this.finish(reason);
  }

  deliver(buffer: Buffer, start: number, end: number, stream: number): void {
    if (this.closeReason !== undefined) return;
    try {
      this.user!.onMessage(buffer, start, end, stream);
    } catch (error) {
      this.report(error);
    }
  }

  protected reserve(length: number): ByteWriter {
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

  private readonly flush = (): void => {
    if (this.closeReason !== undefined) return;
    const bytes = this.queue.take();
    if (this.queue.buffer.length > KEPT_QUEUE_BYTES) this.queue = new ByteWriter();
    this.bytesInFlight = bytes.length;
    this.write(bytes, this.onWritten);
  };

  private readonly onWritten = (): void => {
    if (this.closeReason !== undefined) return;
    this.bytesInFlight = 0;
    this.deadline.stop();
    this.busy = this.queue.length > 0;
    if (this.busy) setImmediate(this.flush);
  };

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
