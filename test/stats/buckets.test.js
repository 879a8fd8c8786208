// The quick ways to order values, against the engine's own sort.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KeptOutput } from '../../src/core/collect/kept-output.ts';
import { createRng } from '../../src/random/stream.ts';
import { Binning, plainCounter, wasmCounters } from '../../src/stats/binning.ts';
import { momentsOf } from '../../src/stats/dataset.ts';
import { digestOf } from '../../src/stats/digest.ts';
import { lowerBound } from '../../src/stats/ordering.ts';
import { RankIndex } from '../../src/stats/rank-index.ts';
import { chooseEdges, countSorted } from '../../src/stats/rank-sketch.ts';
import { sortedCopy } from '../../src/stats/sort.ts';
import { finish } from '../../src/support/steps.ts';

const N = 200_000;
const SHAPES = {
  normal: (rng) => rng.normal(),
  payoff: (rng) => Math.max(0, rng.normal()),
  'both zeros': (rng) => (rng.random() < 0.01 ? 0 * rng.normal() : rng.normal()),
  dice: (rng) => rng.integer(1, 7),
  'many magnitudes': (rng) => Math.exp(40 * rng.normal()),
  drifting: (rng, i) => rng.normal() + (8 * i) / N,
  constant: () => 3,
};

function valuesOf(shape) {
  const rng = createRng(5);
  return Float64Array.from({ length: N }, (_, i) => SHAPES[shape](rng, i));
}

const bytesOf = (values) => Buffer.from(values.buffer);

test.each(Object.keys(SHAPES))('a sorted copy has the bits of a sort: %s', (shape) => {
  const values = valuesOf(shape);
  expect(bytesOf(sortedCopy(values)).equals(bytesOf(values.slice().sort()))).toBe(true);
});

test.each(Object.keys(SHAPES))('a column has exact order statistics, however it fills: %s', (shape) => {
  const values = valuesOf(shape);
  const sorted = values.slice().sort();
  const percent = fc.oneof(fc.constantFrom(0, 5, 50, 100), fc.double({ min: 0, max: 100, noNaN: true }));
  fc.assert(
    fc.property(
      fc.array(percent, { minLength: 1, maxLength: 4 }),
      fc.integer({ min: 1000, max: N }),
      fc.integer({ min: -3000, max: 3000 }),
      (percents, step, offset) => {
        const output = new KeptOutput(values, percents);
        for (let filled = step; filled < N; filled += step) output.advance(filled, 50_000);
        const ranks = percents.map((each) =>
          Math.min(N - 1, Math.max(0, Math.round((each * N) / 100) + offset)),
        );
        const found = finish(finish(output.dataset('raise')).valuesAt(ranks));
        expect(found.map((value) => value + 0)).toEqual(ranks.map((rank) => sorted[rank] + 0));
      },
    ),
    { seed: 1, numRuns: 12 },
  );
});

test('the index answers for ties and near its percentiles, and for no other rank', () => {
  const values = valuesOf('payoff');
  const sorted = values.slice().sort();
  const index = RankIndex.like(values.subarray(0, 65_536), [25, 75], N);
  index.add(values);
  const ranks = [0.25 * N, 0.75 * N, 0.75 * N + 1];
  expect(finish(index.valuesAt(ranks))).toEqual(ranks.map((rank) => sorted[rank]));
  expect(finish(index.valuesAt([0.9 * N]))).toBeUndefined();
});

test('values that are not finite are left out of a column, as the policy asks', () => {
  const values = valuesOf('normal').fill(NaN, 70_000, 70_010).fill(-Infinity, 5, 8);
  const data = finish(new KeptOutput(values, [50]).dataset('omit'));
  expect(finish(data.valuesAt([N / 2]))).toEqual([values.filter(Number.isFinite).sort()[N / 2]]);
});

test.each(Object.keys(SHAPES))(
  'digests of some blocks give a column of %s values the same statistics',
  (shape) => {
    const values = valuesOf(shape);
    const output = new KeptOutput(values, [5, 50]);
    output.advance(65_536, Infinity);
    for (const [start, end] of [
      [131_072, 180_224],
      [66_560, 90_112],
    ])
      output.expect(start, end, digestOf(start, values.subarray(start, end), output.sieve));
    const data = finish(output.dataset('propagate'));
    const sorted = values.slice().sort();
    const ranks = [0.05 * N, 0.5 * N];
    expect(finish(data.valuesAt(ranks)).map((x) => x + 0)).toEqual(ranks.map((rank) => sorted[rank] + 0));
    expect(data.moments).toEqual(finish(momentsOf(values)));
  },
);

test.each(Object.keys(SHAPES))('every counter puts %s values in the bins that a search finds', (shape) => {
  const values = valuesOf(shape);
  const pilot = values.slice(0, N / 2).sort();
  const edges = chooseEdges(pilot);
  const searched = (some) => {
    const counts = new Float64Array(2 * edges.length + 1);
    for (const value of some.filter(Number.isFinite)) {
      const edge = lowerBound(edges, value);
      counts[2 * edge + Number(edges[edge] === value)]++;
    }
    return counts;
  };
  values.set([NaN, Infinity, -Infinity, Number.MAX_VALUE, -Number.MAX_VALUE], N - 9);
  const binning = new Binning(edges);
  const expected = searched(values);
  for (const counter of [plainCounter(binning), wasmCounters([new Binning([0]), binning])[1]]) {
    counter.add(values.subarray(0, 1001));
    counter.add(values.subarray(1001));
    expect(counter.counts.findIndex((count, bin) => count !== expected[bin])).toBe(-1);
  }
  const counts = new Float64Array(binning.binCount);
  countSorted(pilot, edges, counts);
  expect(counts.join()).toBe(searched(pilot).join());
});
