import { expect, jest, test } from '@jest/globals';
import { z } from 'zod';
import { AuditLog, type AuditKind } from '../../../admin/access/audit-log.js';
import { ACCESS_LIMITS, AUDIT_KEPT, RETRY_MS } from '../../../admin/access/limits.js';
import { Masker } from '../../../admin/access/masking.js';
import { Throttle } from '../../../admin/access/throttle.js';
import { MASK, Secrets } from '../../../admin/descriptor/secrets.js';
import { Shape } from '../../../admin/descriptor/shape.js';
import { FakeClock } from '../../../base/fake-clock.js';
import { secret } from '../../../container/config-schemas.js';
import { openMemoryStore } from '../../../container/store/memory-store.js';
import { docPage } from '../../support/docs.js';
import { recordingLog } from '../../support/recording-log.js';

function auditRig() {
  const clock = new FakeClock();
  const store = openMemoryStore({ clock });
  const log = new AuditLog(store, clock, recordingLog(), { changes: 3, logins: 2, refused: 2, strangers: 2 });
  async function add(who: string, kind: AuditKind) {
    const entry = log.entry({ who, from: '', method: 'POST', path: '/', summary: '' });
    await log.begin(entry).catch(() => undefined);
    await log.finish(entry, kind);
  }
  const page = async (query = {}) => {
    const { entries, next } = await log.page({ limit: 100, ...query });
    return { who: entries.map(({ who }) => who).join(' '), next };
  };
  return { clock, store, add, page };
}

test('a flood of refusals pushes out only refusals', async () => {
  const { add, page } = auditRig();
  for (const who of ['c1', 'c2', 'c3', 'c4']) await add(who, 'changes');
  await Promise.all(Array.from({ length: 50 }, () => add('r', 'refused')));
  expect((await page()).who).toBe('r r c4 c3 c2');
  const first = await page({ search: '"C', limit: 2 });
  expect(first.who).toBe('c4 c3');
  expect(await page({ before: first.next })).toEqual({ who: 'c2', next: undefined });
});

test('an entry that the store refused is stored once there is room', async () => {
  const { clock, store, add, page } = auditRig();
  const full = jest.spyOn(store, 'commit').mockRejectedValue(new Error('full'));
  await add('late', 'changes');
  full.mockRestore();
  expect((await page()).who).toBe('');
  await clock.advance(RETRY_MS);
  expect((await page()).who).toBe('late');
});

test('failures wait longer and longer, by address, and are forgotten', () => {
  const clock = new FakeClock();
  const throttle = new Throttle(clock);
  const waits = Array.from({ length: 12 }, () => throttle.attempt('a', true));
  expect(waits).toEqual([0, 0, 0, 0, 0, 125, 375, 875, 1875, 2875, 3875, 4875]);
  expect(() => throttle.attempt('a', true)).toThrow(/Too many/);
  expect(throttle.attempt('b', true)).toBe(0);
  clock.advanceSync(ACCESS_LIMITS.forgetMs + 6000);
  expect([throttle.attempt('a', true), throttle.attempt('a', true)]).toEqual([0, 0]);
  for (let at = 0; at <= ACCESS_LIMITS.addresses; at++) throttle.attempt(String(at), true);
  expect(throttle.size).toBe(ACCESS_LIMITS.addresses);
});

test('secrets are masked by schema, by name, in URLs, in assignments and in messages', () => {
  const peers = z.array(z.object({ url: z.string(), word: secret(), apiKey: z.string() }));
  const shape = Shape.of(z.object({ peers }));
  const masker = new Masker(new Secrets());
  expect(masker.value({ peers: [{ url: 'http://u:p@h/?a=1&token=2', word: 'sesame', apiKey: 'k' }] }, shape)).toEqual({
    peers: [{ url: `http://${MASK}@h/?a=1&token=${MASK}`, word: MASK, apiKey: MASK }],
  });
  const set = ['peers[0].url=u', 'peers.0.word=w', 'peers=[{word: w}]', 'peers[0].word='];
  expect(masker.assignments(set, shape)).toEqual([set[0], `peers.0.word=${MASK}`, `peers=${MASK}`, set[3]]);
  expect(masker.text('sesame is too short')).toBe(`${MASK} is too short`);
});

test('the manual has the limits', () => {
  const page = docPage('security.md').replace(/\s+/g, ' ');
  const { tokens, addresses, sessionMs, codeMs } = ACCESS_LIMITS;
  for (const count of Object.values(AUDIT_KEPT)) expect(page).toContain(`| ${count.toLocaleString('en')} |`);
  expect(page).toContain(`${tokens.toLocaleString('en')} tokens`);
  expect(page).toContain(`${addresses.toLocaleString('en')} addresses`);
  expect(page).toContain(`${sessionMs / 3_600_000} hours`);
  expect(page).toContain(`${codeMs / 60_000} minutes`);
});
