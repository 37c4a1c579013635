import { UnavailableError } from '../../base/errors.js';
import type { MtpTransfer } from '../mtp/service.js';
import { M3UA_LIMITS, type M3uaCounters } from './options.js';

/** A bounded queue of DATA that has to wait. */
export class Backlog {
  private transfers: MtpTransfer[] = [];
  private bytes = 0;
  /** Where its messages are going. */
  readonly dpcs = new Set<number>();

  constructor(private readonly counters: M3uaCounters) {}

  get length(): number {
    return this.transfers.length;
  }

  /** Keeps a copy, or throws `UnavailableError`. `why` says what it waits for. */
  add(transfer: MtpTransfer, why: string): void {
    const { data, dpc } = transfer;
    if (this.length >= M3UA_LIMITS.pendingMessages || this.bytes + data.length > M3UA_LIMITS.pendingBytes) {
      throw new UnavailableError(`No route to point code ${dpc}: ${why}, and its queue is full.`);
    }
    this.transfers.push({ ...transfer, data: Buffer.from(data) });
    this.bytes += data.length;
    this.dpcs.add(dpc);
    this.counters.queued++;
  }

  /** Empties it through `send`, oldest first. What that refuses is counted as discarded. */
  drain(send: (transfer: MtpTransfer) => void): number {
    const { transfers, counters } = this;
    const { queued, discarded } = counters;
    this.transfers = [];
    this.bytes = 0;
    this.dpcs.clear();
    for (const transfer of transfers) {
      try {
        send(transfer);
      } catch (error) {
        if (!(error instanceof UnavailableError)) throw error;
        counters.discarded++;
      }
    }
    // What has to wait again was counted the first time.
    counters.queued = queued;
    return counters.discarded - discarded;
  }
}
