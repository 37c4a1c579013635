import { WheelClock } from './clock.js';

/** Lets every promise that can settle do so. */
export function settle(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** A clock that moves only when told to. */
export class FakeClock extends WheelClock {
  private time = 0;

  constructor(private wallAtZero: number = Date.UTC(2030, 0, 1)) {
    super();
  }

  now(): number {
    return this.time;
  }

  wall(): number {
    return this.wallAtZero + this.time;
  }

  wakeBy(): void {
    // Nothing sleeps: `advance` finds what is due.
  }

  /** Steps the wall clock alone, as NTP or an operator might. */
  stepWall(byMs: number): void {
    this.wallAtZero += byMs;
  }

  /** Moves time on, and lets promises settle after each moment at which timers expire. */
  async advance(ms: number): Promise<void> {
    const end = this.time + ms;
    await settle();
    while (this.wheel.nextWake() <= end) if (this.expireNext()) await settle();
    this.time = end;
  }

  /** Moves time on at once, for code that uses no promises. */
  advanceSync(ms: number): void {
    const end = this.time + ms;
    while (this.wheel.nextWake() <= end) this.expireNext();
    this.time = end;
  }

  private expireNext(): boolean {
    this.time = Math.max(this.time, this.wheel.nextWake());
    const now = Math.floor(this.time);
    let expired = false;
    for (let entry = this.wheel.takeDue(now); entry; entry = this.wheel.takeDue(now)) {
      entry.expire();
      expired = true;
    }
    return expired;
  }
}
