import type { TimerTable, TimerValues } from '../../base/timer-table.js';
import type { Variant } from '../mtp/point-code.js';
import type { GlobalTitle } from './service.js';

export const SCCP_TIMERS = {
  reassembly: { about: 'T(reass): the wait for all segments of a message', default: 10_000, min: 100, max: 60_000 },
  subsystemTest: {
    about: 'T(stat.info): the wait before the first test of a prohibited subsystem',
    default: 10_000,
    min: 100,
    max: 60_000,
  },
  subsystemTestMax: {
    about: 'The longest that the wait between subsystem tests grows',
    default: 600_000,
    min: 100,
    max: 1_200_000,
  },
} as const satisfies TimerTable;

export type SccpTimers = TimerValues<keyof typeof SCCP_TIMERS>;

/** The most data in a LUDT (Q.713 §3.20). */
export const MAX_DATA = 3952;

export const SCCP_PARAMETERS = {
  maxXudtData: 240,
  maxData: MAX_DATA,
  removePointCode: true,
  subsystemTestFactor: 1.5,
};

export type SccpParameters = Readonly<typeof SCCP_PARAMETERS>;

/** The fields of a global title that say what kind of number its digits are. */
export interface TitleKind {
  readonly translationType?: number;
  readonly numberingPlan?: number;
  readonly natureOfAddress?: number;
}

/** What a rule translates to. With no point code, it is this node. */
export interface Target extends TitleKind {
  readonly routeOn?: 'ssn' | 'gt';
  readonly pointCode?: number;
  readonly ssn?: number;
  /** In sections, as the rule's mask is. */
  readonly digits?: string;
}

export interface Rule extends TitleKind {
  readonly patterns: readonly string[];
  readonly mask?: string;
  readonly ssn?: number;
  readonly origin?: 'local' | 'remote';
  readonly type?: 'solitary' | 'dominant' | 'loadshared';
  readonly primary: Target;
  readonly backup?: Target;
  readonly loadshareBit?: number;
}

export interface PointCodeRange {
  readonly first: number;
  readonly last: number;
}

export interface Destination extends PointCodeRange {
  readonly firstSls: number;
  readonly lastSls: number;
  readonly slsMask: number;
}

/** A service access point: one of our point codes. With no destinations, it serves any. */
export interface Sap {
  readonly pointCode: number;
  readonly networkIndicator: number;
  readonly destinations: readonly Destination[];
}

export type LinkType = 'udt' | 'xudt' | 'ludt';

export interface RemoteSubsystem {
  readonly pointCode: number;
  readonly ssn: number;
  readonly prohibitedOnResume?: boolean;
}

/** All that can change while the stack runs. */
export interface SccpSettings {
  readonly variant?: Variant;
  readonly pointCode?: number;
  readonly networkIndicator: number;
  /** With one, our addresses route on it. */
  readonly globalTitle?: GlobalTitle;
  /** The point code for a message that names none, and that no rule matches. */
  readonly defaultRoute?: number;
  readonly timers?: Partial<SccpTimers>;
  readonly parameters?: Partial<SccpParameters>;
  readonly saps?: readonly Sap[];
  readonly rules?: readonly Rule[];
  readonly remotePoints?: readonly number[];
  readonly remoteSubsystems?: readonly RemoteSubsystem[];
  readonly longMessageRules?: readonly (PointCodeRange & { readonly type: LinkType })[];
  readonly concernedPoints?: readonly number[];
}

/** The state of the subsystems and points that the stack knows of. */
export interface SccpView {
  readonly localSubsystems: { ssn: number; allowed: boolean }[];
  /** `reachable` is MTP's word; `sccpAllowed` is false after the point has said that its SCCP is unavailable. */
  readonly remotePoints: { pointCode: number; reachable: boolean; sccpAllowed: boolean }[];
  /** Those configured, and any others that are prohibited. */
  readonly remoteSubsystems: { pointCode: number; ssn: number; allowed: boolean; underTest: boolean }[];
}
