import type { Clock } from './clock.js';

/** Lets callers wait until a condition holds. Its owner calls `check` whenever that may have come about. */
export class Latch {
  private waiting: Set<() => void> | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly holds: () => boolean,
  ) {}

  check(): void {
    if (this.waiting?.size && this.holds()) for (const release of this.waiting) release();
  }

  /** Resolves with whether the condition came to hold within the time. */
  wait(timeoutMs: number): Promise<boolean> {
    if (this.holds() || timeoutMs <= 0) return Promise.resolve(this.holds());
    return new Promise((resolve) => {
      const release = (): void => {
        timer.stop();
        this.waiting?.delete(release);
        resolve(this.holds());
      };
      const timer = this.clock.timer(release);
      timer.start(timeoutMs);
      (this.waiting ??= new Set()).add(release);
    });
  }
}
