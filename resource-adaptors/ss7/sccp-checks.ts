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

const sectionsIn = (text: string): number => text.split('/').length;

/** What the fields of `sccp` must have in common. */
export function checkSccp(config: SccpConfig, report: Report): void {
  const ids = Object.keys(config.rules);
  if (ids.length > MAX_RULES) return report(['rules'], `There are ${ids.length} rules, and ${MAX_RULES} is the most`);
  for (const id of ids) checkRule(config, config.rules[id]!, (path, text) => report(['rules', id, ...path], text));
  for (const [sapId, sap] of Object.entries(config.saps)) {
    for (const [id, { firstSls, lastSls }] of Object.entries(sap.destinations)) {
      if (lastSls < firstSls) report(['saps', sapId, 'destinations', id, 'lastSls'], `Expected ${firstSls} or more`);
    }
  }
}

function checkRule(config: SccpConfig, rule: RuleConfig, report: Report): void {
  const { digits, mask, type } = rule;
  const sections = sectionsIn(digits);
  if (digits.indexOf('*') !== digits.lastIndexOf('*')) report(['digits'], 'A pattern can have only one *');
  if (mask !== undefined && sectionsIn(mask) !== sections) {
    return report(['mask'], `Expected as many sections as '${digits}' has, which is ${sections}`);
  }
  if (rule.backup === undefined && type !== undefined && type !== 'solitary') {
    report(['backup'], `A ${type} rule needs a backup address`);
  }
  for (const role of ['primary', 'backup'] as const) {
    const given = rule[role];
    if (given === undefined) continue;
    const address = addressOf(config, rule, role);
    if (!address) {
      report([role], `There is no ${role} address '${given as string}'. Add it first, or write the address here`);
    } else if (mask && /r/i.test(mask) && (address.digits === undefined || sectionsIn(address.digits) !== sections)) {
      const example = mask.replace(/k/gi, '-').replace(/r/gi, '44');
      report([role], `The mask ${mask} needs an address whose digits have the same sections, such as '${example}'`);
    }
  }
}
