import fc from 'fast-check';
import { createRng } from 'ulam';
import { expect, test } from 'vitest';
import { expectFit } from '../support/numbers.js';

const N = 60_000;
const upTo = (n) => Array.from({ length: n }, (_, i) => i);

function tally(draw) {
  const [rng, counts] = [createRng(1), new Map()];
  for (let i = 0; i < N; i++) {
    const outcome = String(draw(rng));
    counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  }
  return counts;
}

test.for([
  ['pick', 5, (rng) => rng.pick(['a', 'b', 'c', 'd', 'e'])],
  ['pick from a string', 4, (rng) => rng.pick('ACGT')],
  ['shuffle', 120, (rng) => rng.shuffle(upTo(5))],
  ['a small sample', 6 * 5 * 4, (rng) => rng.sample(upTo(6), 3)],
  ['a large sample', 720, (rng) => rng.sample(upTo(6), 5)],
])('%s gives each of its %d outcomes equally often', ([, outcomes, draw]) => {
  const counts = tally(draw);
  expect(counts.size).toBe(outcomes);
  expectFit([...counts.values()], Array(outcomes).fill(1 / outcomes));
});

test('pick follows its weights, and never takes an item of weight 0', () => {
  const counts = tally((rng) => rng.pick(['a', 'b', 'c', 'd'], Float64Array.of(8, 0, 1.5, 0.5)));
  expect(counts.has('b')).toBe(false);
  expectFit([counts.get('a'), counts.get('c'), counts.get('d')], [0.8, 0.15, 0.05]);
});

test('each takes the words and makes the swaps that docs/reference/random-stream.md gives', () => {
  const swap = (array, i, j) => ([array[i], array[j]] = [array[j], array[i]]);
  fc.assert(
    fc.property(fc.nat(), fc.nat(60), fc.nat(60), (seed, k, more) => {
      const [rng, other, n] = [createRng(seed), createRng(seed), k + more];
      const items = Object.freeze(upTo(n).map((id) => ({ id })));
      const expected = [...items];
      for (let i = 0; i < k; i++) swap(expected, i, other.integer(i, n));
      expect(rng.sample(items, k)).toEqual(expected.slice(0, k));
      const array = [...expected];
      for (let i = n - 1; i > 0; i--) swap(expected, i, other.integer(0, i + 1));
      expect(rng.shuffle(array)).toBe(array);
      expect(array).toEqual(expected);
      if (n > 0) expect(rng.pick(items)).toBe(items[other.integer(0, n)]);
      expect(rng.uint32()).toBe(other.uint32());
    }),
  );
});

test.for([
  ['pick', [[]], RangeError, 'an array with an item; got []'],
  ['pick', [new Set([1])], TypeError, 'Make it an array with [...items]'],
  ['pick', [{ heads: 1, tails: 1 }], TypeError, 'got an object'],
  ['pick', [[1, 2], [1]], RangeError, 'items.length = 2, weights.length = 1'],
  ['pick', [['a'], [-1]], RangeError, 'rng.pick needs an array of finite weights'],
  ['pick', [['a'], null], TypeError, 'got null'],
  ['choice', [['a', 'b']], RangeError, 'use rng.pick(items)'],
  ['shuffle', ['abc'], TypeError, 'Make it an array with [...items]'],
  ['shuffle', [Object.freeze([1, 2])], TypeError, 'Use rng.shuffle([...array])'],
  ['shuffle', [52], TypeError, 'an array; got 52'],
  ['shuffle', [null], TypeError, 'an array; got null'],
  ['sample', [[1, 2], 3], RangeError, 'k = 3, items.length = 2'],
  ['sample', [[1, 2], 0.5], RangeError, 'k = 0.5'],
  ['sample', [[1, 2]], TypeError, 'rng.pick draws one item'],
  ['sample', [10, 2], TypeError, 'an array; got 10'],
])('%s refuses %j', ([method, args, Failure, message]) => {
  const call = () => createRng(1)[method](...args);
  expect(call).toThrow(Failure);
  expect(call).toThrow(message);
});
