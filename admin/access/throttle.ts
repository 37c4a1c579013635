import type { Clock } from '../../base/clock.js';
import { TsleeError } from '../../base/errors.js';
import { ACCESS_LIMITS } from './limits.js';

const { freeFailures, slowestMs, longestWaitMs, forgetMs, addresses } = ACCESS_LIMITS;

/** Has the attempts of an address that keeps failing take turns, so that making many at once gains nothing. */
export class Throttle {
  /** The longest quiet first. */
  private readonly failing = new Map<string, { readonly failures: number; readonly nextAt: number }>();

  constructor(private readonly clock: Clock) {}

  get size(): number {
    return this.failing.size;
  }

  /** Counts an attempt, and gives how long its answer must wait. Throws if too many wait already. */
  attempt(address: string, failed: boolean): number {
    const now = this.clock.now();
    const known = this.failing.get(address);
    const { failures, nextAt } = known && now - known.nextAt < forgetMs ? known : { failures: 0, nextAt: now };
    const waitMs = Math.max(0, nextAt - now);
    if (waitMs > longestWaitMs) {
      throw new TsleeError('too-many', 'Too many wrong tokens came from this address. Try again in a few seconds.');
    }
    if (!failed) return waitMs;
    const beyond = failures + 1 - freeFailures;
    const gapMs = beyond < 0 ? 0 : Math.min(slowestMs, 125 * 2 ** beyond);
    this.failing.delete(address);
    if (this.failing.size >= addresses) this.failing.delete(this.failing.keys().next().value!);
    this.failing.set(address, { failures: failures + 1, nextAt: now + waitMs + gapMs });
    return waitMs;
  }
}
