export const TRACE_LIMITS = {
  /** Running or not. */
  traces: 20,
  /** The most that a trace can be asked to keep. */
  dialogs: 5000,
  bytesPerTrace: 8 * 1024 * 1024,
  stepsPerDialog: 1000,
  /** A longer message is cut. */
  bytesPerMessage: 65_536,
  /** Open dialogs whose first message is kept in case a traced service takes them. */
  undecided: 10_000,
  bytesPerUndecided: 8192,
} as const;

export const TRACE_DEFAULTS = { maxDialogs: 200, durationMs: 3_600_000 } as const;
