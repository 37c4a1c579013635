import { expect, test } from '@jest/globals';
import { sleep } from '../../base/clock.js';
import { runLoad, type LoadReport } from '../../simulator/load.js';
import { end, rig } from './rig.js';

const plan = { code: '*1#', replies: [], rate: 100 };

test('keeps its rate for the duration, and sums up causes and latency', async () => {
  let seen = 0;
  const { network, clock } = rig(async (dialog, dialled) => {
    const turn = ++seen;
    if (turn % 10 === 0) return dialog.abort();
    await sleep(clock, turn === 1 ? 400 : 20);
    end(dialog, dialled, 'ok');
  });
  const progress: LoadReport[] = [];
  const run = runLoad(network, clock, { ...plan, extent: { durationMs: 2000 }, onProgress: (p) => progress.push(p) });
  await clock.advance(1000);
  expect(seen).toBe(101);
  await clock.advance(1100);
  const report = await run;
  expect(report).toMatchObject({
    started: 200,
    completed: 180,
    failedByCause: { 'peerAborted.userSpecificReason': 20 },
  });
  expect(report.latencyMs!.p50).toBeCloseTo(20, 0);
  expect(report.latencyMs!.max).toBeCloseTo(400, 0);
  expect(progress.map(({ elapsedMs }) => elapsedMs).slice(0, 2)).toEqual([250, 500]);
  expect(clock.timerCount).toBe(0);
});

test('against a silent node, holds no more than its limit open and stops by itself', async () => {
  const { network, clock } = rig(() => undefined);
  const run = runLoad(network, clock, { ...plan, extent: { count: 30 }, maxOpen: 10 });
  await clock.advance(31_000);
  expect(await run).toMatchObject({ failedByCause: { timeout: 10, tooManyOpen: 20 }, latencyMs: undefined });
});

test('starts no more once it is told to stop', async () => {
  const { network, clock } = rig((dialog, dialled) => end(dialog, dialled, 'ok'));
  const stopping = new AbortController();
  const run = runLoad(network, clock, { ...plan, extent: { count: 1000 }, signal: stopping.signal });
  await clock.advance(95);
  stopping.abort();
  expect(await run).toMatchObject({ planned: 1000, started: 10, completed: 10 });
});
