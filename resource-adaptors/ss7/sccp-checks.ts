import type { SccpConfig } from './sccp-config.js';

type Report = (path: string[], message: string) => void;
type RuleConfig = SccpConfig['rules'][string];
export type AddressConfig = SccpConfig['addresses'][string];

export const MAX_RULES = 1_000_000;

/** The address that a rule holds or names. */
export function addressOf(config: SccpConfig, rule: RuleConfig, role: 'primary' | 'backup'): AddressConfig | undefined {
  const given = rule[role];
  if (given === undefined || typeof given === 'object') return given;
  if (role === 'backup' && Object.hasOwn(config.backupAddresses, given)) return config.backupAddresses[given];
  return Object.hasOwn(config.addresses, given) ? config.addresses[given] : undefined;
}

const PATTERN = /^\+?[\da-f?*/-]{1,128}$/i;

/** A space does not part them, since people write spaces within a number. */
export function patternsIn(digits: string): string[] {
  return digits
    .split(/[,\n]/)
    .map((pattern) => pattern.trim())
    .filter((pattern) => pattern !== '');
}

const sectionsIn = (text: string): number => text.split('/').length;

/** What the fields of `sccp` must have in common. */
export function checkSccp(config: SccpConfig, report: Report): void {
  let count = 0;
  for (const id of Object.keys(config.rules)) {
    const inRule: Report = (path, message) => report(['rules', id, ...path], message);
    count += checkPatterns(config.rules[id]!, inRule);
    checkAddresses(config, config.rules[id]!, inRule);
  }
  if (count > MAX_RULES) report(['rules'], `There are ${count} patterns, and ${MAX_RULES} is the most`);
  for (const [sapId, sap] of Object.entries(config.saps)) {
    for (const [id, { firstSls, lastSls }] of Object.entries(sap.destinations)) {
      if (lastSls < firstSls) report(['saps', sapId, 'destinations', id, 'lastSls'], `Expected ${firstSls} or more`);
    }
  }
}

/** Gives the number of patterns. */
function checkPatterns({ digits, mask }: RuleConfig, report: Report): number {
  const patterns = patternsIn(digits);
  const wrong = patterns.find((pattern) => !PATTERN.test(pattern));
  const starred = patterns.find((pattern) => pattern.indexOf('*') !== pattern.lastIndexOf('*'));
  const uneven = mask && patterns.find((pattern) => sectionsIn(pattern) !== sectionsIn(mask));
  if (wrong !== undefined || patterns.length === 0) {
    report(
      ['digits'],
      `Expected up to 128 of digits, ?, *, - and /, such as '44/*', not '${wrong?.slice(0, 40) ?? ''}'`,
    );
  } else if (starred) {
    report(['digits'], `A pattern can have only one *, and '${starred}' has more`);
  } else if (uneven) {
    report(['mask'], `Expected as many sections as '${uneven}' has, which is ${sectionsIn(uneven)}`);
  }
  return patterns.length;
}

function checkAddresses(config: SccpConfig, rule: RuleConfig, report: Report): void {
  const { mask, type } = rule;
  if (rule.backup === undefined && type !== undefined && type !== 'solitary') {
    report(['backup'], `A ${type} rule needs a backup address`);
  }
  for (const role of ['primary', 'backup'] as const) {
    const given = rule[role];
    if (given === undefined) continue;
    const address = addressOf(config, rule, role);
    if (!address) {
      report([role], `There is no ${role} address '${given as string}'. Add it first, or write the address here`);
    } else if (
      mask &&
      /r/i.test(mask) &&
      (address.digits === undefined || sectionsIn(address.digits) !== sectionsIn(mask))
    ) {
      const example = mask.replace(/k/gi, '-').replace(/r/gi, '44');
      report([role], `The mask ${mask} needs an address whose digits have the same sections, such as '${example}'`);
    }
  }
}
