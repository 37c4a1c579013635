import { ConfigError } from '../../../base/errors.js';
import type { Variant } from '../../../stacks/mtp/point-code.js';
import type { AddressConfig } from '../sccp-checks.js';
import { choice, integer, keyed, number, optional, orNone, pointCode, refused, text } from './arguments.js';
import type { Command, Target, Values } from './command.js';
import { networkId } from './sccp.js';
import { newId, tableCommands } from './tables.js';
import { existing, mapAt, namesWhere, refuseIf, type Written } from './written.js';

const party = {
  indicator: integer('address-indicator', 'The octet that says which of the next five count', 0, 255),
  pointCode: orNone(pointCode('point-code', 'The point code')),
  ssn: orNone(number('subsystem-number', 'The subsystem', 0, 255)),
  translationType: orNone(number('translation-type', "The title's type", 0, 255)),
  numberingPlan: orNone(number('numbering-plan', '1 is E.164', 0, 15)),
  natureOfAddress: orNone(number('nature-of-address-indicator', '4 is international', 0, 127)),
};
type Field = Exclude<keyof typeof party, 'indicator'>;

/** What a title holds, by the global title indicator (Q.713 §3.4.1, T1.112.3 §3.4.1). */
const TITLES: Record<'itu' | 'ansi', Field[][]> = {
  itu: [
    [],
    ['natureOfAddress'],
    ['translationType'],
    ['translationType', 'numberingPlan'],
    ['translationType', 'numberingPlan', 'natureOfAddress'],
  ],
  ansi: [[], ['translationType', 'numberingPlan'], ['translationType']],
};

/** The fields that the address indicator says are there. */
function partyOf(values: Values<typeof party>, variant: Variant, notes: string[]): Written {
  const { indicator } = values;
  const kind = (indicator >> 2) & 15;
  const title = TITLES[variant === 'ansi' ? 'ansi' : 'itu'][kind];
  if (!title) throw new ConfigError(`<address-indicator>: ${indicator} has the unknown title indicator ${kind}.`);
  const bits: Field[] = variant === 'ansi' ? ['ssn', 'pointCode'] : ['pointCode', 'ssn'];
  const present = [...bits.filter((_, bit) => indicator & (1 << bit)), ...title];
  const dropped = (Object.keys(party).slice(1) as Field[]).filter((key) => values[key] && !present.includes(key));
  const names = dropped.map((key) => `<${party[key].name}>`).join(', ');
  if (names) notes.push(`the address indicator ${indicator} leaves out ${names}.`);
  return { routeOn: indicator & 0x40 ? 'ssn' : 'gt', ...Object.fromEntries(present.map((key) => [key, values[key]])) };
}

const tableOf = ({ written }: Target, key: string): Written => mapAt(written, 'sccp', key);
const has = (target: Target, key: string, id: number | string): boolean => Object.hasOwn(tableOf(target, key), id);

const kindRow = (kind: AddressConfig): Record<string, number | undefined> => ({
  tt: kind.translationType,
  np: kind.numberingPlan,
  nai: kind.natureOfAddress,
});

function addresses(word: string, noun: string, key: 'addresses' | 'backupAddresses', alias?: string): Command[] {
  return tableCommands({
    word,
    alias,
    noun,
    within: {},
    fields: {
      ...party,
      digits: text('digits', "What the mask's R sections put in", 'digits, with / and -', /^\+?[\da-f/-]+$/i),
    },
    written: (target) => tableOf(target, key),
    inForce: ({ sccp }) => sccp[key],
    entry(values, notes, { config }) {
      const address = partyOf(values, config.variant, notes);
      if (values.pointCode && !('pointCode' in address)) notes.push('with no point code, it leads to this node.');
      return { ...address, digits: values.digits };
    },
    rows: () => (address) => ({
      routeOn: address.routeOn,
      pointCode: address.pointCode,
      ssn: address.ssn,
      ...kindRow(address),
      digits: address.digits,
    }),
    checkUnused(target, id) {
      // A backup is looked for among the backup addresses, and then among the others.
      const asBackup = key === 'backupAddresses' || !has(target, 'backupAddresses', id);
      const roles = [...(key === 'addresses' ? ['primary'] : []), ...(asBackup ? ['backup'] : [])];
      const [rule] = namesWhere(tableOf(target, 'rules'), (each) =>
        roles.some((role) => String((each as Written)[role]) === id),
      );
      refuseIf(rule, `The rule '${rule}' uses the ${noun} '${id}'. Modify or delete that rule first.`);
    },
  });
}

