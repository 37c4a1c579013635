import { ConfigError } from '../../base/errors.js';
import type { TimerTable, TimerValues } from '../../base/timer-table.js';
import type { SccpAddress } from '../sccp/service.js';

const DAY_MS = 86_400_000;

export const TCAP_TIMERS = {
  invoke: {
    about: 'The wait for the outcome of an invoke that names no timeout',
    default: 30_000,
    min: 1,
    max: 7 * DAY_MS,
  },
  reject: { about: 'How long an answered invoke keeps its id (Wait for Reject)', default: 1_000, min: 1, max: 60_000 },
  idle: { about: 'Silence in a dialog while no invoke timer runs', default: 60_000, min: 1, max: 7 * DAY_MS },
} as const satisfies TimerTable;

export type TcapTimer = keyof typeof TCAP_TIMERS;

export const DEFAULT_MAX_DIALOGS = 2_000_000;
/** A `Map` holds 2^24 entries, deleted ones included until it is rebuilt. */
export const HIGHEST_MAX_DIALOGS = 8_000_000;
/** Components that wait in one dialog. */
export const MAX_QUEUED = 256;

/** The peers that match every criterion given. */
export interface PeerSelector {
  readonly pointCode?: number;
  readonly globalTitlePrefix?: string;
}

export interface TcapPeer extends PeerSelector {
  readonly protocolVersion?: boolean;
}

export interface TcapSettings {
  readonly timers?: Partial<TimerValues<TcapTimer>>;
  readonly maxDialogs?: number;
  /** Whether AARQ, AARE and AUDT carry protocol-version. True if absent. */
  readonly protocolVersion?: boolean;
  /** The first match wins. */
  readonly peers?: readonly TcapPeer[];
}

export function maxDialogsOf({ maxDialogs = DEFAULT_MAX_DIALOGS }: TcapSettings): number {
  if (Number.isInteger(maxDialogs) && maxDialogs >= 1 && maxDialogs <= HIGHEST_MAX_DIALOGS) return maxDialogs;
  throw new ConfigError(`maxDialogs is ${maxDialogs}. Set it to a whole number from 1 to ${HIGHEST_MAX_DIALOGS}.`);
}

export function checkedTimeout(name: TcapTimer, ms: number): number {
  const { min, max } = TCAP_TIMERS[name];
  if (ms >= min && ms <= max) return ms;
  throw new ConfigError(`The ${name} timeout is ${ms} ms. Set it between ${min} and ${max} ms.`);
}

export function matchesPeer(selector: PeerSelector, address: SccpAddress, pointCode: number | undefined): boolean {
  if (selector.pointCode !== undefined && selector.pointCode !== pointCode) return false;
  const prefix = selector.globalTitlePrefix;
  return prefix === undefined || (address.globalTitle?.digits.startsWith(prefix) ?? false);
}

export function sendsProtocolVersion(settings: TcapSettings, peer: SccpAddress, via: number | undefined): boolean {
  const match = settings.peers?.find(
    (each) => each.protocolVersion !== undefined && matchesPeer(each, peer, peer.pointCode ?? via),
  );
  return match?.protocolVersion ?? settings.protocolVersion ?? true;
}
