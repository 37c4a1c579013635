export interface RosterMember {
  /** Its place in the one roster that holds it. */
  rosterIndex: number;
}

/**
 * An unordered set for members that come and go by the thousand. A `Set` under such churn leaves a chain of discarded
 * tables, which keeps dead members alive through young collections.
 */
export class Roster<T extends RosterMember> {
  private readonly slots: (T | undefined)[] = [];
  size = 0;

  add(member: T): void {
    member.rosterIndex = this.size;
    this.slots[this.size++] = member;
  }

  delete(member: T): void {
    const { slots } = this;
    if (slots[member.rosterIndex] !== member) return;
    const last = slots[--this.size]!;
    slots[(last.rosterIndex = member.rosterIndex)] = last;
    slots[this.size] = undefined;
  }

  /** When a member leaves, the last takes its place. So a walk downwards misses none, even with pauses. */
  at(index: number): T | undefined {
    return this.slots[index];
  }

  /** A copy, so that members may leave while it is walked. */
  all(): T[] {
    return this.slots.slice(0, this.size) as T[];
  }
}
