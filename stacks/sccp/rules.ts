import { PatternIndex } from './pattern-index.js';
import type { GlobalTitle, SccpAddress } from './service.js';
import type { Rule, Target, TitleKind } from './settings.js';

export type Source = 'local' | 'remote';

/** What a rule asks besides its digits. Rules that ask the same share one. */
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
  private readonly index: PatternIndex<Rule>;
  private readonly kinds: TitleKind[];

  constructor(rules: readonly Rule[]) {
    this.size = rules.length;
    const ranks: Rule[][] = [[], [], [], [], [], []];
    const kinds = new Map<number, TitleKind>();
    for (const rule of rules) {
      const { translationType = 256, numberingPlan = 256, natureOfAddress = 256 } = rule;
      kinds.set((translationType << 18) | (numberingPlan << 9) | natureOfAddress, rule);
      ranks[conditionCount(rule)]!.push(rule);
    }
    this.kinds = [...kinds.values()];
    this.index = new PatternIndex(ranks.reverse().flat(), (rule) => rule.digits);
  }

  find({ globalTitle, ssn }: SccpAddress, source: Source): Rule | undefined {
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
export function targetsOf({ type, primary, backup, loadshareBit = 3 }: Rule, sls: number, source: Source): Target[] {
  if (!backup || type === 'solitary') return [primary];
  // Our own users' SLS has four bits, so a higher one would never be set.
  const bit = source === 'local' ? Math.min(loadshareBit, 3) : loadshareBit;
  return type === 'loadshared' && (sls >> bit) & 1 ? [backup, primary] : [primary, backup];
}

/** The address that `called`, which matches `rule`, becomes. */
export function translate(called: SccpAddress, rule: Rule, target: Target): SccpAddress {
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

function masked(digits: string, { digits: pattern, mask }: Rule, target: Target): string {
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
