import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { sleep, SystemClock } from '../../base/clock.js';
import { FakeClock } from '../../base/fake-clock.js';

describe('the timer wheel', () => {
  const delay = fc.oneof(
    fc.integer({ min: 1, max: 70 }),
    fc.integer({ min: 1, max: 40_000 }),
    fc.integer({ min: 1, max: 2 ** 36 }),
  );
  const step = fc.record({ act: fc.constantFrom('start', 'start', 'stop', 'advance'), timer: fc.nat(7), ms: delay });

  test('expires each timer at its deadline, in the order started, as a sorted list would', () => {
    fc.assert(
      fc.property(fc.array(step, { maxLength: 80, size: 'max' }), (steps) => {
        const clock = new FakeClock();
        const seen: number[][] = [];
        const expected: number[][] = [];
        const timers = Array.from({ length: 8 }, (_, id) => clock.timer(() => seen.push([id, clock.now()])));
        let model: number[][] = [];
        for (const { act, timer, ms } of steps) {
          if (act === 'advance') {
            clock.advanceSync(ms);
            expected.push(...model.filter(([, due]) => due <= clock.now()).sort((a, b) => a[1] - b[1]));
            model = model.filter(([, due]) => due > clock.now());
          } else {
            model = model.filter(([id]) => id !== timer);
            if (act === 'start') model.push([timer, clock.now() + ms]);
            timers[timer][act as 'start'](ms);
          }
          expect(clock.timerCount).toBe(model.length);
        }
        expect(seen).toEqual(expected);
      }),
    );
  });

  test('a timer may stop another that is due at the same moment, and restart itself', () => {
    const clock = new FakeClock();
    const seen: string[] = [];
    const first = clock.timer(() => {
      seen.push(`first at ${clock.now()}`);
      second.stop();
      first.start(0);
    });
    const second = clock.timer(() => seen.push('second'));
    first.start(100);
    second.start(100);
    clock.advanceSync(102);
    expect(seen).toEqual(['first at 100', 'first at 101', 'first at 102']);
  });
});

test('the fake clock lets promises run between timers, and its wall clock steps alone', async () => {
  const clock = new FakeClock(1000);
  const seen: number[] = [];
  void (async () => {
    for (let i = 0; i < 3; i++) {
      await sleep(clock, 10);
      seen.push(clock.now());
    }
  })();
  await clock.advance(25);
  clock.stepWall(-500);
  expect([seen, clock.now(), clock.wall()]).toEqual([[10, 20], 25, 525]);
});

test('the system clock goes on after a timer that throws, and wakes for an earlier timer', async () => {
  const errors: unknown[] = [];
  const clock = new SystemClock((error) => errors.push(error));
  const keepAlive = setInterval(() => undefined, 1000);
  const late = clock.timer(() => undefined);
  late.start(3_600_000);
  clock
    .timer(() => {
      throw new Error('boom');
    })
    .start(1);
  const start = clock.now();
  await sleep(clock, 40);
  clearInterval(keepAlive);
  late.stop();
  expect(clock.now() - start).toBeGreaterThanOrEqual(40);
  expect(errors).toEqual([new Error('boom')]);
});
