import fc from 'fast-check';
import {
  BlackScholesPathSimulation,
  createRng,
  defineSimulation,
  makeBlocks,
  runBlock,
  sobolPoint,
  tCrit,
} from 'ulam';
import { describe, expect, test } from 'vitest';
import {
  average,
  expectClose,
  expectFit,
  expectSameBits,
  expectWithinErrors,
  reference,
  statisticsOf,
} from '../../support/numbers.js';

const MODES = ['antithetic', 'sobol', 'latin-hypercube'];

function wordsOf(sampling, index, count, seed = 1) {
  const rng = createRng(seed, index, sampling);
  return Array.from({ length: count }, () => rng.uint32());
}

const sorted = (numbers) => numbers.toSorted((a, b) => a - b);
const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const errorOf = (units) =>
  Math.sqrt(average(units.map((x) => (x - average(units)) ** 2)) / (units.length - 1));

test("unscrambled Sobol points are SciPy's", () => {
  const { first, high } = reference('sobol');
  first.points.forEach((point, index) => expect([...sobolPoint(index, first.dimension)]).toEqual(point));
  for (const { index, point } of high.points) expect([...sobolPoint(index, high.dimension)]).toEqual(point);
  expect(() => sobolPoint(0, 1025)).toThrow('dimensions must be an integer from 1 to 1024');
});

describe('the words', () => {
  test('of an antithetic pair are those of its first sample, and their complements', () => {
    expect(wordsOf('antithetic', 6, 9)).toEqual(wordsOf('random', 6, 9));
    expect(wordsOf('antithetic', 7, 9)).toEqual(wordsOf('random', 6, 9).map((word) => 2 ** 32 - 1 - word));
  });

  test('of a Sobol replicate fill every stratum of 1,024 dimensions, and are Philox beyond', () => {
    const points = upTo(32).map((point) => wordsOf('sobol', 64 * point + 5, 1030));
    for (const dimension of upTo(1024))
      expect(sorted(points.map((words) => words[dimension] >>> 27))).toEqual(upTo(32));
    expect(sorted(points.map(([x, y]) => 4 * (x >>> 29) + (y >>> 30)))).toEqual(upTo(32));
    expect(points[3].slice(1024)).toEqual(wordsOf('random', 64 * 3 + 5, 1030).slice(1024));
  });

  test('of a Latin hypercube fill every stratum of any dimension', () => {
    const points = upTo(64).map((point) => wordsOf('latin-hypercube', 64 * 9 + point, 2100));
    for (const dimension of upTo(2100))
      expect(sorted(points.map((words) => words[dimension] >>> 26))).toEqual(upTo(64));
  });

  test.for(['sobol', 'latin-hypercube'])(
    'of one %s point are uniform and independent over seeds',
    (sampling) => {
      const counts = Array(64).fill(0);
      for (let seed = 0; seed < 1600; seed++) {
        const [own, other] = [70, 135].map((index) => wordsOf(sampling, index, 3, seed));
        counts[16 * (own[0] >>> 30) + 4 * (own[2] >>> 30) + (other[0] >>> 30)]++;
      }
      expectFit(counts, Array(64).fill(1 / 64));
    },
  );
});

