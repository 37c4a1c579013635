import { describe, test } from '@jest/globals';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export function findProgram(name: string): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

/**
 * A suite that needs other programs, or `corpus`. Without them it is skipped by name.
 * With TSLEE_REQUIRE_PEERS set, a missing program fails it instead.
 */
export function describeWith(needs: string[], name: string, suite: () => void): void {
  const missing = needs.filter((need) => (need === 'corpus' ? !process.env.TSLEE_CORPUS : !findProgram(need)));
  if (missing.length === 0) return describe(name, suite);
  const title = `${name} (needs ${missing.join(' and ')})`;
  if (process.env.TSLEE_REQUIRE_PEERS && missing.some((need) => need !== 'corpus')) {
    return test(title, () => {
      throw new Error(`Not installed: ${missing.join(', ')}`);
    });
  }
  process.stderr.write(`skipped: ${title}\n`);
  test.skip(title, () => undefined);
}
