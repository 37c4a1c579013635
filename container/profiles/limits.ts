/** The limits of docs/profiles.md. */
export const PROFILE_LIMITS = {
  keyLength: 256,
  rowLength: 65_536,
  indexes: 16,
  seedRows: 5000,
  pageRows: 1000,
  importBytes: 256 * 1024 * 1024,
  importRows: 5_000_000,
  changedDuringImport: 10_000,
  reportedProblems: 20,
} as const;
