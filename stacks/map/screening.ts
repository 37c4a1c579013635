import type { ApplicationContext, Operation } from '../tc-user/operation.js';
import type { Code } from '../tcap/service.js';
import { familyOf } from './catalog.js';
import { STANDARD_CONTEXTS } from './contexts.js';
import { InfoRetrievalV2, InterVlrInfoRetrievalV2 } from './mobility/contexts.js';
import { SendAuthenticationInfo, SendIdentification } from './mobility/security.js';
import { SendParameters } from './mobility/send-parameters.js';
import { formIn } from './operation.js';
import { NetworkUnstructuredSsV2, ProcessUnstructuredSsData, ProcessUnstructuredSsRequest } from './ussd-operations.js';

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

const namesOfFamily = ({ name, oid }: ApplicationContext): string[] => [
  familyOf(oid),
  plainName(name.replace(/-v\d+$/, '')),
];

/** All that a rule may call a context. */
export function namesOfContext(context: ApplicationContext): string[] {
  return [context.oid, plainName(context.name), ...namesOfFamily(context)];
}

/** An operation has its newest name and code in every version, so that an older dialog is no way round a rule. */
export function namesOfOperation(context: ApplicationContext, code: Code): Code[] {
  const operation = context.operations.get(code);
  if (!operation) return [code];
  return [code, operation.code, plainName(operation.name), plainName(formIn(operation, context.version).name)];
}

/** An older code that is another operation's today, as 46 is mo-forwardSM's, does not allow this one. */
function namesThatAllow(context: ApplicationContext, code: Code, names: readonly Code[]): readonly Code[] {
  const operation = context.operations.get(code);
  if (!operation || operation.code === code) return names;
  const taken = STANDARD_CONTEXTS.holding(code).some(({ operations }) => operations.get(code)!.code === code);
  return taken ? names.filter((name) => name !== code) : names;
}

interface Successor {
  readonly contextNames: readonly string[];
  readonly names: readonly Code[];
}

const successor = (context: ApplicationContext, { code }: Operation): Successor => ({
  contextNames: namesOfFamily(context),
  names: namesOfOperation(context, code),
});

/** Operations of version 1 that did the work of later ones. A rule that denies the later one denies them too. */
const SUCCESSORS = new Map<Operation | undefined, Successor[]>([
  [
    SendParameters,
    [successor(InfoRetrievalV2, SendAuthenticationInfo), successor(InterVlrInfoRetrievalV2, SendIdentification)],
  ],
  [ProcessUnstructuredSsData, [successor(NetworkUnstructuredSsV2, ProcessUnstructuredSsRequest)]],
]);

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
    this.operations = setOf(settings.operations);
    this.contexts = setOf(settings.contexts);
  }

  matches(globalTitle: string | undefined, contextNames: readonly string[], names: readonly Code[]): boolean {
    return holdsOne(this.operations, names) && this.covers(globalTitle, contextNames);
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
    const allowedAs = namesThatAllow(context, code, names);
    const successors = SUCCESSORS.get(context.operations.get(code));
    const rule = this.rules.find((each) =>
      each.allows
        ? each.matches(globalTitle, contextNames, allowedAs)
        : each.matches(globalTitle, contextNames, names) ||
          successors?.some((later) =>
            each.matches(globalTitle, [...contextNames, ...later.contextNames], [...names, ...later.names]),
          ),
    )!;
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
