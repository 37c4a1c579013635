import type { Clock } from '../../base/clock.js';
import { Histogram } from '../../base/histogram.js';

const MAX_REASONS = 50;
/** The gap between timed requests is kept near this, however many there are. */
const SAMPLE_GAP_MS = 10;
const MAX_STRIDE = 1024;

/** What one adaptor entity's activities have done. */
export class ActivityFigures {
  started = 0;
  completed = 0;
  /** Those that ended for any other reason. */
  readonly endedBy = new Map<string, number>();
  /** Milliseconds from a peer's request to our answer, of a sample. Whoever reads it may reset it. */
  readonly latency = new Histogram();
  private stride = 1;
  private skip = 0;
  private sampledAt = -Infinity;

  constructor(private readonly clock: Clock) {}

  ended(reason: string): void {
    if (reason === 'completed') return void this.completed++;
    const key = this.endedBy.has(reason) || this.endedBy.size < MAX_REASONS ? reason : 'other';
    this.endedBy.set(key, (this.endedBy.get(key) ?? 0) + 1);
  }

  /** After a burst, the stride would pass over a quiet entity's requests for a long time. */
  timeNext(): void {
    this.skip = 0;
  }

  /** The time, if this request is to be timed. */
  sample(): number | undefined {
    if (--this.skip > 0) return undefined;
    const now = this.clock.now();
    const gap = now - this.sampledAt;
    this.stride = Math.max(
      1,
      Math.min(MAX_STRIDE, gap < SAMPLE_GAP_MS ? this.stride * 2 : (this.stride * SAMPLE_GAP_MS) / gap),
    );
    // At random, so that it does not keep hitting one place in a burst.
    this.skip = Math.round(this.stride * (0.5 + Math.random()));
    this.sampledAt = now;
    return now;
  }
}
