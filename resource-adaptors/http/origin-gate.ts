import { LimitError } from '../../container/index.js';
import type { ClientLimits } from './config.js';

interface Lane {
  busy: number;
  readonly waiting: Set<() => void>;
}

/**
 * Gives each origin its own share of connections and its own queue, so that a slow one delays no other. undici's queue
 * would not do: it has no bound, and keeps requests that were given up.
 */
export class OriginGate {
  private readonly lanes = new Map<string, Lane>();

  constructor(private readonly limits: ClientLimits) {}

  /** Runs `work` when the origin has a free connection, unless `signal` aborts first. */
  async run<T>(origin: string, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    const lane = this.laneTo(origin);
    if (lane.busy < this.limits.maxConnections) lane.busy++;
    else await this.queue(origin, lane, signal);
    try {
      return await work();
    } finally {
      const [next] = lane.waiting;
      if (next) next();
      else if (--lane.busy === 0) this.lanes.delete(origin);
    }
  }

  private laneTo(origin: string): Lane {
    let lane = this.lanes.get(origin);
    if (lane) return lane;
    if (this.lanes.size >= this.limits.maxOrigins) {
      throw new LimitError(`Requests to ${this.lanes.size} origins are under way, which is client.maxOrigins.`);
    }
    this.lanes.set(origin, (lane = { busy: 0, waiting: new Set() }));
    return lane;
  }

  private queue(origin: string, { waiting }: Lane, signal: AbortSignal): Promise<void> {
    if (waiting.size >= this.limits.maxQueued) {
      throw new LimitError(`${waiting.size} requests are waiting for ${origin}, which is client.maxQueued.`);
    }
    return new Promise((resolve, reject) => {
      const admit = (): void => {
        waiting.delete(admit);
        resolve();
      };
      waiting.add(admit);
      signal.addEventListener('abort', () => waiting.delete(admit) && reject(signal.reason as Error));
    });
  }
}
