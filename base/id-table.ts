const MIN_BITS = 10;

/** Members by their 32-bit `id`, with open addressing. It replaces a `Map` for the reason that `Roster` gives. */
export class IdTable<T extends { readonly id: number }> {
  size = 0;
  private bits = MIN_BITS;
  private slots = new Array<T | undefined>(1 << MIN_BITS).fill(undefined);

  get(id: number): T | undefined {
    return this.slots[this.find(id)];
  }

  /** The id must not be in use. */
  add(member: T): void {
    this.slots[this.find(member.id)] = member;
    if (++this.size * 2 > this.slots.length) this.resize(this.bits + 1);
  }

  delete(id: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let hole = this.find(id);
    if (!slots[hole]) return;
    // Later members of the run move back, so that no look-up meets a gap before its member.
    for (let at = (hole + 1) & mask, member = slots[at]; member; member = slots[(at = (at + 1) & mask)]) {
      if (((at - this.home(member.id)) & mask) < ((at - hole) & mask)) continue;
      slots[hole] = member;
      hole = at;
    }
    slots[hole] = undefined;
    if (--this.size * 16 < slots.length && this.bits > MIN_BITS) this.resize(this.bits - 1);
  }

  /** A copy, so that members may leave while it is walked. */
  all(): T[] {
    return this.slots.filter((member) => member !== undefined);
  }

  private home(id: number): number {
    return Math.imul(id, 0x9e3779b1) >>> (32 - this.bits);
  }

  private find(id: number): number {
    const { slots } = this;
    let at = this.home(id);
    for (let member = slots[at]; member && member.id !== id; member = slots[at]) at = (at + 1) & (slots.length - 1);
    return at;
  }

  private resize(bits: number): void {
    const members = this.all();
    this.bits = bits;
    this.slots = new Array<T | undefined>(1 << bits).fill(undefined);
    for (const member of members) this.slots[this.find(member.id)] = member;
  }
}
