import { performance } from 'node:perf_hooks';
import { LATEST_DUE, TimerWheel, type WheelEntry } from './timer-wheel.js';

/** A timer that can be started again and again. */
export interface Timer {
  readonly running: boolean;
  /** Starts it, or starts it afresh. */
  start(delayMs: number): void;
  stop(): void;
}

/** The only source of time and of timers, so that a test can replace both. */
export interface Clock {
  /** Monotonic milliseconds, with a fraction. Use it for every duration. */
  now(): number;
  /** Milliseconds since 1970. It can step, so use it only to say when something happened. */
  wall(): number;
  /** Makes a stopped timer. Passing a shared function and an `owner` saves a closure for each timer. */
  timer<T = undefined>(onExpiry: (owner: T) => void, owner?: T): Timer;
  /** How many timers are running. */
  readonly timerCount: number;
}

class WheelTimer<T> implements Timer, WheelEntry {
  due = 0;
  slot = -1;
  before: WheelEntry | undefined = undefined;
  after: WheelEntry | undefined = undefined;

  constructor(
    private readonly clock: WheelClock,
    private readonly onExpiry: (owner: T) => void,
    private readonly owner: T,
  ) {}

  get running(): boolean {
    return this.slot >= 0;
  }

  start(delayMs: number): void {
    const { clock } = this;
    clock.wheel.remove(this);
    // At least 1 ms, so that a timer which restarts itself lets time move on.
    this.due = Math.min(Math.ceil(clock.now() + (delayMs > 1 ? delayMs : 1)), LATEST_DUE);
    clock.wheel.add(this);
    clock.wakeBy(this.due);
  }

  stop(): void {
    this.clock.wheel.remove(this);
  }

  expire(): void {
    this.onExpiry(this.owner);
  }
}

/** What the real and the fake clock share. */
export abstract class WheelClock implements Clock {
  readonly wheel = new TimerWheel();

  abstract now(): number;
  abstract wall(): number;
  abstract wakeBy(due: number): void;

  timer<T = undefined>(onExpiry: (owner: T) => void, owner?: T): Timer {
    return new WheelTimer(this, onExpiry, owner as T);
  }

  get timerCount(): number {
    return this.wheel.size;
  }
}

const LONGEST_SLEEP_MS = 3_600_000;

/** Real time, on one `setTimeout`. Its timers do not keep the process alive. */
export class SystemClock extends WheelClock {
  private wakeAt = Infinity;
  private sleeper: NodeJS.Timeout | undefined;

  /** @param onError hears what a timer's callback throws; the other timers still expire. */
  constructor(private readonly onError: (error: unknown) => void) {
    super();
  }

  now(): number {
    return performance.now();
  }

  wall(): number {
    return Date.now();
  }

  wakeBy(due: number): void {
    if (due >= this.wakeAt) return;
    this.wakeAt = due;
    clearTimeout(this.sleeper);
    this.sleeper = setTimeout(this.wake, Math.min(Math.max(due - this.now(), 1), LONGEST_SLEEP_MS)).unref();
  }

  private readonly wake = (): void => {
    const now = Math.floor(this.now());
    for (let entry = this.wheel.takeDue(now); entry; entry = this.wheel.takeDue(now)) {
      try {
        entry.expire();
      } catch (error) {
        this.onError(error);
      }
    }
    this.wakeAt = Infinity;
    this.wakeBy(this.wheel.nextWake());
  };
}

/** Resolves after `delayMs` on that clock. */
export function sleep(clock: Clock, delayMs: number): Promise<void> {
  return new Promise((resolve) => clock.timer(resolve).start(delayMs));
}
