import { signalAt } from './address.js';

// A pattern is a string of symbols: the 16 signals, then these. What follows a * is stored backwards.
const ANY = 16;
const STAR = 17;
const END = 18;

/** Marks a node that holds up to `TAIL_SYMBOLS` symbols, five bits each. */
const TAIL = 1 << 30;
const TAIL_SYMBOLS = 6;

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

/** Whether `digits[start, end)` matches the symbols packed in `tail`. Past a `*`, they match from the end. */
function matchesTail(tail: number, digits: string, start: number, end: number, starred: boolean): boolean {
  for (let rest = tail & ~TAIL; rest !== 0; rest >>= 5) {
    const symbol = (rest & 31) - 1;
    if (symbol === STAR) starred = true;
    else if (start === end) return false;
    else if (signalAt(digits, starred ? --end : start++) !== symbol && symbol !== ANY) return false;
  }
  return starred || start === end;
}

type Accepts<Entry> = (entry: Entry) => boolean;

/**
 * Finds the most specific of many digit patterns in steps that follow the number's length, not their count. It is a
 * trie of about 12 octets a pattern, so that a large one still fits the processor's cache.
 */
export class PatternIndex<Entry> {
  /**
   * Two words a node. A branch has a bit for each symbol that leads on, and its first child. Where only one pattern is
   * left, a tail has the rest of its symbols, and the number of its list.
   */
  private readonly nodes: Int32Array;
  /** The entries of a pattern. Patterns with the same single entry share a list. */
  private readonly lists: Entry[][] = [];

  /** Entries with one pattern are tried in the order given. */
  constructor(patterns: readonly (readonly [pattern: string, entry: Entry])[]) {
    const listOf = new Map<string, number>();
    const alone = new Map<Entry, number>();
    const several = new Set<number>();
    for (const [pattern, entry] of patterns) {
      const key = keyOf(pattern);
      const list = listOf.get(key);
      if (list === undefined) {
        if (!alone.has(entry)) alone.set(entry, this.lists.push([entry]) - 1);
        listOf.set(key, alone.get(entry)!);
      } else if (several.has(list)) {
        this.lists[list]!.push(entry);
      } else {
        several.add(this.lists.length);
        listOf.set(key, this.lists.push([...this.lists[list]!, entry]) - 1);
      }
    }
    this.nodes = pack([...listOf.keys()].sort(), listOf);
  }

  /** At the first place where two patterns differ, a digit beats `?`, and `?` beats `*`. */
  find(digits: string, accepts: Accepts<Entry>): Entry | undefined {
    return this.search(0, digits, 0, digits.length, false, accepts);
  }

  private search(
    node: number,
    digits: string,
    start: number,
    end: number,
    starred: boolean,
    accepts: Accepts<Entry>,
  ): Entry | undefined {
    // While only a digit can lead on, there is nothing to come back to.
    while (node >= 0 && this.nodes[node]! < 1 << ANY && start < end) {
      node = this.child(node, signalAt(digits, starred ? --end : start++));
    }
    if (node < 0) return undefined;
    const word = this.nodes[node]!;
    if (word & TAIL) {
      return matchesTail(word, digits, start, end, starred)
        ? this.lists[this.nodes[node + 1]!]!.find(accepts)
        : undefined;
    }
    let found: Entry | undefined;
    if (start < end) {
      const signal = signalAt(digits, starred ? end - 1 : start);
      const from = starred ? start : start + 1;
      const to = starred ? end - 1 : end;
      found =
        this.search(this.child(node, signal), digits, from, to, starred, accepts) ??
        this.search(this.child(node, ANY), digits, from, to, starred, accepts);
    }
    return (
      found ??
      this.search(this.child(node, END), digits, start, end, starred, accepts) ??
      this.search(this.child(node, STAR), digits, start, end, true, accepts)
    );
  }

  private child(node: number, symbol: number): number {
    const bits = this.nodes[node]!;
    return bits & (1 << symbol) ? this.nodes[node + 1]! + 2 * bitCount(bits & ((1 << symbol) - 1)) : -1;
  }
}

/** `keys` are sorted, and differ. */
function pack(keys: readonly string[], listOf: ReadonlyMap<string, number>): Int32Array {
  const nodes = [0, 0];
  const fill = (node: number, from: number, to: number, depth: number): void => {
    const key = keys[from]!;
    if (to - from === 1 && key.length - 1 - depth <= TAIL_SYMBOLS) {
      let tail = 0;
      for (let at = key.length - 2; at >= depth; at--) tail = (tail << 5) | (key.charCodeAt(at) - LETTER + 1);
      nodes[node] = TAIL | tail;
      nodes[node + 1] = listOf.get(key)!;
      return;
    }
    let bits = 0;
    for (let at = from; at < to; at++) bits |= 1 << (keys[at]!.charCodeAt(depth) - LETTER);
    nodes[node] = bits;
    let child = (nodes[node + 1] = nodes.length);
    for (let count = bitCount(bits); count > 0; count--) nodes.push(0, 0);
    for (let start = from, end = from; start < to; start = end, child += 2) {
      while (end < to && keys[end]!.charCodeAt(depth) === keys[start]!.charCodeAt(depth)) end++;
      fill(child, start, end, depth + 1);
    }
  };
  if (keys.length > 0) fill(0, 0, keys.length, 0);
  return Int32Array.from(nodes);
}
