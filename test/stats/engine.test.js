import fc from 'fast-check';
import { SkipMetric, StatsEngine, createRng, defaultEngine } from 'ulam';
import { describe, expect, test } from 'vitest';
import { sumLeaf, sumLeafQuickly } from '../../src/stats/leaf.js';
import { MomentTree } from '../../src/stats/moment-tree.js';
import { resampleMeans } from '../../src/stats/resample.js';
import { finish } from '../../src/support/steps.js';
import { expectClose, expectWithinErrors, reference } from '../support/numbers.js';

const { cases, bootstrap } = reference('stats');
const metricsOf = (data, context) => defaultEngine.compute(data, context).metrics;
const skippedOf = (data, context) => defaultEngine.compute(data, context).skipped.map(({ name }) => name);

function draws(n, draw, seed = 1) {
  const rng = createRng(seed);
  return Float64Array.from({ length: n }, (_, i) => draw(rng, i));
}

describe('against exact arithmetic', () => {
  test.for(cases)('$name', ({ data, expected }) => {
    const percentiles = Object.keys(expected.percentiles).map(Number);
    const { metrics, errors } = defaultEngine.compute(data, {
      percentiles,
      confidence: expected.ciMean.confidence,
    });
    const compare = (actual, wanted) => {
      if (typeof wanted === 'number') expectClose(actual, wanted, 1e-10, Math.abs(wanted) < 1e-3 ? 1e-12 : 0);
      else if (wanted === null || typeof wanted === 'string') expect(actual).toBe(wanted ?? undefined);
      else for (const key of Object.keys(wanted)) compare(actual[key], wanted[key]);
    };
    compare(metrics, expected);
    expect(errors).toEqual([]);
  });

  test('target metrics follow their formulas, and the Markov bound is a probability', () => {
    const metrics = metricsOf([1, 2, 3, 6], { target: 2, eps: 3 });
    expect(metrics.biasToTarget).toBe(1);
    expectClose(metrics.mseToTarget, 4.5, 1e-15);
    expectClose(metrics.markovErrorProb, 0.5, 1e-15);
    expect(metrics.chebyshevRequiredN).toBe(11);
    expect(metricsOf([1, 2, 3, 6], { target: 2, eps: 0.1 }).markovErrorProb).toBe(1);
  });

  test('ddof and ess change the divisors', () => {
    expect(metricsOf([1, 3], { ddof: 0 }).std).toBe(1);
    const { std, ciMean } = metricsOf(
      draws(100, (rng) => rng.normal()),
      { ess: 4 },
    );
    expect(ciMean).toMatchObject({ se: std / 2, method: 't' });
  });

  test.for([1e-200, 1e200])('data of size %d neither overflows nor underflows', (scale) => {
    const { std, kurtosis } = metricsOf([1, 2, 3, 4, 5].map((x) => x * scale));
    expectClose(std, Math.sqrt(2.5) * scale, 1e-14);
    expectClose(kurtosis, -1.2, 1e-13);
  });
});

describe('the reduction tree', () => {
  test('gives variance 1 for 1e9 + (0, 1, 2), from separate blocks too', () => {
    const tree = new MomentTree();
    for (const i of [2, 0, 1]) tree.addValues(i, Float64Array.of(1e9 + i));
    expect(tree.total().m2 / 2).toBe(1);
    const runs = Float64Array.from({ length: 3 * 2048 }, (_, i) => 1e9 + Math.floor(i / 2048));
    expectClose(metricsOf(runs, { ddof: 0 }).std ** 2, 2 / 3, 1e-15);
  });

  test('gives the same bits for any cuts in any order', () => {
    const values = draws(9001, (rng) => Math.exp(3 * rng.normal()));
    const whole = new MomentTree();
    whole.addValues(0, values);
    const pieces = fc.uniqueArray(fc.integer({ min: 1, max: 9000 })).chain((cuts) => {
      const ends = [0, ...cuts.sort((a, b) => a - b), 9001];
      const ranges = ends.slice(1).map((end, i) => [ends[i], end]);
      return fc.shuffledSubarray(ranges, { minLength: ranges.length });
    });
    fc.assert(
      fc.property(pieces, (ranges) => {
        const tree = new MomentTree();
        for (const [start, end] of ranges) tree.addValues(start, values.subarray(start, end));
        expect(tree.total()).toEqual(whole.total());
      }),
    );
  });

  test('has the same leaves in WASM and in JavaScript', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 256 }), fc.nat(), (groups, seed) => {
        const values = draws(4 * groups, (rng) => rng.normal(5, 3) ** 3, seed);
        expect([...sumLeafQuickly(values).slice(0, 7)]).toEqual(sumLeaf(values));
      }),
    );
  });
});

