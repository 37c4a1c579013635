import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { History } from '../../../admin/shell/history.js';
import { SHELL_LIMITS } from '../../../admin/shell/limits.js';
import { fitToKeep } from '../../../admin/shell/secret-lines.js';
import { docPage } from '../../support/docs.js';

const schema = { properties: { ki: { anyOf: [{ type: 'string', secret: true }] }, name: { type: 'string' } } };

test.each([
  ['token create ops --role viewer', true],
  ['profile set sims 1 name=Ann', true],
  ['service configure a --set password=${PW}', true],
  [' service list', false],
  ['service configure a --set password=x', false],
  ['service configure a --set password=${PW:-x}', false],
  ['service configure a --set=auth.ki=x', false],
  ['service configure a --set "auth={ ki: x }"', false],
  ['service configure a --set url=http://me:x@localhost/', false],
  ['profile set sims 1 ki=00ff', false],
  ['adaptor run a rekey --ki 00ff', false],
  ['service list --token x', false],
])('%s: kept is %s', async (line, kept) => {
  expect(await fitToKeep(line, true, async () => [{ schema }])).toBe(kept);
});

test('in doubt, a setting is not kept', async () => {
  expect(await fitToKeep('profile set sims 1 kj=00ff', false, async () => [{ schema }])).toBe(false);
  expect(await fitToKeep('profile set sims 1 name=Ann', true, async () => undefined)).toBe(false);
});

test('the file is trimmed and made private', () => {
  const folder = mkdtempSync(join(tmpdir(), 'tslee-history-'));
  const file = join(folder, 'history');
  const { historyLines, scriptBytes } = SHELL_LIMITS;
  writeFileSync(file, Array.from({ length: historyLines + 5 }, (_, n) => `line ${n}\n`).join(''), { mode: 0o644 });
  expect(new History(file).load()[0]).toBe(`line ${historyLines + 4}`);
  expect(readFileSync(file, 'utf8')).toMatch(/^line 5\n/);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(docPage('shell.md')).toMatch(new RegExp(`${scriptBytes / 2 ** 20} MiB[^]*last ${historyLines} lines`));
  rmSync(folder, { recursive: true });
});
