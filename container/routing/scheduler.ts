import type { Log } from '../../base/log.js';

export interface Job {
  run(): void;
}

/** Services that fire events at each other for ever must not starve the sockets. */
const JOBS_BEFORE_YIELD = 50_000;

const resolved = Promise.resolve();

/** Runs service code in order, in one microtask for all that a socket read brought, and never inside a caller. */
export class Scheduler {
  private jobs: Job[] = [];
  private due = false;
  private paused = false;
  private budget = JOBS_BEFORE_YIELD;

  constructor(
    private readonly log: Log,
    private readonly onIdle: () => void,
  ) {}

  get idle(): boolean {
    return !this.due;
  }

  pause(): void {
    this.paused = true;
  }

  resume(): void {
    this.paused = false;
    if (this.due) void resolved.then(this.drain);
  }

  add(job: Job): void {
    this.jobs.push(job);
    if (this.due) return;
    this.due = true;
    void resolved.then(this.drain);
  }

  private readonly drain = (): void => {
    if (this.paused) return;
    while (this.jobs.length > 0) {
      if (this.budget <= 0) {
        this.budget = JOBS_BEFORE_YIELD;
        setImmediate(this.drain);
        return;
      }
      const batch = this.jobs;
      this.jobs = [];
      this.budget -= batch.length;
      for (const job of batch) {
        try {
          job.run();
        } catch (err) {
          this.log.error({ err }, 'event delivery failed');
        }
      }
    }
    this.due = false;
    this.onIdle();
  };
}
