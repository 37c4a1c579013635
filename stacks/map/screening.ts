import type { ApplicationContext } from '../tc-user/operation.js';
import type { Code } from '../tcap/service.js';
import { familyOf } from './catalog.js';
import { STANDARD_CONTEXTS } from './contexts.js';
import { formIn } from './operation.js';

export type Verdict = 'allow' | 'deny';

/** It matches when each list that it has holds a match. */
export interface ScreeningRule {
  readonly name?: string;
  readonly action: Verdict;
  /** Prefixes. */
  readonly callingGlobalTitles?: readonly string[];
  /** Names or object identifiers, with or without the version. */
  readonly contexts?: readonly string[];
  /** Names, local codes or global codes. */
  readonly operations?: readonly Code[];
}

export interface ScreeningSettings {
  readonly default: Verdict;
  readonly rules: readonly ScreeningRule[];
}

/** Spellings of a name differ in case and hyphens: `MtForwardSm` is `mt-forwardSM`. */
export const plainName = (name: string): string => name.toLowerCase().replaceAll('-', '');

/** All that a rule may call a context. */
export function namesOfContext({ name, oid }: ApplicationContext): string[] {
  return [oid, familyOf(oid), plainName(name), plainName(name.replace(/-v\d+$/, ''))];
}

/** An operation has its newest name and code in every version, so that an older dialog is no way round a rule. */
export function namesOfOperation(context: ApplicationContext, code: Code): Code[] {
  const operation = context.operations.get(code);
  if (!operation) return [code];
  return [code, operation.code, plainName(operation.name), plainName(formIn(operation, context.version).name)];
}

/** In version 1 some operations were part of another, as sendAuthenticationInfo was of sendParameters. */
function withStandIns(names: Set<Code>): Set<Code> {
  for (const context of STANDARD_CONTEXTS.contexts) {
    for (const operation of context.operations.values()) {
      if (!names.has(operation.code) && !names.has(plainName(operation.name))) continue;
      const standIn = STANDARD_CONTEXTS.highest(context.oid, 1)?.operations.get(formIn(operation, 1).code);
      if (standIn && standIn !== operation) names.add(plainName(standIn.name));
    }
  }
  return names;
}

const setOf = (names: readonly Code[] | undefined): Set<Code> | undefined =>
  names && new Set(names.map((name) => (typeof name === 'string' ? plainName(name) : name)));

const holdsOne = (set: Set<Code> | undefined, names: readonly Code[]): boolean =>
  !set || names.some((name) => set.has(name));

class Rule {
  count = 0;
  readonly allows: boolean;
  readonly operations: Set<Code> | undefined;
  private readonly contexts: Set<Code> | undefined;

  constructor(
    readonly label: string,
    readonly settings: ScreeningRule,
  ) {
    this.allows = settings.action === 'allow';
    const named = setOf(settings.operations);
    this.operations = named && !this.allows ? withStandIns(named) : named;
    this.contexts = setOf(settings.contexts);
  }

  covers(globalTitle: string | undefined, contextNames: readonly string[]): boolean {
    const prefixes = this.settings.callingGlobalTitles;
    if (prefixes && !prefixes.some((prefix) => globalTitle?.startsWith(prefix))) return false;
    return holdsOne(this.contexts, contextNames);
  }
}

/** One peer's rules, in order. The last is its default, which matches everything. */
export class Screening {
  readonly rules: readonly Rule[];

  constructor(owner: string, settings: ScreeningSettings) {
    this.rules = [
      ...settings.rules.map((rule, index) => new Rule(`${owner}.${rule.name ?? index + 1}`, rule)),
      new Rule(`${owner}.default`, { action: settings.default }),
    ];
  }

  /** Counts an invoke against the first rule that matches. Gives that rule's label if it denies. */
  denies(globalTitle: string | undefined, context: ApplicationContext, code: Code): string | undefined {
    const contextNames = namesOfContext(context);
    const names = namesOfOperation(context, code);
    const rule = this.rules.find((each) => holdsOne(each.operations, names) && each.covers(globalTitle, contextNames))!;
    rule.count++;
    return rule.allows ? undefined : rule.label;
  }

  /** A Begin with no invoke is denied only if no operation that could follow would be allowed. */
  deniesOpening(globalTitle: string | undefined, context: ApplicationContext): string | undefined {
    const names = namesOfContext(context);
    const rule = this.rules.find((each) => (each.allows || !each.operations) && each.covers(globalTitle, names))!;
    if (rule.allows) return undefined;
    rule.count++;
    return rule.label;
  }
}
