// The sliders' ranges, and the changes that they make.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  overridesOf,
  parametersOf,
  parseChanges,
  sliderRange,
  sweepRange,
  sweepValues,
} from '../../src/app/page/parameters.js';

test.for([
  [100, 1, 200, 1],
  [252, 1, 504, 1],
  [3, 1, 10, 1],
  [1, 0, 10, 1],
  [0, 0, 10, 1],
  [45_000, 0, 90_000, 1000],
  [0.05, 0, 0.1, 0.001],
  [0.7, 0, 1, 0.01],
  [2.5, 0, 5, 0.1],
  [-0.4, -0.8, 0, 0.01],
  [3e-9, 0, 6e-9, 1e-10],
])('a default of %d slides from %d to %d by %d', ([initial, min, max, step]) => {
  expect(sliderRange(initial)).toEqual({ min, max, step });
});

test('any default is within its range, and a whole one stays whole', () => {
  const defaults = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.integer());
  fc.assert(
    fc.property(defaults, (initial) => {
      const { min, max, step } = sliderRange(initial);
      expect(min <= initial && initial <= max).toBe(true);
      expect((max - min) / step).toBeLessThanOrEqual(2001);
      if (Number.isInteger(initial)) expect([min, max, step].every(Number.isInteger)).toBe(true);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test('a sweep spans half the default to either side, and whole numbers stay whole', () => {
  expect([100, 45, 2, 0.8, -0.5].map(sweepRange)).toEqual([
    [50, 150],
    [23, 67],
    [1, 10],
    [0.4, 1],
    [-0.75, -0.25],
  ]);
  expect(sweepValues(2, 3, -1)).toEqual([-1, 0, 1, 2, 3]);
  expect(sweepValues(2, -0.5, 0.5)).toEqual([-0.5, -0.4, -0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.4, 0.5]);
});

test('a change reaches a nested number, and lapses when the default is edited', () => {
  const defaults = { a: 1, fees: { flat: 2, rate: 3 }, list: [1], text: 'x', cap: Infinity, constructor: 4 };
  const parameters = parametersOf(defaults);
  expect(parameters.map(({ name }) => name)).toEqual(['a', 'fees.flat', 'fees.rate', 'constructor']);
  const changes = parseChanges('{"a":[9,5],"fees.flat":[2,0],"fees.rate":[3,7],"gone":[1,2]}');
  expect(overridesOf(parameters, changes)).toEqual({ fees: { flat: 0, rate: 7 } });
});

test.for(['{', '[]', 'null', '{"a":1}', '{"a":[1,"2"]}'])('%s in the address is refused', (text) => {
  expect(() => parseChanges(text)).toThrow('Press Reset');
});
