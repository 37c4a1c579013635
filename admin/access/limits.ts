export const ACCESS_LIMITS = {
  tokens: 1000,
  sessionMs: 12 * 3_600_000,
  codeMs: 15 * 60_000,
  /** Sessions of one token, and likewise unused links. One more ends the oldest. */
  passesPerToken: 100,
  freeFailures: 5,
  slowestMs: 1000,
  longestWaitMs: 5000,
  forgetMs: 60_000,
  addresses: 10_000,
} as const;

/** How many entries of each kind are kept. An entry can push out only one of its own kind. */
export const AUDIT_KEPT = { changes: 100_000, logins: 10_000, refused: 10_000, strangers: 2000 } as const;

export const AUDIT_LIMITS = {
  requestChars: 8192,
  textChars: 500,
  page: 500,
  searched: 20_000,
  unstored: 1000,
} as const;

/** How often what the store refused is offered again. */
export const RETRY_MS = 5000;
