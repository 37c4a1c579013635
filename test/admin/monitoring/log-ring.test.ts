import { expect, test } from '@jest/globals';
import { MAX_ACTIVITIES_LISTED } from '../../../admin/api/monitoring-routes.js';
import { Secrets } from '../../../admin/descriptor/secrets.js';
import { MAX_ENTITIES_SHOWN } from '../../../admin/monitoring/activity-views.js';
import { LOG_RING } from '../../../admin/monitoring/log-ring.js';
import { SAMPLING } from '../../../admin/monitoring/sampler.js';
import { createNodeLog } from '../../../admin/node/node-log.js';
import { FakeClock } from '../../../base/fake-clock.js';
import { docPage } from '../../support/docs.js';

function setUp() {
  const secrets = new Secrets();
  secrets.add('hunter22');
  const stream = { write: () => true };
  const log = createNodeLog({ node: 'n', level: 'info', format: 'json', secrets, clock: new FakeClock(), stream });
  return { log, read: (query = {}) => log.recent.read({ limit: 1e6, ...query }) };
}

test('secrets are hidden, also from a search', () => {
  const { log, read } = setUp();
  log.info({ deep: { url: 'x:hunter22@y' } }, 'tried hunter22');
  expect(read()).toMatchObject([{ seq: 1, message: 'tried ********', fields: { deep: { url: 'x:********@y' } } }]);
  expect(read({ search: 'hunter' })).toEqual([]);
});

test('it filters by level, text and place', () => {
  const { log, read } = setUp();
  log.info({ who: 'Ann "A"' }, 'one');
  log.warn({}, 'two');
  log.error({}, 'three');
  const seqs = (query: object) => read(query).map(({ seq }) => seq);
  expect(seqs({ level: 'warn' })).toEqual([2, 3]);
  expect(seqs({ search: 'ann "a' })).toEqual([1]);
  expect(seqs({ search: 'level' })).toEqual([]);
  expect(seqs({ limit: 2 })).toEqual([2, 3]);
  expect([2, 3, 99].map((after) => seqs({ after }))).toEqual([[3], [], [1, 2, 3]]);
});

test('it is bounded in lines and in bytes', () => {
  const { log, read } = setUp();
  for (let n = 0; n < LOG_RING.lines + 10; n++) log.info({}, 'short');
  expect([read().length, read()[0]!.seq]).toEqual([LOG_RING.lines, 11]);
  for (let n = 0; n < 500; n++) log.info({}, 'é'.repeat(10_000));
  expect(read()).toHaveLength(Math.floor(LOG_RING.bytes / 20_070));
  log.info({ service: 's', body: 'x'.repeat(LOG_RING.bytes) }, 'huge');
  expect(read({ limit: 1 })[0]!.fields).toEqual({ service: 's', cutFromBytes: expect.any(Number) });
});

test("the manual's limits are the code's", () => {
  const rows = [...docPage('monitoring.md').matchAll(/\| (\d+) +\|\n/g)].map((row) => Number(row[1]));
  const { lines, bytes, lineBytes } = LOG_RING;
  expect(rows).toEqual([
    SAMPLING.samples,
    MAX_ACTIVITIES_LISTED,
    MAX_ENTITIES_SHOWN,
    lines,
    bytes / 1024,
    lineBytes / 1024,
  ]);
});
