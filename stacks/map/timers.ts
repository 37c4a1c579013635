import type { TimerTable } from '../../base/timer-table.js';

export const MAP_TIMERS = {
  invoke: {
    about: 'The answer to an operation that names no other timer (m)',
    default: 30_000,
    min: 100,
    max: 600_000,
  },
  short: { about: 'The answer to an operation of the timer class s', default: 10_000, min: 100, max: 600_000 },
  mediumLong: { about: 'The answer to an operation of the timer class ml', default: 120_000, min: 100, max: 600_000 },
  ussdReply: { about: "The subscriber's reply to a USSD screen (ml)", default: 60_000, min: 100, max: 600_000 },
  ussdSession: {
    about: 'The last screen of a USSD session that this node dialled',
    default: 600_000,
    min: 100,
    max: 3_600_000,
  },
  versionMemory: {
    about: 'How long dialogs to a peer start in the version that it fell back to',
    default: 3_600_000,
    min: 1,
    max: 604_800_000,
  },
} as const satisfies TimerTable;

export type MapTimer = keyof typeof MAP_TIMERS;
