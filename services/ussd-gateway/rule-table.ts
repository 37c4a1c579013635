import type { Rule } from './config.js';

export interface Match {
  readonly rule: Rule;
  /** The dialled string without its dial-ahead. */
  readonly serviceCode: string;
  /** What was dialled ahead. */
  readonly inputs: string[];
}

/** Finds the longest rule for a dialled string, in a time that depends on that string alone. */
export class RuleTable {
  private static readonly built = new WeakMap<readonly Rule[], RuleTable>();
  /** By code, without the final `#`. */
  private readonly rules = new Map<string, Rule>();
  private longest = 0;

  /** Built once for each configuration. */
  static of(rules: readonly Rule[]): RuleTable {
    if (!this.built.has(rules)) this.built.set(rules, new RuleTable(rules));
    return this.built.get(rules)!;
  }

  private constructor(rules: readonly Rule[]) {
    for (const rule of rules) {
      this.rules.set(rule.code.slice(0, -1), rule);
      this.longest = Math.max(this.longest, rule.code.length - 1);
    }
  }

  find(dialled: string): Match | undefined {
    if (!dialled.endsWith('#')) return undefined;
    const body = dialled.slice(0, -1);
    for (let length = Math.min(body.length, this.longest); length > 0; length--) {
      const rule = this.rules.get(body.slice(0, length));
      if (!rule) continue;
      const [tail, ...inputs] = body.slice(length).split('*');
      if (tail && rule.match !== 'prefix') continue;
      if (inputs.length > 0 && rule.match === 'exact') continue;
      return { rule, serviceCode: `${body.slice(0, length)}${tail}#`, inputs };
    }
    return undefined;
  }
}
