import fc from 'fast-check';
import { anova, defineSimulation, tTest, twoSampleTTest, varianceTest } from 'ulam';
import { describe, expect, test } from 'vitest';
import { fTails, tTails } from '../../src/math/f-tails.js';
import { chiSquareTails } from '../../src/math/chi-square.js';
import { expectClose, expectShare, reference } from '../support/numbers.js';

const quantiles = reference('quantiles');
const P_VALUES = { 'two-sided': 'pTwoSided', less: 'pLess', greater: 'pGreater' };

function expectEachAlternative(runTest, expected) {
  for (const [alternative, field] of Object.entries(P_VALUES)) {
    const { statistic, df, pValue } = runTest(alternative);
    expectClose(statistic, expected.statistic, 1e-12);
    expectClose(df, expected.df, 1e-12);
    expectClose(pValue, expected[field], 1e-10);
  }
}

describe('against mpmath and SciPy', () => {
  test('both tails of chi-square and F', () => {
    for (const { df, df1, df2, x, cdf, sf } of [...quantiles.chiSquare, ...quantiles.f]) {
      const { lower, upper } = df ? chiSquareTails(x, df) : fTails(x, df1, df2);
      expectClose(lower, cdf, 1e-10);
      expectClose(upper, sf, 1e-10);
    }
  });

  test.for([
    ['t', ({ x, df }) => tTails(x, df)],
    ['chiSquare', ({ x, df }) => chiSquareTails(x, df)],
    ['f', ({ x, df1, df2 }) => fTails(x, df1, df2)],
  ])('far tails of %s, up to 1e15 degrees of freedom', ([name, tailsOf]) => {
    for (const row of reference('tails')[name]) {
      const side = 'lower' in row ? 'lower' : 'upper';
      expectClose(tailsOf(row)[side], row[side], 1e-10);
    }
  });

  test('t tests', () => {
    for (const { data, mean0, expected } of quantiles.tTestOneSample)
      expectEachAlternative((alternative) => tTest(data, { mean: mean0, alternative }), expected);
    for (const { a, b, equalVariance, expected } of quantiles.tTestTwoSample)
      expectEachAlternative((alternative) => twoSampleTTest(a, b, { equalVariance, alternative }), expected);
  });

  test('the variance test', () => {
    for (const { data, variance0, expected } of quantiles.varianceTest)
      expectEachAlternative(
        (alternative) => varianceTest(data, { variance: variance0, alternative }),
        expected,
      );
  });

  test('analysis of variance', () => {
    for (const { groups, expected } of quantiles.anova) {
      const { statistic, pValue, ...degrees } = anova(groups);
      expect(degrees).toEqual({ dfBetween: expected.dfBetween, dfWithin: expected.dfWithin });
      expectClose(statistic, expected.statistic, 1e-12);
      expectClose(pValue, expected.p, 1e-10);
    }
  });
});

test('tails are probabilities for any statistic', () => {
  const degrees = fc.oneof(fc.integer({ min: 1, max: 50 }), fc.double({ min: 1, max: 1e15, noNaN: true }));
  fc.assert(
    fc.property(fc.double({ min: 0, noNaN: true }), degrees, (x, df) => {
      for (const { lower, upper } of [tTails(-x, df), chiSquareTails(x, df), fTails(x, 3, df)]) {
        expect(Math.min(lower, upper)).toBeGreaterThanOrEqual(0);
        expectClose(lower + upper, 1, 1e-14);
      }
    }),
    { numRuns: 500 },
  );
});

test('F of two groups is the square of t, wherever the data lies and whatever its scale', () => {
  const group = fc.uniqueArray(fc.integer({ min: -99, max: 99 }), { minLength: 2 });
  const moves = fc.constantFrom(
    (x) => x + 1e12,
    (x) => x * 2 ** 600,
    (x) => x * 2 ** -600,
  );
  fc.assert(
    fc.property(group, group, moves, (a, b, move) => {
      const t = twoSampleTTest(a, b, { equalVariance: true });
      const f = anova([a.map(move), b.map(move)]);
      expectClose(f.statistic, t.statistic ** 2, 1e-9, 1e-12);
      expectClose(f.pValue, t.pValue, 1e-9);
    }),
  );
});

describe('results', () => {
  const growth = defineSimulation({
    sample(rng) {
      const z = rng.normal();
      return { value: Math.exp(0.2 * z), z };
    },
  });
  const run = (seed, options) => growth.run(2048, { seed, backend: 'sequential', ...options });

  test('give the answers of their samples, kept or streamed', async () => {
    const [a, b, streamed] = await Promise.all([run(1), run(2), run(1, { keepResults: false })]);
    expect(tTest(streamed, { mean: 1 })).toEqual(tTest(a.results, { mean: 1 }));
    expect(twoSampleTTest(streamed, b)).toEqual(twoSampleTTest(a.results, b.results));
    expect(anova([streamed, b])).toEqual(anova([a.results, b.results]));
    expect(varianceTest(streamed.outputs.z, { variance: 1 })).toEqual(
      varianceTest(a.outputs.z.results, { variance: 1 }),
    );
  });

  test.for([{ sampling: 'antithetic' }, { sampling: 'sobol' }, { control: { output: 'z', mean: 0 } }])(
    'with %j, the t test rejects a true mean as often as it says',
    async (options) => {
      let rejected = 0;
      for (let seed = 0; seed < 200; seed++) {
        const result = await run(seed, { ...options, computeStats: false });
        if (tTest(result, { mean: Math.exp(0.02) }).pValue < 0.3) rejected++;
      }
      expectShare(rejected, 200, 0.3);
    },
  );

  test('ess sets the error and the degrees of freedom', async () => {
    const result = await run(1, { statsContext: { ess: 100 } });
    expect(tTest(result)).toMatchObject({
      df: 99,
      statistic: expect.closeTo(result.mean / (result.std / 10), 9),
    });
    expect(() => varianceTest(result, { variance: 1 })).toThrow(/independent samples.*ess of 100/);
  });

  test('are refused where dependence would spoil the test', async () => {
    const [plain, paired] = await Promise.all([run(1), run(2, { sampling: 'antithetic' })]);
    expect(() => varianceTest(paired, { variance: 1 })).toThrow(/data must hold independent.*antithetic/);
    expect(() => anova([plain, paired])).toThrow(/groups\[1\] must hold independent/);
    expect(() => twoSampleTTest(plain, paired, { equalVariance: true })).toThrow(/b must hold independent/);
    expect(() => twoSampleTTest(plain, plain.outputs.z)).toThrow(/a and b .* same seed/);
  });
});

test.for([
  [() => tTest('12'), TypeError, /data must be an array of numbers or a result; got "12"/],
  [() => tTest([1]), RangeError, /data must have 2 or more values; got 1/],
  [() => tTest([1, NaN, 2]), RangeError, /data must be finite/],
  [() => tTest([0.1, 0.1, 0.1]), RangeError, /data must vary/],
  [() => tTest([1, 2], { mu: 1 }), TypeError, /Unknown option "mu"/],
  [() => tTest([1, 2], { alternative: 'twosided' }), RangeError, /Did you mean "two-sided"/],
  [() => twoSampleTTest([1, 2], [1, '2']), TypeError, /b\[1\] must be a number/],
  [() => varianceTest([1, 2], { variance: 0 }), RangeError, /variance must be a finite number above 0/],
  [() => anova([[1, 2]]), RangeError, /2 or more groups; got 1/],
  [() => anova([[1], [2]]), RangeError, /groups must vary/],
])('bad input %#', ([call, type, message]) => {
  expect(call).toThrow(type);
  expect(call).toThrow(message);
});
