/** Stands for a secret wherever one would be shown. */
export const MASK = '********';

/** A shorter value is hidden only where it stands alone, or it would garble every line that has its letters. */
const SHORTEST_WITHIN_TEXT = 4;

/** Values that must not be shown, each with what to show instead. */
export class Secrets {
  private readonly labels = new Map<string, string>();
  private pattern: RegExp | undefined;

  get size(): number {
    return this.labels.size;
  }

  add(value: string, label: string = MASK): void {
    if (value === '' || this.labels.has(value)) return;
    this.labels.set(value, label);
    this.pattern = undefined;
  }

  /** Those that are long enough to be looked for within other data, longest first. */
  values(): string[] {
    const long = [...this.labels.keys()].filter(({ length }) => length >= SHORTEST_WITHIN_TEXT);
    return long.sort((a, b) => b.length - a.length);
  }

  hide(text: string): string {
    if (this.labels.size === 0) return text;
    if (!this.pattern) {
      const longestFirst = [...this.labels.keys()].sort((a, b) => b.length - a.length);
      const alternatives = longestFirst.map((value) => {
        const literal = value.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
        return value.length < SHORTEST_WITHIN_TEXT ? `(?<=^|['"])${literal}(?=$|['"])` : literal;
      });
      this.pattern = new RegExp(alternatives.join('|'), 'g');
    }
    return text.replace(this.pattern, (value) => this.labels.get(value)!);
  }
}