const BITS = Object.fromEntries([0, 1, 2, 3, 4].map((bit) => [`bit${bit}`, bit]));
const ORIGINS = { localOriginated: 'local', remoteOriginated: 'remote', all: null } as const;

const shown = (address: AddressConfig | string | number | undefined): string | number | undefined =>
  typeof address === 'object' ? JSON.stringify(address) : address;

const rules = tableCommands({
  word: 'rule',
  noun: 'rule',
  within: {},
  fields: {
    mask: text('mask', 'Keep, replace or drop each section', 'K, R or -, with / between', /^[KR-](\/[KR-])*$/i),
    ...party,
    digits: text('digits', 'The titles to match', 'digits, with ?, *, - and /', /^\+?[\da-f?*/-]+$/i),
    type: optional(
      choice('ruleType', 'By default dominant with a backup, and solitary without', {
        solitary: 'solitary',
        dominant: 'dominant',
        loadshared: 'loadshared',
      }),
    ),
    primary: newId('primary-address-id', 'From sccp primary_add'),
    backup: { ...keyed('backup-addressid', orNone(newId('backup-address-id', 'From sccp backup_add'))), bare: true },
    bit: {
      ...keyed('loadsharing-algo', choice('loadsharing-algorithm', 'The bit of the SLS that picks the backup', BITS)),
      bare: true,
    },
    origin: keyed('origination-type', choice('origination-type', 'Whose messages it matches', ORIGINS)),
    networkId,
    newCalling: refused('newcgparty-addressid', "set the entity's globalTitle for our own messages"),
  },
  written: (target) => tableOf(target, 'rules'),
  inForce: ({ sccp }) => sccp.rules,
  entry(values, notes, target, old) {
    const { mask, digits, primary, backup = null, bit, origin = old?.['origin'] } = values;
    const { type = backup === null ? 'solitary' : 'dominant' } = values;
    const sections = digits.split('/').length;
    if (mask.split('/').length !== sections) {
      throw new ConfigError(`<mask>: expected as many sections as <digits> has, which is ${sections}, not '${mask}'.`);
    }
    if (type !== 'solitary' && backup === null) throw new ConfigError(`<backup-address-id>: a ${type} rule needs one.`);
    // The guides' `modify` has no algorithm.
    if (type === 'loadshared' && bit === undefined && !old) {
      throw new ConfigError('<loadsharing-algorithm>: a loadshared rule needs one, such as bit3 or bit4.');
    }
    existing(tableOf(target, 'addresses'), 'primary address', primary);
    if (backup !== null && !has(target, 'addresses', backup)) {
      existing(tableOf(target, 'backupAddresses'), 'backup address', backup);
    }
    const { pointCode, ssn, ...kind } = partyOf(values, target.config.variant, notes);
    if (pointCode) notes.push("a rule's <point-code> is kept, but not compared.");
    if (type === 'solitary' && backup !== null) notes.push('a solitary rule does not use <backup-address-id>.');
    if (type !== 'loadshared' && bit !== undefined) notes.push(`a ${type} rule does not use <loadsharing-algorithm>.`);
    const loadshareBit = bit ?? old?.['loadshareBit'];
    const matched = { digits, mask, ...kind, pointCode: pointCode || undefined, ssn: ssn || undefined, origin };
    return { ...matched, type, primary, backup, loadshareBit };
  },
  rows: () => (rule) => ({
    digits: rule.digits,
    mask: rule.mask,
    ssn: rule.ssn,
    ...kindRow(rule),
    origin: rule.origin,
    type: rule.type ?? (rule.backup === undefined ? 'solitary' : 'dominant'),
    primary: shown(rule.primary),
    backup: shown(rule.backup),
    algorithm: rule.type === 'loadshared' ? `bit${rule.loadshareBit ?? 3}` : undefined,
  }),
});

export const translationCommands: readonly Command[] = [
  ...rules,
  ...addresses('primary_add', 'primary address', 'addresses', 'address'),
  ...addresses('backup_add', 'backup address', 'backupAddresses'),
];
