import type { ByteWriter } from '../../base/byte-writer.js';
import { EncodeError } from '../../base/errors.js';
import type { TimerValues } from '../../base/timer-table.js';
import { RECORD, RECORD_HEADER } from '../../native/sctp.js';
import { formatAddress, type Path, type PeerAddresses } from './association.js';
import { QueuedAssociation } from './queued-association.js';
import type { SctpOptions, TransportTimer } from './sctp-options.js';

/** What carries an SCTP association. It is given messages as the records of native/sctp.ts. */
export interface RecordSink {
  readonly paths?: readonly Path[];
  write(records: Buffer, done: () => void): void;
  end(records: Buffer): void;
  destroy(): void;
}

export interface Negotiated {
  readonly local: string;
  /** The primary address comes first. */
  readonly peer: PeerAddresses;
  readonly streams: number;
}

/** An SCTP association, from its start until it closes or the peer restarts. */
export class SctpAssociation extends QueuedAssociation {
  readonly streams: number;
  readonly remote: string;
  readonly local: string;
  readonly peer: PeerAddresses;
  private readonly maxLength: number;

  constructor(
    private readonly sink: RecordSink,
    { local, peer, streams }: Negotiated,
    options: SctpOptions,
    timers: TimerValues<TransportTimer>,
  ) {
    super(options, timers);
    this.streams = streams;
    this.remote = formatAddress({ host: peer.hosts[0]!, port: peer.port });
    this.local = local;
    this.peer = peer;
    this.maxLength = options.maxLength;
  }

  get paths(): readonly Path[] | undefined {
    return this.sink.paths;
  }

  /** Why it closed, once it has. */
  get reason(): string | undefined {
    return this.closeReason;
  }

  compose(length: number, stream: number): ByteWriter {
    // The kernel would refuse these later, where it would cost the whole association.
    if (!(length > 0 && length <= this.maxLength)) {
      throw new EncodeError(`${length} octets is outside 1 to ${this.maxLength}`, 'length');
    }
    if (!(stream >= 0 && stream < this.streams)) {
      throw new EncodeError(`${this.remote} has streams 0 to ${this.streams - 1}, not ${stream}`, 'stream');
    }
    const writer = this.reserve(RECORD_HEADER + length);
    writer.u32(length);
    writer.u16(RECORD.message);
    writer.u16(stream);
    return writer;
  }

  protected write(records: Buffer, done: () => void): void {
    this.sink.write(records, done);
  }

  protected end(records: Buffer): void {
    this.sink.end(records);
  }

  protected destroy(): void {
    this.sink.destroy();
  }
}