describe('percentiles', () => {
  const shapes = {
    normal: (rng) => rng.normal(),
    'many magnitudes': (rng) => 10 ** rng.uniform(-300, 300),
    tied: (rng) => rng.integer(0, 3),
    'half zeros': (rng) => Math.max(0, rng.normal()),
    sorted: (_, i) => i,
    periodic: (_, i) => i % 511,
    constant: () => 0.1,
  };

  test.for(Object.keys(shapes))('of %s data equal those of a full sort', (shape) => {
    const values = draws(100_001, shapes[shape]);
    const percentiles = [0, 0.001, 2.5, 33.333, 50, 99.9, 100];
    const found = metricsOf(values, { percentiles }).percentiles;
    const sorted = values.slice().sort();
    for (const p of percentiles) expectClose(found[p], sorted[Math.round(1000 * p)], 1e-9);
  });

  test('never decrease, and stay inside the data', () => {
    const value = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.constantFrom(0.1, 0.3));
    const percentiles = Array.from({ length: 41 }, (_, i) => 2.5 * i);
    fc.assert(
      fc.property(fc.array(value, { minLength: 1 }), (data) => {
        const found = metricsOf(data, { percentiles }).percentiles;
        const chain = [Math.min(...data), ...percentiles.map((p) => found[p]), Math.max(...data)];
        expect(chain.every((x, i) => i === 0 || x >= chain[i - 1])).toBe(true);
      }),
    );
  });

  test('have the textbook interval: ranks 40 and 61 for the median of 100', () => {
    const { ciPercentiles } = metricsOf(
      draws(100, (_, i) => i + 1),
      { percentiles: [1, 50] },
    );
    expect(ciPercentiles[50]).toMatchObject({ low: 40, high: 61 });
    expect(ciPercentiles[1].low).toBe(-Infinity);
  });
});

describe('the bootstrap', () => {
  for (const method of ['percentile', 'bca']) {
    test.for(bootstrap)(
      `${method} matches SciPy on $name`,
      ({ data, confidence, expected, endpointSdAt10000 }) => {
        const interval = metricsOf(data, { confidence, bootstrap: { method } }).ciMeanBootstrap;
        expect(interval.method).toBe(`bootstrap-${method}`);
        for (const end of ['low', 'high']) {
          expectWithinErrors(interval[end], expected[method][end], endpointSdAt10000[method][end], 5);
        }
      },
    );
  }

  test.for([255, 256, 1000, 300_001])('of %d values picks n of them, evenly', (n) => {
    const resamples = n > 1000 ? 400 : 20_000;
    const meansOf = (values) => finish(resampleMeans(values, (x) => x, [1, 2], resamples));
    expect(new Set(meansOf(new Float64Array(n).fill(1)))).toEqual(new Set([1]));
    // Picks from the last tenth, which holds the short chunk, are binomial.
    const p = Math.floor(n / 10) / n;
    const { mean, std } = metricsOf(meansOf(draws(n, (_, i) => +(i >= n - n * p - 0.5))));
    const spread = Math.sqrt((p * (1 - p)) / n);
    expectWithinErrors(mean, p, spread / Math.sqrt(resamples));
    expectWithinErrors(std, spread, spread / Math.sqrt(2 * resamples));
  });

  test('follows its seed', () => {
    const low = (seed) => metricsOf(bootstrap[0].data, { bootstrap: true, seed }).ciMeanBootstrap.low;
    expect(low(1)).toBe(low(1));
    expect(low(1)).not.toBe(low(2));
  });

  test('gives a point for constant data', () => {
    const { ciMeanBootstrap } = metricsOf(Array(50).fill(0.1), { bootstrap: { method: 'bca' } });
    expect(ciMeanBootstrap).toMatchObject({ low: 0.1, high: 0.1 });
  });
});

describe('what is undefined or invalid', () => {
  test('is skipped with a reason, never 0', () => {
    expect(skippedOf([1])).toEqual(
      expect.arrayContaining(['std', 'skew', 'kurtosis', 'ciMean', 'biasToTarget']),
    );
    expect(defaultEngine.compute([2, 2, 2, 2]).skipped).toContainEqual({
      name: 'skew',
      reason: expect.stringMatching(/constant/),
    });
    expect(metricsOf([])).toEqual({});
  });

  test('follows the NaN policy', () => {
    const data = [1, NaN, 3, Infinity, 5];
    expect(metricsOf(data)).toMatchObject({ mean: NaN, std: NaN, percentiles: { 50: NaN } });
    expect(metricsOf(data, { nanPolicy: 'omit' })).toMatchObject({ mean: 3, std: 2, percentiles: { 50: 3 } });
    expect(() => metricsOf(data, { nanPolicy: 'raise' })).toThrow(
      /1 NaN \(the first at index 1\) and 1 infinite/,
    );
    expect(metricsOf([1, 2, Infinity])).toMatchObject({ mean: Infinity, percentiles: { 50: 2 } });
  });

  test.for([
    [{ bootstrap: { method: 'percentil' } }, /Did you mean "percentile"/],
    [{ bootstrap: { resamples: 50 } }, /resamples must be an integer from 100/],
    [{ ciMethod: 'bootstrap' }, /ciMethod must be one of/],
    [{ percentiles: [101] }, /percentiles\[0\] must be .* from 0 to 100; got 101/],
    [{ ess: 4 }, /ess must be .* from 1 to 3/],
    [{ taget: 1 }, /Did you mean "target"/],
  ])('%j is refused', ([context, message]) => {
    expect(() => metricsOf([1, 2, 3], context)).toThrow(message);
  });

  test('text among the data is refused', () => {
    expect(() => metricsOf([1, '2'])).toThrow('data[1] must be a number; got "2"');
  });
});

test('custom metrics can be added, selected, skipped and fail alone', () => {
  const engine = defaultEngine.with({
    least: (data) => data.sort()[0],
    head: (data) => data[0],
    never() {
      throw new SkipMetric('not today');
    },
    broken: (data) => data.missing.field,
  });
  expect(engine.select('mean', 'least', 'head', 'never', 'broken').compute([3, 1, 2])).toEqual({
    metrics: { mean: 2, least: 1, head: 3 },
    skipped: [{ name: 'never', reason: 'not today' }],
    errors: [{ name: 'broken', message: expect.stringMatching(/undefined/) }],
  });
  expect(new StatsEngine({ size: (data) => data.length }).compute([4, 5]).metrics).toEqual({ size: 2 });
});
