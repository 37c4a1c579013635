import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { Histogram } from '../../base/histogram.js';

test('percentiles are within 2.2% of the true ones', () => {
  const size = fc.double({ min: 0.001, max: 1e12, noNaN: true });
  const value = fc.oneof(
    size,
    size.map((each) => -each),
    fc.constant(0),
  );
  fc.assert(
    fc.property(
      fc.array(value, { minLength: 1, size: 'medium' }),
      fc.integer({ min: 1, max: 100 }),
      (values, percent) => {
        const histogram = new Histogram();
        for (const each of values) histogram.record(each);
        const exact = values.toSorted((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1]!;
        expect(Math.abs(histogram.percentile(percent) - exact)).toBeLessThanOrEqual(Math.abs(exact) * 0.022);
      },
    ),
  );
});

test('the extremes are exact, what is not finite is left out, and a reset empties it', () => {
  const histogram = new Histogram();
  for (const value of [1e-9, 1e20, NaN, Infinity]) histogram.record(value);
  expect(histogram.summary()).toMatchObject({ count: 2, min: 1e-9, max: 1e20, mean: 5e19 });
  histogram.reset();
  expect(Object.values(histogram.summary())).toEqual([0, 0, 0, 0, 0, 0, 0]);
});
