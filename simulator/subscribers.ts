/** The country and network codes that E.212 keeps for tests. */
const TEST_PLMN = '00101';

/** How the simulated network treats a number that no person holds. */
export type Condition = 'present' | 'absent' | 'busy' | 'silent' | 'unknown';

const BY_TENS: Readonly<Record<string, Condition>> = { 90: 'absent', 91: 'busy', 92: 'silent' };

export function conditionOf(msisdn: string): Condition {
  const [, tens] = /^447700900(\d\d)\d$/.exec(msisdn) ?? [];
  return tens === undefined ? 'unknown' : (BY_TENS[tens] ?? 'present');
}

export const imsiOf = (msisdn: string): string => TEST_PLMN + msisdn.slice(-10).padStart(10, '0');

/** Right only for the numbers of the simulator's own block. */
export const msisdnOf = (imsi: string): string => `44${imsi.slice(TEST_PLMN.length)}`;
