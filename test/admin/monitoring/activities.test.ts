import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { Secrets } from '../../../admin/descriptor/secrets.js';
import { findActivity, searchActivities } from '../../../admin/monitoring/activity-search.js';
import { detailOf } from '../../../admin/monitoring/activity-views.js';
import { OnEvent, Sbb } from '../../../container/index.js';
import { gate, Pressed, Rang, toyContainer } from '../../support/toy-container.js';

test('a list has the oldest, whatever has come and gone', async () => {
  const steps = fc.array(fc.option(fc.nat(), { freq: 2 }), { maxLength: 60, size: 'max' });
  const property = fc.asyncProperty(steps, fc.integer({ min: 1, max: 8 }), async (ends, limit) => {
    const { container, clock, toy } = await toyContainer();
    const open = [];
    for (const end of ends) {
      clock.advanceSync(1000);
      open.push(toy().open('a').source, container.nullActivities.create('1h'));
      clock.advanceSync(1000);
      if (end !== null) open.splice(end % open.length, 1)[0]!.end();
    }
    const { total, records } = await searchActivities(container, {}, limit);
    expect(total).toBe(open.length);
    expect(records.map((each) => each.startedAt)).toEqual(open.slice(0, limit).map((each: any) => each.startedAt));
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test('a look-up makes no ids, pauses, and finds one that moves meanwhile', async () => {
  const { container } = await toyContainer();
  const records = Array.from({ length: 25_000 }, () => container.nullActivities.create('1h'));
  const wanted = records[12_000]!;
  const found = findActivity(container, wanted.id);
  for (const record of records.slice(0, 20_000)) if (record !== wanted) record.end();
  expect((await found) === wanted).toBe(true);
  expect(records.filter((each: any) => typeof each.serial === 'string')).toHaveLength(1);
  wanted.id = 'restored-1';
  expect((await findActivity(container, 'restored-1')) === wanted).toBe(true);
  await expect(findActivity(container, `${records[24_000]!.id}!`)).rejects.toThrow('There is no open activity');
});

test('the detail says what its entity is doing', async () => {
  const { passed } = gate();
  @Sbb('slow')
  class Slow {
    @OnEvent(Rang, { initial: true })
    onRang() {
      return passed;
    }
    @OnEvent(Pressed)
    onPressed() {}
  }
  const { container, ring, toy } = await toyContainer({}, { s: { Slow } });
  await ring('1', '2', '3');
  toy().open('unattached');
  const { total, records } = await searchActivities(container, { service: 's' }, 10);
  expect(total).toBe(1);
  expect(detailOf(records[0]!, new Secrets()).entities).toEqual([
    { service: 's', version: '0', sbb: 'slow', handling: 'toy.Rang', mailbox: 2, timers: 0 },
  ]);
});
