import { timerValues } from '../../base/timer-table.js';
import type { Variant } from '../mtp/point-code.js';
import { RuleTable } from './rules.js';
import { SCCP_PARAMETERS, SCCP_TIMERS } from './settings.js';
import type { LinkType, Sap, SccpParameters, SccpSettings, SccpTimers } from './settings.js';

/** One set of settings, made ready for look-ups. A change replaces it whole. */
export class Tables {
  readonly variant: Variant;
  readonly timers: SccpTimers;
  readonly parameters: SccpParameters & { readonly variant: Variant };
  readonly rules: RuleTable;
  /** The point code in our addresses. Undefined while nothing is configured. */
  readonly main: Sap | undefined;
  private readonly saps: readonly Sap[];
  /** Narrow ranges first, so that they win. */
  private readonly links: NonNullable<SccpSettings['longMessageRules']>;

  constructor(readonly settings: SccpSettings) {
    const { variant = 'itu', pointCode, networkIndicator, saps = [], longMessageRules = [] } = settings;
    this.variant = variant;
    this.timers = timerValues(SCCP_TIMERS, settings.timers);
    this.parameters = { ...SCCP_PARAMETERS, ...settings.parameters, variant };
    this.rules = new RuleTable(settings.rules ?? []);
    this.saps = saps;
    this.main =
      pointCode === undefined
        ? saps[0]
        : (saps.find((sap) => sap.pointCode === pointCode) ?? { pointCode, networkIndicator, destinations: [] });
    this.links = [...longMessageRules].sort((a, b) => a.last - a.first - (b.last - b.first));
  }

  isLocal(pointCode: number): boolean {
    return pointCode === this.main?.pointCode || this.sapAt(pointCode) !== undefined;
  }

  /** Which of our point codes sends to `dpc`. Of several that may, `preferred` does. */
  sapFor(dpc: number, sls: number, preferred: number | undefined): Sap | undefined {
    if (this.saps.length === 0) return this.main;
    let found: Sap | undefined;
    for (const sap of this.saps) {
      if (!serves(sap, dpc, sls)) continue;
      if (sap.pointCode === preferred) return sap;
      found ??= sap;
    }
    return found ?? this.sapAt(preferred) ?? this.main;
  }

  linkTo(dpc: number): LinkType | undefined {
    for (const { first, last, type } of this.links) if (dpc >= first && dpc <= last) return type;
    return undefined;
  }

  private sapAt(pointCode: number | undefined): Sap | undefined {
    for (const sap of this.saps) if (sap.pointCode === pointCode) return sap;
    return undefined;
  }
}

function serves({ destinations }: Sap, dpc: number, sls: number): boolean {
  for (const { first, last, firstSls, lastSls, slsMask } of destinations) {
    if (dpc >= first && dpc <= last && (sls & slsMask) >= firstSls && (sls & slsMask) <= lastSls) return true;
  }
  return false;
}
