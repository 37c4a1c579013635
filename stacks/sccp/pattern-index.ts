import { signalAt } from './address.js';

// A pattern is a string of symbols: the 16 signals, then these. What follows a * is stored backwards.
const ANY = 16;
const STAR = 17;
const END = 18;

/** One letter a symbol, so that keys sort in the order of their symbols. */
const LETTER = 0x41;

function keyOf(pattern: string): string {
  const codes: number[] = [];
  let star = -1;
  for (let i = 0; i < pattern.length; i++) {
    const sign = pattern[i];
    if (sign === '*') star = codes.push(LETTER + STAR);
    else if (sign === '?') codes.push(LETTER + ANY);
    else if (sign !== '/' && sign !== '-' && sign !== '+') codes.push(LETTER + signalAt(pattern, i));
  }
  if (star >= 0) codes.push(...codes.splice(star).reverse());
  return String.fromCharCode(...codes, LETTER + END);
}

function bitCount(bits: number): number {
  bits -= (bits >> 1) & 0x55555555;
  bits = (bits & 0x33333333) + ((bits >> 2) & 0x33333333);
  return Math.imul((bits + (bits >> 4)) & 0x0f0f0f0f, 0x01010101) >> 24;
}

/**
 * Finds the most specific of many digit patterns in time that follows the number's length, not their count. It is a
 * trie packed into 8 octets a node, so that a large one still fits the processor's cache.
 */
export class PatternIndex<Entry> {
  /** For each node, a bit for each symbol that leads on, then its first child. A leaf has its first entry there. */
  private readonly nodes: Int32Array;
  private readonly entries: Entry[];
  /** Whether the next entry has the same pattern. */
  private readonly shared: Uint8Array;

  /** Entries with one pattern are tried in the order given. */
  constructor(entries: readonly Entry[], patternOf: (entry: Entry) => string) {
    const keyed = entries.map((entry) => ({ entry, key: keyOf(patternOf(entry)) }));
    keyed.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0));
    this.entries = keyed.map(({ entry }) => entry);
    this.shared = Uint8Array.from(keyed, ({ key }, at) => Number(key === keyed[at + 1]?.key));
    const nodes = new Int32Array(2 * keyed.reduce((sum, { key }) => sum + key.length, 1));
    let used = 2;
    const fill = (node: number, from: number, to: number, depth: number): void => {
      if (depth === keyed[from]!.key.length) return void (nodes[node + 1] = from);
      for (let at = from; at < to; at++) nodes[node]! |= 1 << (keyed[at]!.key.charCodeAt(depth) - LETTER);
      let child = (nodes[node + 1] = used);
      used += 2 * bitCount(nodes[node]!);
      for (let start = from, end = from; start < to; start = end, child += 2) {
        const letter = keyed[start]!.key.charCodeAt(depth);
        while (end < to && keyed[end]!.key.charCodeAt(depth) === letter) end++;
        fill(child, start, end, depth + 1);
      }
    };
    if (keyed.length > 0) fill(0, 0, keyed.length, 0);
    this.nodes = nodes.slice(0, used);
  }

  /** At the first place where two patterns differ, a digit beats `?`, and `?` beats `*`. */
  find(digits: string, accepts: (entry: Entry) => boolean): Entry | undefined {
    return this.forwards(0, digits, 0, accepts);
  }

  private forwards(node: number, digits: string, at: number, accepts: (entry: Entry) => boolean): Entry | undefined {
    if (node < 0) return undefined;
    const found =
      at === digits.length
        ? this.leaf(this.child(node, END), accepts)
        : (this.forwards(this.child(node, signalAt(digits, at)), digits, at + 1, accepts) ??
          this.forwards(this.child(node, ANY), digits, at + 1, accepts));
    return found ?? this.backwards(this.child(node, STAR), digits, at, digits.length, accepts);
  }

  /** Matches what follows a `*` against the end of `digits[start, end)`. */
  private backwards(
    node: number,
    digits: string,
    start: number,
    end: number,
    accepts: (entry: Entry) => boolean,
  ): Entry | undefined {
    if (node < 0) return undefined;
    const found =
      end === start
        ? undefined
        : (this.backwards(this.child(node, signalAt(digits, end - 1)), digits, start, end - 1, accepts) ??
          this.backwards(this.child(node, ANY), digits, start, end - 1, accepts));
    return found ?? this.leaf(this.child(node, END), accepts);
  }

  private child(node: number, symbol: number): number {
    const bits = this.nodes[node]!;
    return bits & (1 << symbol) ? this.nodes[node + 1]! + 2 * bitCount(bits & ((1 << symbol) - 1)) : -1;
  }

  private leaf(node: number, accepts: (entry: Entry) => boolean): Entry | undefined {
    if (node < 0) return undefined;
    for (let at = this.nodes[node + 1]!; ; at++) {
      if (accepts(this.entries[at]!)) return this.entries[at];
      if (!this.shared[at]) return undefined;
    }
  }
}
