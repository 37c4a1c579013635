import { MAX_HOPS, type ReturnCause } from './codec.js';
import type { Core } from './core.js';
import type { RemoteStatus } from './remote-status.js';
import { targetsOf, translate, type Match, type Source } from './rules.js';
import type { SccpAddress } from './service.js';
import { MANAGEMENT_SSN } from './subsystems.js';

/** Where a message goes, and the address that it goes with. With no `dpc`, it is for a subsystem of ours. */
export interface Route {
  readonly dpc: number | undefined;
  readonly called: SccpAddress;
}

/** SCCP routing control (Q.714 §2.3 and §2.4). */
export class Router {
  constructor(
    private readonly core: Core,
    private readonly remote: RemoteStatus,
  ) {}

  /** Whether an address routes on the title that this node has, to a subsystem that it has. */
  isOurs({ globalTitle, ssn = 0 }: SccpAddress): boolean {
    const { tables, subsystems } = this.core;
    const digits = tables.settings.globalTitle?.digits;
    return digits !== undefined && globalTitle?.digits === digits && subsystems.equipped.has(ssn);
  }

  /** Translates an address that routes on title. Gives undefined when no rule matches. */
  translate(called: SccpAddress, sls: number, source: Source, depth = 0): Route | ReturnCause | undefined {
    const rule = this.core.tables.rules.find(called, source);
    // Without this, a catch-all rule towards the STP would send our own traffic back to it.
    if (this.isOurs(called) && (rule ? this.isCatchAll(rule) : source === 'remote')) return this.toLocal(called);
    if (!rule) return undefined;
    if (depth >= MAX_HOPS) return 'hopCounterViolation';
    let failure: ReturnCause | undefined;
    for (const target of targetsOf(rule, sls, source)) {
      const route = this.follow(translate(called, rule, target), sls, source, depth);
      if (typeof route === 'string') {
        failure ??= route;
        // Trying every other way round a circle of rules would take 2^15 steps.
        if (route === 'hopCounterViolation') return route;
        continue;
      }
      if (depth === 0) this.core.counters.translated++;
      if (failure) this.core.counters.failedOver++;
      return route;
    }
    return failure;
  }

  /** Why no rule matches. */
  noTranslation({ globalTitle }: SccpAddress): ReturnCause {
    const { rules } = this.core.tables;
    const known = rules.size === 0 || (globalTitle && rules.knowsKind(globalTitle));
    return known ? 'noTranslationForAddress' : 'noTranslationForNature';
  }

  toLocal(called: SccpAddress): Route | ReturnCause {
    const { ssn = 0 } = called;
    const { subsystems } = this.core;
    if (ssn === MANAGEMENT_SSN || subsystems.userOf(ssn)) return { dpc: undefined, called };
    return subsystems.equipped.has(ssn) ? 'subsystemFailure' : 'unequippedUser';
  }

  /** What SCCP management knows against sending there. */
  prohibition(dpc: number, { routeOn, ssn = 0 }: SccpAddress): ReturnCause | undefined {
    if (this.remote.isProhibited(dpc, MANAGEMENT_SSN)) return 'sccpFailure';
    return routeOn === 'ssn' && this.remote.isProhibited(dpc, ssn) ? 'subsystemFailure' : undefined;
  }

  /** Whether a rule matches more than one title, and leads away from this node. */
  private isCatchAll({ shape, primary: { pointCode } }: Match): boolean {
    return pointCode !== undefined && !this.core.tables.isLocal(pointCode) && /[*?]/.test(shape);
  }

  private follow(called: SccpAddress, sls: number, source: Source, depth: number): Route | ReturnCause {
    const { tables } = this.core;
    const dpc = called.pointCode;
    if (dpc === undefined || tables.isLocal(dpc)) {
      if (called.ssn || called.routeOn === 'ssn') return this.toLocal(called);
      return this.translate(called, sls, source, depth + 1) ?? this.noTranslation(called);
    }
    if (called.routeOn === 'gt' ? !called.globalTitle && !called.ssn : !called.ssn) return 'noTranslationForAddress';
    if (!this.core.reaches(dpc)) return 'mtpFailure';
    // With its title masked away, an address can only route on subsystem.
    const onward = called.globalTitle ? this.withoutPointCode(called) : ({ ...called, routeOn: 'ssn' } as const);
    return this.prohibition(dpc, onward) ?? { dpc, called: onward };
  }

  /** An address as it is sent after a translation. */
  withoutPointCode(address: SccpAddress): SccpAddress {
    const removed = this.core.tables.parameters.removePointCode && address.routeOn === 'gt';
    return removed && address.pointCode !== undefined ? { ...address, pointCode: undefined } : address;
  }
}
