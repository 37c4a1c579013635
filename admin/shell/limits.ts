export const SHELL_LIMITS = {
  scriptBytes: 16 * 1024 * 1024,
  /** Declared lines in one change. */
  linesAtOnce: 400,
  /** Of a declared line. */
  lineChars: 1000,
  historyLines: 1000,
  /** How long completion and history wait for the node. */
  lookUpMs: 2000,
} as const;
