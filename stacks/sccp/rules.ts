import { PatternIndex } from './pattern-index.js';
import type { GlobalTitle, SccpAddress } from './service.js';
import type { Rule, Target, TitleKind } from './settings.js';

export type Source = 'local' | 'remote';

/** A rule, with the pattern that matched. That has 0 for each digit, since only its shape matters from then on. */
export type Match = Omit<Rule, 'patterns'> & { readonly shape: string };

/** What a rule asks besides its digits. */
type Conditions = TitleKind & Pick<Rule, 'ssn' | 'origin'>;

function isOfKind(kind: TitleKind, title: GlobalTitle): boolean {
  return (
    (kind.translationType === undefined || kind.translationType === title.translationType) &&
    (kind.numberingPlan === undefined || kind.numberingPlan === title.numberingPlan) &&
    (kind.natureOfAddress === undefined || kind.natureOfAddress === title.natureOfAddress)
  );
}

function conditionCount({ translationType, numberingPlan, natureOfAddress, ssn, origin }: Conditions): number {
  const asked = [translationType, numberingPlan, natureOfAddress, ssn || undefined, origin];
  return asked.filter((one) => one !== undefined).length;
}

/** The rules of global title translation. Of two with one pattern, the one that asks more wins, and then the first. */
export class RuleTable {
  readonly size: number;
  private readonly index: PatternIndex<Match>;
  private readonly kinds: TitleKind[];

  constructor(rules: readonly Rule[]) {
    this.size = rules.length;
    const ranks: [string, Match][][] = [[], [], [], [], [], []];
    const kinds = new Map<string, TitleKind>();
    // Rules that differ only in their digits share one object, which then stays in the processor's cache.
    const shared = new Map<string, Match>();
    const targets = new Map<Target | undefined, number>();
    const numberOf = (target: Target | undefined): number =>
      targets.get(target) ?? targets.set(target, targets.size).size - 1;
    for (const { patterns, ...rule } of rules) {
      const { mask, ssn, origin, type, primary, backup, loadshareBit } = rule;
      const kind = `${rule.translationType} ${rule.numberingPlan} ${rule.natureOfAddress}`;
      const key = `${kind} ${mask} ${ssn} ${origin} ${type} ${numberOf(primary)} ${numberOf(backup)} ${loadshareBit} `;
      const rank = ranks[conditionCount(rule)]!;
      kinds.set(kind, rule);
      for (const pattern of patterns) {
        const shape = pattern.replace(/[\da-f]/gi, '0');
        let match = shared.get(key + shape);
        if (!match) shared.set(key + shape, (match = { ...rule, shape }));
        rank.push([pattern, match]);
      }
    }
    this.kinds = [...kinds.values()];
    this.index = new PatternIndex(ranks.reverse().flat());
  }

  find({ globalTitle, ssn }: SccpAddress, source: Source): Match | undefined {
    if (!globalTitle || this.size === 0) return undefined;
    return this.index.find(
      globalTitle.digits,
      (rule) =>
        isOfKind(rule, globalTitle) && (!rule.ssn || !ssn || rule.ssn === ssn) && (rule.origin ?? source) === source,
    );
  }

  /** Whether any rule is for titles of this kind, whatever their digits. */
  knowsKind(title: GlobalTitle): boolean {
    return this.kinds.some((kind) => isOfKind(kind, title));
  }
}

/** Where a rule leads, in the order to try. */
export function targetsOf({ type, primary, backup, loadshareBit = 3 }: Match, sls: number, source: Source): Target[] {
  if (!backup || type === 'solitary') return [primary];
  // Our own users' SLS has four bits, so a higher one would never be set.
  const bit = source === 'local' ? Math.min(loadshareBit, 3) : loadshareBit;
  return type === 'loadshared' && (sls >> bit) & 1 ? [backup, primary] : [primary, backup];
}

/** The address that `called`, which matches `rule`, becomes. */
export function translate(called: SccpAddress, rule: Match, target: Target): SccpAddress {
  const digits = masked(called.globalTitle!.digits, rule, target);
  return {
    routeOn: target.routeOn ?? (target.ssn || digits === '' ? 'ssn' : 'gt'),
    pointCode: target.pointCode,
    ssn: target.ssn || called.ssn,
    globalTitle: digits === '' ? undefined : titleOf(digits, called.globalTitle!, target),
    national: called.national,
  };
}

/** A field that the target leaves out stays as it was. */
function titleOf(digits: string, old: GlobalTitle, target: Target): GlobalTitle {
  const numberingPlan = target.numberingPlan ?? old.numberingPlan;
  return {
    digits,
    translationType: target.translationType ?? old.translationType ?? (numberingPlan === undefined ? undefined : 0),
    numberingPlan,
    natureOfAddress: target.natureOfAddress ?? old.natureOfAddress,
    encodingScheme: old.encodingScheme,
  };
}

function masked(digits: string, { shape: pattern, mask }: Match, target: Target): string {
  if (mask === undefined || !/[r-]/i.test(mask)) return digits;
  const replacements = target.digits?.split('/') ?? [];
  const starred = digits.length - pattern.replace(/[-/*+]/g, '').length;
  let [at, result] = [0, ''];
  for (const [index, section] of pattern.split('/').entries()) {
    const length = section.replace(/[-*+]/g, '').length + (section.includes('*') ? starred : 0);
    const action = mask[2 * index]!.toUpperCase();
    if (action === 'K') result += digits.slice(at, at + length);
    else if (action === 'R') result += (replacements[index] ?? '').replace(/[-+]/g, '').toLowerCase();
    at += length;
  }
  return result;
}
