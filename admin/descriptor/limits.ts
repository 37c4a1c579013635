export const LIMITS = {
  fileBytes: 8 * 1024 * 1024,
  depth: 100,
  /** Values that aliases may add, which stops a few lines from expanding to gigabytes. */
  aliasedValues: 100_000,
  problemsShown: 100,
} as const;
