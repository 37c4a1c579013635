import { CommanderError } from 'commander';
import { TsleeError } from '../../base/errors.js';

export const EXIT = { ok: 0, failed: 1, usage: 2, interrupted: 130 } as const;

/** Says why a command failed, unless commander has, and gives the exit code. */
export function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) {
    return error.exitCode !== 0 && error.code !== 'commander.error' ? EXIT.usage : error.exitCode;
  }
  // Only a fault in tslee itself earns a stack trace.
  console.error(error instanceof TsleeError ? error.message : error);
  return EXIT.failed;
}
