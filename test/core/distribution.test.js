import fc from 'fast-check';
import {
  defineSimulation,
  expectedShortfall,
  histogram,
  probabilityAbove,
  probabilityBelow,
  valueAtRisk,
} from 'ulam';
import { expect, test } from 'vitest';
import { expectClose, expectWithinErrors } from '../support/numbers.js';

test('a histogram includes lower edges, and the last upper one', () => {
  expect(histogram([-1, 0, 1, 1.5, 2, 4, 5, NaN], { bins: 2, range: [0, 4] })).toEqual({
    edges: [0, 2, 4],
    counts: [3, 2],
    below: 1,
    above: 1,
    nanCount: 1,
  });
});

test('a histogram counts every value once', () => {
  fc.assert(
    fc.property(fc.array(fc.double()), fc.integer({ min: 1, max: 40 }), (data, bins) => {
      const { counts, below, above, nanCount } = histogram(data, { bins });
      expect(counts.reduce((a, b) => a + b) + below + above + nanCount).toBe(data.length);
    }),
  );
});

test('probabilities are strict', () => {
  expect([probabilityBelow([1, 2, 2, 3], 2), probabilityAbove([1, 2, 2, 3], 1)]).toEqual([0.25, 0.75]);
});

test('losses are positive, in either tail and from any baseline', () => {
  const data = Array.from({ length: 101 }, (_, i) => i);
  expectClose(valueAtRisk(data, { baseline: 50 }), 45, 1e-14);
  expectClose(valueAtRisk(data, { tail: 'upper' }), 95, 1e-14);
  expectClose(expectedShortfall(data.slice(1), { tail: 'upper' }), 98, 1e-14);
  // The worst 5% are two losses of 100 and three of 0.
  expectClose(expectedShortfall([-100, -100, ...Array(98).fill(0)]), 40, 1e-14);
});

test('value at risk and expected shortfall of a normal match their closed forms', async () => {
  const n = 200_000;
  const result = await defineSimulation({ sample: (rng) => rng.normal() }).run(n, { seed: 1 });
  const [z, density] = [1.6448536269514722, 0.10313564037537128];
  expectWithinErrors(result.valueAtRisk(), z, Math.sqrt((0.05 * 0.95) / n) / density);
  const excess = density - 0.05 * z;
  const excessVariance = 0.05 * (1 + z * z) - z * density - excess ** 2;
  expectWithinErrors(result.expectedShortfall(), density / 0.05, Math.sqrt(excessVariance / n) / 0.05);
});
