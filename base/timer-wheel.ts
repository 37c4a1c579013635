const SLOTS = 32;
/** Nine levels of 32 slots span 2^45 ms, over a thousand years. */
const LEVELS = 9;
const SPANS = Array.from({ length: LEVELS + 1 }, (_, level) => SLOTS ** level);
export const LATEST_DUE = SLOTS ** LEVELS - 1;

/** An entry carries its own links, so that the wheel allocates nothing and cancels in constant time. */
export interface WheelEntry {
  due: number;
  /** Where the wheel holds it, or -1. */
  slot: number;
  before: WheelEntry | undefined;
  after: WheelEntry | undefined;
  expire(): void;
}

/** A hierarchical timing wheel of whole milliseconds. Entries with one deadline expire in the order they were added. */
export class TimerWheel {
  size = 0;
  private time = 0;
  private readonly heads = new Array<WheelEntry | undefined>(SLOTS * LEVELS).fill(undefined);
  private readonly tails = new Array<WheelEntry | undefined>(SLOTS * LEVELS).fill(undefined);
  private readonly occupied = new Int32Array(LEVELS);

  add(entry: WheelEntry): void {
    // The level is that of the highest base-32 digit in which the deadline differs from the present.
    let due = Math.max(entry.due, this.time);
    let time = this.time;
    let level = 0;
    for (;;) {
      const dueAbove = Math.floor(due / SLOTS);
      const timeAbove = Math.floor(time / SLOTS);
      if (dueAbove === timeAbove) break;
      due = dueAbove;
      time = timeAbove;
      level++;
    }
    const digit = due & (SLOTS - 1);
    const slot = level * SLOTS + digit;
    const tail = this.tails[slot];
    entry.slot = slot;
    entry.before = tail;
    if (tail) tail.after = entry;
    else this.heads[slot] = entry;
    this.tails[slot] = entry;
    this.occupied[level]! |= 1 << digit;
    this.size++;
  }

  remove(entry: WheelEntry): void {
    const { slot, before, after } = entry;
    if (slot < 0) return;
    if (before) before.after = after;
    else this.heads[slot] = after;
    if (after) after.before = before;
    else this.tails[slot] = before;
    if (!before && !after) this.occupied[slot >> 5]! &= ~(1 << (slot & (SLOTS - 1)));
    entry.slot = -1;
    entry.before = entry.after = undefined;
    this.size--;
  }

  /** When the wheel next has work: a deadline, or an earlier moment at which entries move down a level. */
  nextWake(): number {
    const slot = this.firstSlot();
    return slot < 0 ? Infinity : this.startOf(slot);
  }

  /** Takes out the earliest entry that is due at `now`, if any. */
  takeDue(now: number): WheelEntry | undefined {
    for (;;) {
      const slot = this.firstSlot();
      if (slot < 0 || this.startOf(slot) > now) {
        this.time = Math.max(this.time, now);
        return undefined;
      }
      this.time = this.startOf(slot);
      for (let entry = this.heads[slot]; entry; entry = this.heads[slot]) {
        this.remove(entry);
        if (slot < SLOTS) return entry;
        this.add(entry);
      }
    }
  }

  private firstSlot(): number {
    for (let level = 0; level < LEVELS; level++) {
      const bits = this.occupied[level]!;
      if (bits !== 0) return level * SLOTS + 31 - Math.clz32(bits & -bits);
    }
    return -1;
  }

  private startOf(slot: number): number {
    const level = slot >> 5;
    return this.time - (this.time % SPANS[level + 1]!) + (slot % SLOTS) * SPANS[level]!;
  }
}
