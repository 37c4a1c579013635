import { expect, test } from '@jest/globals';
import { testNode } from 'tslee/testing';
import { ALARM_LIMITS } from '../../container/facilities/alarms.js';
import { TRACER_LIMITS } from '../../container/facilities/tracer.js';
import { USAGE_LIMITS } from '../../container/facilities/usage.js';
import { docPage, importDocExample } from '../support/docs.js';

test('the example traces, counts, and raises and clears its alarm', async () => {
  const node = await testNode({ service: await importDocExample('facilities.md', 'facilities') });
  await node.dial('*301#');
  await node.http.expectRequest().fail();
  expect(node.alarms()).toMatchObject([{ source: 'service:service', id: 'feed', level: 'major' }]);
  node.http.answer('http://news.example/', 'All quiet', { after: 40 });
  const session = await node.dial('*301#');
  await node.advance('1s');
  session.expectEnd('All quiet');
  expect(node.alarms()).toEqual([]);
  expect(node.usage()).toMatchObject({
    counters: ['failed', 'ok'].map((outcome) => ({ name: 'requests', labels: { outcome }, value: 1 })),
    samples: [{ name: 'feedMs', count: 2, min: 0, max: 40, mean: 20 }],
  });
  expect(node.logs).toContainEqual(expect.objectContaining({ tracer: 'feed', status: 200 }));
});

test('the limits are those of the code', () => {
  const documented = [...docPage('facilities.md').matchAll(/\| (\d+) +\|/g)].map(([, limit]) => Number(limit));
  expect(documented).toEqual([TRACER_LIMITS, ALARM_LIMITS, USAGE_LIMITS].flatMap(Object.values));
});
