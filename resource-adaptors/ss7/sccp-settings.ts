import { ConfigError } from '../../base/errors.js';
import { expectedPointCode, readPointCode, type PointCodeSpelling, type Variant } from '../../stacks/mtp/point-code.js';
import type { GlobalTitle } from '../../stacks/sccp/service.js';
import type { PointCodeRange, Rule, SccpSettings, SccpTimers, Target } from '../../stacks/sccp/settings.js';
import { addressOf, patternsIn, type AddressConfig } from './sccp-checks.js';
import type { SccpConfig } from './sccp-config.js';

/** The keys of an entity's configuration that SCCP reads. */
export interface SccpEntityConfig {
  readonly variant?: Variant;
  readonly pointCode?: PointCodeSpelling;
  readonly networkIndicator: number;
  readonly globalTitle?: GlobalTitle;
  readonly defaultRoute?: PointCodeSpelling;
  readonly timers?: Partial<SccpTimers>;
  readonly sccp: SccpConfig;
}

/**
 * Throws `ConfigError`. Build with `new SccpStack({ ...sccpSettings(config), mtp, clock, log, subsystems })`, change
 * with `stack.reconfigure(sccpSettings(config))`, read state with `stack.view()`, and end with `stack.reset()`.
 */
export function sccpSettings(config: SccpEntityConfig): SccpSettings {
  const { variant = 'itu', networkIndicator, globalTitle, timers, sccp } = config;
  const { maxXudtData, maxData, removePointCode, subsystemTestFactor } = sccp;
  const code = (spelling: PointCodeSpelling, where: string): number => {
    const read = readPointCode(spelling, variant);
    if (read === undefined) throw new ConfigError(`${where}: ${expectedPointCode(variant)}, not '${spelling}'.`);
    return read;
  };
  const codeIfAny = (spelling: PointCodeSpelling | undefined, where: string): number | undefined =>
    spelling === undefined ? undefined : code(spelling, where);
  const range = (given: { first: PointCodeSpelling; last?: PointCodeSpelling }, where: string): PointCodeRange => {
    const [first, last] = [code(given.first, where), code(given.last ?? given.first, where)];
    if (last < first) throw new ConfigError(`${where}: the range ends before it begins. Swap first and last.`);
    return { first, last };
  };
  const each = <Entry, Made>(
    table: Record<string, Entry>,
    path: string,
    make: (entry: Entry, where: string) => Made,
  ): Made[] => Object.keys(table).map((id) => make(table[id]!, `${path}.${id}`));

  // Most rules of a large table lead to the same few addresses.
  const targets = new Map<string, Target>();
  const target = (address: AddressConfig, where: string): Target => {
    const key = JSON.stringify(address);
    if (!targets.has(key)) targets.set(key, { ...address, pointCode: codeIfAny(address.pointCode, where) });
    return targets.get(key)!;
  };

  return {
    variant,
    pointCode: codeIfAny(config.pointCode, 'pointCode'),
    networkIndicator,
    globalTitle: globalTitle && { ...globalTitle, digits: globalTitle.digits.replace('+', '') },
    defaultRoute: codeIfAny(config.defaultRoute, 'defaultRoute'),
    timers,
    parameters: { maxXudtData, maxData, removePointCode, subsystemTestFactor },
    saps: each(sccp.saps, 'sccp.saps', (sap, where) => ({
      pointCode: code(sap.pointCode, where),
      networkIndicator: sap.networkIndicator ?? networkIndicator,
      destinations: each(sap.destinations, `${where}.destinations`, (one, at) => ({ ...one, ...range(one, at) })),
    })),
    rules: each(sccp.rules, 'sccp.rules', (rule, where): Rule => {
      const backup = addressOf(sccp, rule, 'backup');
      return {
        patterns: patternsIn(rule.digits),
        mask: rule.mask,
        translationType: rule.translationType,
        numberingPlan: rule.numberingPlan,
        natureOfAddress: rule.natureOfAddress,
        ssn: rule.ssn,
        origin: rule.origin,
        type: rule.type,
        loadshareBit: rule.loadshareBit,
        primary: target(addressOf(sccp, rule, 'primary')!, where),
        backup: backup && target(backup, where),
      };
    }),
    remotePoints: each(sccp.remotePoints, 'sccp.remotePoints', (one, where) => code(one.pointCode, where)),
    remoteSubsystems: each(sccp.remoteSubsystems, 'sccp.remoteSubsystems', (one, where) => ({
      ...one,
      pointCode: code(one.pointCode, where),
    })),
    longMessageRules: each(sccp.longMessageRules, 'sccp.longMessageRules', (one, where) => ({
      type: one.type,
      ...range(one, where),
    })),
    concernedPoints: each(sccp.concernedPoints, 'sccp.concernedPoints', (one, where) => code(one.pointCode, where)),
  };
}
