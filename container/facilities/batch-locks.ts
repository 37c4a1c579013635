import type { Clock } from '../../base/clock.js';

/** A batch whose function hangs holds up others for no longer than this. */
export const LONGEST_HOLD_MS = 2000;

interface Turn {
  next?: Turn;
  begin?: () => void;
}

/**
 * Lets batches that fight over a row take turns. Only fairness rests on this; version checks keep them right.
 * @internal
 */
export class RowLocks {
  private readonly lastInLine = new Map<string, Turn>();

  constructor(private readonly clock: Clock) {}

  get idle(): boolean {
    return this.lastInLine.size === 0;
  }

  isTaken(id: string): boolean {
    return this.lastInLine.has(id);
  }

  /** Gives the function that releases them. It joins every line at once, so no two batches wait for each other. */
  async take(ids: Iterable<string>): Promise<() => void> {
    const waits: Promise<void>[] = [];
    const turns = Array.from(ids, (id) => {
      const turn: Turn = {};
      const before = this.lastInLine.get(id);
      this.lastInLine.set(id, turn);
      if (before) {
        before.next = turn;
        waits.push(new Promise((resolve) => (turn.begin = resolve)));
      }
      return { id, turn };
    });
    await Promise.all(waits);
    const release = (): void => {
      timer.stop();
      for (const { id, turn } of turns.splice(0)) {
        if (turn.next) turn.next.begin?.();
        else this.lastInLine.delete(id);
      }
    };
    const timer = this.clock.timer(release);
    timer.start(LONGEST_HOLD_MS);
    return release;
  }
}
