import { ConfigError } from '../../../base/errors.js';
import { readPointCode, type PointCodeSpelling } from '../../../stacks/mtp/point-code.js';
import { choice, integer, keyed, number, optional, pointCode, refused, type Argument } from './arguments.js';
import type { Command, Target } from './command.js';
import { liveOf } from './live.js';
import { knownId, tableCommands } from './tables.js';
import { existing, mapAt, type Written } from './written.js';

const tableOf =
  (key: string) =>
  ({ written }: Target): Written =>
    mapAt(written, 'sccp', key);

const reserved = (name: string): Argument<number> =>
  integer(name, 'Reserved in jSS7, and of no effect', -0x80000000, 0xffffffff);

/** Keeps a value that has no effect, and says so unless it is the usual one. */
function idle(name: string, value: number, usual: number, notes: string[]): number | undefined {
  if (value === usual) return undefined;
  notes.push(`<${name}> is kept, but has no effect.`);
  return value;
}

function range({ config }: Target, kind: string, first: PointCodeSpelling, last: PointCodeSpelling): Written {
  const [from, to] = [first, last].map((code) => readPointCode(code, config.variant));
  if (to! < from!) throw new ConfigError(`<last-${kind}>: expected ${first} or more, not '${last}'.`);
  return { first, last };
}

export const networkId = keyed('networkid', choice('network-id', 'Make an ss7 entity for each network', { 0: 0 }));

const saps = tableCommands({
  word: 'sap',
  noun: 'service access point',
  within: {},
  fields: {
    mtp3Id: integer('mtp3-id', 'Of no effect, since an entity has one M3UA', 0, 0x7fffffff),
    opc: pointCode('opc', 'A point code of ours'),
    ni: number('ni', 'The network indicator', 0, 3),
    networkId,
    localDigits: refused('localgtdigits', "set the entity's globalTitle"),
  },
  written: tableOf('saps'),
  inForce: ({ sccp }) => sccp.saps,
  entry: ({ mtp3Id, opc, ni }, notes, _, old) => ({
    pointCode: opc,
    networkIndicator: ni,
    mtp3Id: idle('mtp3-id', mtp3Id, 1, notes),
    destinations: old?.['destinations'],
  }),
  rows:
    ({ config }) =>
    ({ mtp3Id = 1, pointCode, networkIndicator = config.networkIndicator, destinations }) => ({
      mtp3Id,
      opc: pointCode,
      ni: networkIndicator,
      destinations: Object.keys(destinations).join(',') || undefined,
    }),
});

const destinations = tableCommands({
  word: 'dest',
  alias: 'destination',
  noun: 'destination',
  within: { sap: knownId('sap-id', 'The service access point', ({ sccp }) => sccp.saps) },
  fields: {
    first: pointCode('first-dpc', 'The first point code of the range'),
    last: pointCode('last-dpc', 'The last one'),
    firstSls: number('first-sls', 'The first SLS of the range', 0, 255),
    lastSls: number('last-sls', 'The last one', 0, 255),
    slsMask: number('sls-mask', 'Applied to the SLS before it is compared', 0, 255),
  },
  written: (target, { sap }) =>
    mapAt(existing(tableOf('saps')(target), 'service access point', sap) as Written, 'destinations'),
  inForce: ({ sccp }, { sap }) => existing(sccp.saps, 'service access point', sap).destinations,
  entry: ({ first, last, firstSls, lastSls, slsMask }, _, target) => ({
    ...range(target, 'dpc', first, last),
    firstSls,
    lastSls,
    slsMask,
  }),
  rows:
    () =>
    ({ first, last = first, ...sls }) => ({ firstDpc: first, lastDpc: last, ...sls }),
});

const remotePoints = tableCommands({
  word: 'rsp',
  noun: 'remote signalling point',
  within: {},
  fields: { code: pointCode('remote-spc', 'Its point code'), flags: reserved('rspc-flag'), mask: reserved('mask') },
  written: tableOf('remotePoints'),
  inForce: ({ sccp }) => sccp.remotePoints,
  entry: ({ code, flags, mask }, notes) => ({
    pointCode: code,
    flags: idle('rspc-flag', flags, 0, notes),
    mask: idle('mask', mask, 0, notes),
  }),
  rows(target) {
    const live = liveOf(target);
    return ({ pointCode, flags = 0, mask = 0 }) => ({
      remoteSpc: pointCode,
      flags,
      mask,
      state: live.point(pointCode),
    });
  },
});

const remoteSubsystems = tableCommands({
  word: 'rss',
  noun: 'remote subsystem',
  within: {},
  fields: {
    code: pointCode('remote-spc', 'Its point code'),
    ssn: number('remote-ssn', 'Its subsystem number', 2, 255),
    flags: reserved('rss-flag'),
    prohibitedOnResume: optional(
      choice('mark-prohibited-when-spc-resuming', 'When its point comes back, wait for it to pass a test', {
        prohibitedWhenSpcResuming: true,
      }),
    ),
  },
  written: tableOf('remoteSubsystems'),
  inForce: ({ sccp }) => sccp.remoteSubsystems,
  entry: ({ code, ssn, flags, prohibitedOnResume }, notes) => ({
    pointCode: code,
    ssn,
    flags: idle('rss-flag', flags, 0, notes),
    prohibitedOnResume,
  }),
  rows(target) {
    const live = liveOf(target);
    return ({ pointCode, ssn, flags = 0, prohibitedOnResume = false }) => ({
      remoteSpc: pointCode,
      remoteSsn: ssn,
      flags,
      prohibitedOnResume,
      state: live.subsystem(pointCode, ssn),
    });
  },
});

const longMessageRules = tableCommands({
  word: 'lmr',
  noun: 'long message rule',
  within: {},
  fields: {
    first: pointCode('first-spc', 'The first point code of the range'),
    last: pointCode('last-spc', 'The last one'),
    type: choice('long-message-rule-type', 'What they are sent', { udt: 'udt', xudt: 'xudt', ludt: 'ludt' }),
  },
  written: tableOf('longMessageRules'),
  inForce: ({ sccp }) => sccp.longMessageRules,
  entry: ({ first, last, type }, _, target) => ({ ...range(target, 'spc', first, last), type }),
  rows:
    () =>
    ({ first, last = first, type }) => ({ firstSpc: first, lastSpc: last, type }),
});

const concernedPoints = tableCommands({
  word: 'csp',
  noun: 'concerned signalling point',
  within: {},
  fields: { code: pointCode('spc', 'Who is told when a subsystem of ours comes or goes') },
  written: tableOf('concernedPoints'),
  inForce: ({ sccp }) => sccp.concernedPoints,
  entry: ({ code }) => ({ pointCode: code }),
  rows:
    () =>
    ({ pointCode }) => ({ spc: pointCode }),
});

export const sccpCommands: readonly Command[] = [
  saps,
  destinations,
  remotePoints,
  remoteSubsystems,
  longMessageRules,
  concernedPoints,
].flat();
