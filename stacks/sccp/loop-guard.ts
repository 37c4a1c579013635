import type { Clock } from '../../base/clock.js';
import type { SccpMessage } from './codec.js';

/**
 * How often one message may be relayed. Past `suspect` it gets a hop counter, which ends a loop and costs a sender
 * that only repeats itself nothing. The others end a loop in which the counter cannot be sent, or is taken off again.
 */
export const LOOP_LIMITS = { suspect: 15, udtOnly: 255, any: 10_000 } as const;

/** A message is remembered for one or two generations. */
const GENERATION = { ms: 5000, size: 100_000 } as const;

/** A UDT has no hop counter, so a relay counts how often it has lately seen each. */
export class LoopGuard {
  private young = new Map<number, number>();
  private old = new Map<number, number>();
  private since = 0;

  constructor(private readonly clock: Clock) {}

  /** Counts a pass, and gives the count. On passing `limit` it starts afresh, since a loop is then broken. */
  pass({ data, calling }: SccpMessage, limit: number): number {
    const age = this.clock.now() - this.since;
    if (age >= GENERATION.ms || this.young.size >= GENERATION.size) {
      this.old = age >= 2 * GENERATION.ms ? new Map<number, number>() : this.young;
      this.young = new Map();
      this.since += age;
    }
    // The called address is left out, since each translation may change it.
    let hash = calling.ssn ?? 0;
    for (let at = 0; at < data.length; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ data[at]!, 0x9e3779b1);
    const key = hash >>> 2;
    const count = (this.young.get(key) ?? this.old.get(key) ?? 0) + 1;
    this.young.set(key, count > limit ? 0 : count);
    return count;
  }
}