describe.for(MODES)('%s sampling', (sampling) => {
  const options = { sampling, seed: 1 };
  const uneven = defineSimulation({
    sample(rng) {
      let sum = 0;
      for (let i = rng.integer(0, 1200); i > 0; i--) sum += rng.random() < 0.5 ? rng.normal() : rng.gamma(2);
      return sum;
    },
  });
  const skewed = defineSimulation({
    sample: (rng) => ({ x: rng.lognormal() + rng.random() * rng.random() }),
  });

  test('gives the same bits compiled, plain, on threads, in any blocks, replayed, and for any n', async () => {
    const plain = await uneven.run(150, { ...options, compile: false, backend: 'sequential' });
    const inBlocksOf = (size) => ({
      name: 'backwards',
      async run(job, { range, deliver }) {
        for (const block of makeBlocks(range, size).reverse())
          deliver(await runBlock(structuredClone(job), block));
      },
    });
    for (const [backend, compile] of [
      ['thread', true],
      ['thread', false],
      [inBlocksOf(7), true],
    ])
      expect(statisticsOf(await uneven.run(150, { ...options, backend, compile }))).toEqual(
        statisticsOf(plain),
      );
    expectSameBits((await uneven.run(333, options)).results.subarray(0, 150), plain.results);
    expect(uneven.replay(plain, 131)).toBe(plain.results[131]);
  });

  test('agrees between kernels at any sample index', async () => {
    const jobs = [];
    const spy = {
      name: 'spy',
      run: async (job, { range, deliver }) => deliver(await runBlock(jobs[jobs.push(job) - 1], range)),
    };
    for (const compile of [true, false]) await skewed.run(1, { ...options, compile, backend: spy });
    const starts = fc.oneof(fc.integer({ min: 0, max: 2 ** 38 - 99 }), fc.constant(2 ** 32 - 9));
    await fc.assert(
      fc.asyncProperty(starts, async (start) => {
        const [a, b] = await Promise.all(jobs.map((job) => runBlock(job, { start, end: start + 70 })));
        expectSameBits(a.columns[0], b.columns[0]);
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  test('takes its error from whole units, and leaves the spread alone', async () => {
    const result = await skewed.run(4096 + 1, options);
    const values = [...result.results.subarray(0, 4096)];
    const size = sampling === 'antithetic' ? 2 : 64;
    const belongs = (i) => (sampling === 'sobol' ? i % 64 : Math.floor(i / size));
    const units = upTo(4096 / size).map((unit) => average(values.filter((_, i) => belongs(i) === unit)));
    expectClose(result.mean, average(units), 1e-13);
    expectClose(result.stdError, errorOf(units), 1e-10);
    expectClose(result.std, errorOf([...result.results]) * Math.sqrt(4097), 1e-12);
    expectWithinErrors(result.mean, Math.exp(0.5) + 0.25, result.stdError);
    expect(result.stdError).toBeLessThan(result.std / 64);
    const { ciMean, ciMeanChebyshev, mean } = result.stats;
    expect([mean, ciMean.se, ciMean.high]).toEqual([
      result.mean,
      result.stdError,
      mean + ciMean.crit * ciMean.se,
    ]);
    expect(ciMean.crit).toBeGreaterThanOrEqual(tCrit(0.95, units.length - 1));
    expectClose(ciMeanChebyshev.high, mean + result.stdError / Math.sqrt(0.05), 1e-12);
  });

  test('gives percentiles intervals, and names the mode', async () => {
    const result = await skewed.run(1000, options);
    const { low, high } = result.stats.ciPercentiles[50];
    expect(low).toBeLessThan(result.percentiles[50]);
    expect(high).toBeGreaterThan(result.percentiles[50]);
    expect(result.percentileInterval(50)).toEqual(result.stats.ciPercentiles[50]);
    expect(String(result)).toContain(`Sampling: ${sampling}`);
  });

  test('gives the same estimate when it streams', async () => {
    const [kept, streamed] = await Promise.all(
      [true, false].map((keepResults) => skewed.run(1_200_001, { ...options, keepResults })),
    );
    expect(streamed.stats.ciMean).toEqual(kept.stats.ciMean);
    expect(streamed.std).toBe(kept.std);
  });

  test('works from one sample up', async () => {
    for (const n of [1, 2, 3, 4, 63, 65, 255, 257]) {
      const { mean, stdError } = await skewed.run(n, options);
      expect(mean).toBeGreaterThan(0);
      expect(stdError > 0).toBe(n >= (sampling === 'antithetic' ? 4 : 2));
    }
  });
});

test('the bridge puts the final price in the first dimension, and every path ends there', async () => {
  const simulation = new BlackScholesPathSimulation({ nSteps: 100 });
  const options = { seed: 1, sampling: 'sobol' };
  const [paths, finals] = [await simulation.simulatePaths(9, options), await simulation.run(9, options)];
  expectSameBits(
    paths.map((path) => path[100]),
    finals.results,
  );
  expectClose(finals.results[7], 100 * Math.exp(0.03 + 0.2 * createRng(1, 7, 'sobol').normal()), 1e-12);
});

test('strata that hide a jump do not give an error of 0', async () => {
  const chance = 0.5 + 1e-8;
  const model = defineSimulation({ params: { chance }, sample: (rng, { chance }) => rng.random() < chance });
  const { mean, stats } = await model.run(4096, { seed: 1, sampling: 'sobol' });
  expect(mean).toBe(0.5);
  expect(stats.ciMean.high).toBeGreaterThan(chance);
});

test.for([
  [{ sampling: 'sobel' }, 'Did you mean "sobol"?'],
  [{ sampling: 'sobol', statsContext: { nanPolicy: 'omit' } }, 'cannot be used with sobol sampling'],
  [{ sampling: 'antithetic', statsContext: { ess: 5 } }, 'ess cannot be used'],
  [{ sampling: 'sobol', keepResults: false }, 'n must be at most 274877906944', 1e12],
])('%j is refused', async ([options, message, n = 10]) => {
  await expect(defineSimulation({ sample: () => 1 }).run(n, options)).rejects.toThrow(message);
});
