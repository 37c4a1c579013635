import { describe, expect, test } from '@jest/globals';
import { settle } from '../../base/fake-clock.js';
import { Link, OnEvent, Sbb } from '../../container/index.js';
import { NOTHING, Pressed, Rang, toyAdaptor, toyContainer, type Call, type ToyLink } from '../support/toy-container.js';

@Sbb('moody')
class Moody {
  constructor(@Link(toyAdaptor) private readonly lines: ToyLink) {}

  @OnEvent(Rang, { initial: true })
  onRang(mood: string, call: Call) {
    if (mood === 'throws') throw new Error('boom');
    if (mood === 'throws nothing') throw undefined;
    if (mood === 'hangs') return new Promise(() => undefined);
    if (mood === 'dials, then rejects') return Promise.reject(new Error(`boom on ${this.lines.dial('out').id}`));
    if (mood === 'waits') return call.next(Pressed).then(() => call.hangUp());
  }

  @OnEvent(Pressed)
  onPressed(key: string, call: Call) {
    if (key === '!') throw new Error('boom');
    call.say(key);
  }
}

describe('a failing handler', () => {
  test.each(['throws', 'throws nothing'])('that %s has its activity ended, and harms no other', async (mood) => {
    const { deploy, ring, press, errors } = await toyContainer();
    deploy('moody', { Moody });
    const [fine, bad] = [await ring('fine'), await ring(mood)];
    await press(fine, 'a');
    expect(bad.transcript).toEqual(['refused toy.Rang: failed', 'abandoned: failed']);
    expect(fine.transcript).toEqual(['a']);
    expect(errors()).toMatchObject([{ service: 'moody', sbb: 'moody', event: 'toy.Rang' }]);
  });

  test('takes the activities that it opened with it', async () => {
    const { deploy, ring, toy, left } = await toyContainer();
    deploy('moody', { Moody });
    await ring('dials, then rejects');
    expect(toy().lines.map(({ transcript }) => transcript.at(-1))).toEqual(['abandoned: failed', 'abandoned: failed']);
    expect(left()).toEqual(NOTHING);
  });

  test('of a later event leaves the entity serving', async () => {
    const { deploy, ring } = await toyContainer();
    deploy('moody', { Moody });
    expect((await ring('fine', '!', 'a')).transcript).toEqual(['refused toy.Pressed: failed', 'a']);
  });

  test('that never settles is reported and removed', async () => {
    const { deploy, ring, clock, errors, left } = await toyContainer();
    deploy('moody', { Moody });
    await ring('hangs', 'a');
    await clock.advance(359_000);
    expect(errors()).toEqual([]);
    await clock.advance(1000);
    expect(errors()).toMatchObject([{ service: 'moody', err: { code: 'timeout' } }]);
    expect(left()).toEqual(NOTHING);
  });
});

test('1,000 activities whose peer goes silent leave nothing after the idle limit, and are no error', async () => {
  const { deploy, ring, clock, left, errors, toy } = await toyContainer();
  deploy('moody', { Moody });
  for (let i = 0; i < 1000; i++) await ring(i % 2 ? 'waits' : 'fine');
  await clock.advance(299_999);
  expect(left()).toEqual({ activities: 1000, entities: 1000, timers: 1000 });
  await clock.advance(1);
  expect(left()).toEqual(NOTHING);
  expect(new Set(toy().lines.flatMap(({ transcript }) => transcript))).toEqual(new Set(['abandoned: idle']));
  expect(errors()).toEqual([]);
});

test('past the limits on activities and entities, new ones are refused', async () => {
  const { deploy, ring, toy } = await toyContainer({ limits: { activities: 2, entities: 1 } });
  deploy('moody', { Moody });
  await ring('fine');
  expect((await ring('fine')).transcript).toContain('abandoned: overload');
  toy().open('second');
  expect(() => toy().open('third')).toThrow('which is the limit');
});

describe('stopping', () => {
  test('waits for open activities, and closes upper adaptors first', async () => {
    const { container, deploy, ring, press, log, left } = await toyContainer();
    container.adaptors.create('upper', toyAdaptor, { on: 'toy' });
    await container.adaptors.activate(['upper']);
    deploy('moody', { Moody });
    const line = await ring('waits');
    log.lines.length = 0;
    const stopped = container.stop(30_000);
    await settle();
    const steps = () => log.lines.map(({ adaptor, message }) => `${adaptor} ${message}`);
    expect(steps()).toEqual(['upper draining', 'toy draining']);
    await press(line, 'a');
    await stopped;
    expect(steps().slice(2)).toEqual(['upper deactivated', 'toy deactivated']);
    expect([line.transcript, left()]).toEqual([[], NOTHING]);
  });

  test('ends what is left at the deadline', async () => {
    const { container, deploy, ring, clock, left } = await toyContainer();
    deploy('moody', { Moody });
    const line = await ring('hangs');
    await Promise.all([container.stop(30_000), clock.advance(32_000)]);
    expect([line.transcript, left()]).toEqual([['abandoned: stopped'], NOTHING]);
  });
});
