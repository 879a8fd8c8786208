import fc from 'fast-check';
import { createRng } from 'ulam';
import { describe, expect, test } from 'vitest';
import { average, expectFit, expectWithinErrors } from '../support/numbers.js';

const N = 60_000;
const { MAX_SAFE_INTEGER } = Number;

function countsOf(bins, binOf) {
  const [rng, counts] = [createRng(1), Array(bins).fill(0)];
  for (let i = 0; i < N; i++) counts[binOf(rng)]++;
  expect(counts.reduce((sum, count) => sum + count)).toBe(N);
  return counts;
}

describe('integer, over more than 2^32 values', () => {
  test.for([
    [-1, 2 ** 32],
    [2 ** 26, 2 ** 32 + 3 * 2 ** 26],
    [-1e15, 1e15],
    [-MAX_SAFE_INTEGER, MAX_SAFE_INTEGER],
  ])('is even from %d to %d, in its first digits and its last', ([low, high]) => {
    const span = BigInt(high) - BigInt(low);
    const offset = (rng) => BigInt(rng.integer(low, high)) - BigInt(low);
    for (const binOf of [(rng) => (100n * offset(rng)) / span, (rng) => offset(rng) % 100n])
      expectFit(countsOf(100, binOf), Array(100).fill(0.01));
  });

  test('stays inside any range, and takes one main word', () => {
    fc.assert(
      fc.property(fc.nat(), fc.maxSafeInteger(), fc.maxSafeInteger(), (seed, a, b) => {
        fc.pre(a !== b);
        const [rng, words, low, high] = [createRng(seed), createRng(seed), Math.min(a, b), Math.max(a, b)];
        for (let i = 0; i < 50; i++, words.uint32()) {
          const value = rng.integer(low, high);
          expect(Number.isInteger(value) && value >= low && value < high).toBe(true);
        }
        expect(rng.uint32()).toBe(words.uint32());
      }),
    );
  });
});

test.for([
  [3, 0, (x) => x],
  [0, 1, (x) => 1 - (1 - x) ** 2],
  [5, 2, (x) => 3 * x ** 2 - 2 * x ** 3],
  [10, 2.5, (x) => x ** 3.5],
])('pert(0, %d, 10, %d) fits its CDF', ([mode, shape, cdf]) => {
  expectFit(
    countsOf(10, (rng) => Math.floor(rng.pert(0, mode, 10, shape))),
    Array.from({ length: 10 }, (_, i) => cdf((i + 1) / 10) - cdf(i / 10)),
  );
});

test('pert(0, 1, 10, 1) has the mean of 10 × beta(1.1, 1.9)', () => {
  const rng = createRng(1);
  const variance = (100 * 1.1 * 1.9) / (3 ** 2 * 4);
  expectWithinErrors(
    average(Array.from({ length: N }, () => rng.pert(0, 1, 10, 1))),
    11 / 3,
    Math.sqrt(variance / N),
  );
});
