import fc from 'fast-check';
import { defineMultilevel, gbmOptionModel, syntheticModel } from 'ulam/mlmc';
import { describe, expect, test, vi } from 'vitest';
import { average, expectClose, expectShare, expectWithinErrors } from '../support/numbers.js';
import { CALL, ladderModel, valuesOf, varianceOf } from './runs.js';

const here = { backend: 'sequential', keepSamples: false };

describe.for([
  ['euler', 1],
  ['milstein', 2],
])('a call by the %s scheme', ([scheme, beta]) => {
  const model = gbmOptionModel({ scheme });

  test('has the requested rmse, over 100 seeds', async () => {
    const squares = [];
    for (let seed = 0; seed < 100; seed++) {
      const result = await model.run({ rmse: 0.1, seed, ...here });
      expect(result.converged && result.rmse <= 0.1).toBe(true);
      // The true bias is small enough by level 4, so many more would be chasing noise.
      expect(result.levels.length).toBeLessThan(10);
      squares.push((result.mean - CALL) ** 2);
    }
    expect(Math.sqrt(average(squares))).toBeLessThan(1.2 * 0.1);
  });

  test(`has β near ${beta}, and γ of 1`, async () => {
    const { rates, levels, warnings } = await model.run({ counts: Array(7).fill(1e5), seed: 1, ...here });
    expectClose(rates.beta, beta, 0.1);
    expectClose(rates.gamma, 1, 1e-12);
    expect(warnings).toEqual([]);
    // One Euler step pays e^-r max(5 + 20 z, 0), whose mean is e^-r (5 Φ(1/4) + 20 φ(1/4)).
    const oneStep = Math.exp(-0.05) * (5 * 0.5987063256829237 + 20 * 0.3866681168028492);
    if (scheme === 'euler') expectWithinErrors(levels[0].mean, oneStep, Math.sqrt(levels[0].variance / 1e5));
  });
});

test('with Milstein, the cost goes as 1 / rmse² from 0.02 to 0.002', async () => {
  const scaled = [];
  for (const rmse of [0.02, 0.006, 0.002]) {
    const result = await gbmOptionModel().run({ rmse, seed: 3, keepSamples: false });
    expectWithinErrors(result.mean, CALL, rmse);
    scaled.push(result.cost * rmse ** 2);
  }
  expect(Math.max(...scaled) / Math.min(...scaled)).toBeLessThan(2);
});

test('the error bar covers the mean of the finest level 95 times in 100', async () => {
  const model = ladderModel([1, 2, 3].map((i) => ({ mean: i, variance: 4 ** -i, cost: 3 ** i })));
  let covered = 0;
  for (let seed = 0; seed < 400; seed++) {
    const { mean, stdError } = await model.run({ variance: 2e-4, seed, ...here });
    covered += Math.abs(mean - 6) < 1.96 * stdError;
  }
  expectShare(covered, 400, 0.95);
});

describe('allocation', () => {
  test('is not capped on a cheap level', async () => {
    const model = ladderModel([1, 100].map((cost) => ({ variance: 1, cost })));
    const { variance, levels } = await model.run({ variance: 0.001, seed: 1 });
    expect(variance).toBeLessThanOrEqual(0.001);
    // The optimum is 11,000 and 1,100. A variance from n normal samples is good to √(2 / n).
    for (const [i, optimum] of [11_000, 1100].entries())
      expectClose(levels[i].n, optimum, 4 * Math.sqrt(2 / 1100));
  });

  test('meets any variance, at little more than the least cost', () => {
    const rung = fc.record({
      variance: fc.double({ min: 0.01, max: 4, noNaN: true }),
      cost: fc.integer({ min: 1, max: 20 }),
    });
    const property = fc.asyncProperty(
      fc.array(rung, { minLength: 1, maxLength: 5 }),
      fc.nat(),
      async (rungs, seed) => {
        const result = await ladderModel(rungs).run({ variance: 1e-4, seed, ...here });
        const least =
          rungs.reduce((sum, { variance, cost }) => sum + Math.sqrt(variance * cost), 0) ** 2 / 1e-4;
        const pilot = rungs.reduce((sum, { cost }) => sum + 100 * cost, 0);
        expect(result.variance).toBeLessThanOrEqual(1e-4);
        expect(result.cost).toBeLessThan(1.3 * least + pilot);
      },
    );
    return fc.assert(property, { numRuns: 25 });
  });

  test('by measured cost favours the quick level', async ({ onTestFinished }) => {
    // Only the model moves the clock.
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
    onTestFinished(() => clock.mockRestore());
    const model = defineMultilevel({
      levels: [1, 0.9],
      sample(rng, _, { index }) {
        now += index > 0 ? 100 : 1;
        return { fine: rng.normal(), coarse: 0 };
      },
    });
    const options = { variance: 0.002, cost: 'measured', seed: 1, compile: false, ...here };
    const { levels, variance } = await model.run(options);
    expect(variance).toBeLessThanOrEqual(0.002);
    for (const { cost, seconds, n } of levels) expectClose(cost, seconds / n, 1e-12);
    // The counts go as √(variance / cost). The root of a ratio of normal variances has this relative error.
    const error = Math.sqrt(0.5 / levels[0].n + 0.5 / levels[1].n);
    expectWithinErrors(levels[0].n / levels[1].n, 10, 10 * error);
  });
});

describe('when fine and coarse values rarely differ', () => {
  const indicator = defineMultilevel({
    params: { limit: 0, drift: 0 },
    sample(rng, { limit, drift }, { fineStep, coarseStep }) {
      const x = rng.normal();
      return { fine: x + drift * fineStep > limit ? 1 : 0, coarse: x + drift * coarseStep > limit ? 1 : 0 };
    },
  });

  // The exact values are the normal distribution's tails.
  test.for([
    [{ limit: 0, drift: 0.03 }, 0.5],
    [{ limit: 2, drift: 0.2 }, 0.022750131948179],
  ])('the rmse is still met: %o', async ([params, exact]) => {
    const squares = [];
    for (let seed = 1; seed <= 20; seed++)
      squares.push(((await indicator.run({ rmse: 0.002, params, seed, ...here })).mean - exact) ** 2);
    // The root of a mean of 20 squares is good to 1 / √40.
    expect(Math.sqrt(average(squares))).toBeLessThan(0.002 * (1 + 3 / Math.sqrt(40)));
  });

  test('or never, the result says so', async () => {
    const { warnings } = await indicator.run({ rmse: 0.01, seed: 1, ...here });
    expect(warnings).toEqual([expect.stringMatching(/No fine value differs/)]);
  });
});

describe('a goal that is missed is reported', () => {
  const exact = syntheticModel({ failureRate: 0 });
  test.for([
    [{ rmse: 0.01, maxLevels: 3 }, /not reached: with all 3 levels, the bias is about 0\.2/],
    [{ rmse: 0.001, maxCost: 1e4 }, /within the maxCost of 10,000/],
    [{ rmse: 1e-9 }, /over 1e\+15 samples/],
  ])('%o', async ([goal, reason]) => {
    const result = await exact.run({ ...goal, seed: 1 });
    expect(result.converged).toBe(false);
    expect(String(result)).toMatch(reason);
    expect(result.cost).toBeLessThanOrEqual(goal.maxCost ?? Infinity);
  });

  test('and so is an event that no sample has shown', async () => {
    const model = defineMultilevel({ sample: (rng) => ({ fine: +rng.bernoulli(1e-9), coarse: 0 }) });
    expect(await model.run({ rmse: 0.01, seed: 1 })).toMatchObject({ converged: false, mean: 0 });
  });
});

describe('diagnostics', () => {
  test('are what their definitions give, even about an offset of 1e9', async () => {
    const result = await syntheticModel({ mean: 1e9, failureRate: 0 }).run({
      counts: [3000, 1500, 700],
      seed: 2,
    });
    const quantity = result.quantity();
    const differences = [0, 1, 2].map((level) => {
      const coarse = level > 0 ? valuesOf(quantity, level, 'coarse') : [];
      return valuesOf(quantity, level).map((x, i) => x - (coarse[i] ?? 1e9));
    });
    result.levels.forEach(({ variance, kurtosis }, level) => {
      const [values, mean] = [differences[level], average(differences[level])];
      const [second, fourth] = [2, 4].map((power) => average(values.map((x) => (x - mean) ** power)));
      expectClose(variance, varianceOf(values), 1e-6);
      expectClose(kurtosis, fourth / second ** 2, 1e-5);
    });
    const variance = differences.reduce((sum, values) => sum + varianceOf(values) / values.length, 0);
    expectClose(result.variance, variance, 1e-6);
    expectClose(result.mean, 1e9 + differences.reduce((sum, values) => sum + average(values), 0), 1e-15);
    expectClose(
      result.saving,
      ((varianceOf(valuesOf(quantity, 2)) / variance) * 4) / (3000 + 3000 + 2800),
      1e-5,
    );
  });

  test('the bias of a first-order scheme is its step times its constant', async () => {
    const sample = (rng, _, { fineStep, coarseStep }) => {
      const x = rng.normal();
      return { fine: x + 3 * fineStep, coarse: x + 3 * coarseStep };
    };
    const { bias, rates } = await defineMultilevel({ levels: [1, 0.3, 0.09, 0.027], sample }).run({
      counts: [9, 9, 9, 9],
    });
    expectClose(bias, 3 * 0.027, 1e-9);
    expectClose(rates.alpha, 1, 1e-9);
  });

  test('warn of levels that do not telescope, and of a high kurtosis', async () => {
    const model = defineMultilevel({
      sample(rng) {
        const x = rng.normal();
        return { fine: x + rng.bernoulli(0.002), coarse: x + 0.5 };
      },
    });
    const { warnings } = await model.run({ counts: [5000, 5000], seed: 1 });
    expect(warnings).toEqual([
      expect.stringMatching(/kurtosis on level 1/),
      expect.stringMatching(/coarse values on level 1/),
    ]);
  });

  test('warn of a number that never varied, which may be a rare event', async () => {
    const model = defineMultilevel({ sample: (rng) => ({ fine: [rng.normal(), +rng.bernoulli(1e-9)] }) });
    expect((await model.run({ counts: [100], seed: 1 })).warnings).toEqual([
      expect.stringMatching(/value\[1\] never varied/),
    ]);
  });

  test('the bootstrap gives the known error of a normal variance, and covers β', async () => {
    const model = ladderModel([0, 1, 2, 3].map((i) => ({ variance: 4 ** -i, cost: 1 })));
    const counts = [20_000, 5000, 1000, 500];
    const { levels, beta } = (await model.run({ counts, seed: 1 })).quantity().bootstrap({ resamples: 1000 });
    levels.forEach(({ variance }, i) => {
      // The kurtosis of the samples, or of their groups, moves the error by √(24 / 4 / 4n) or less.
      const noise = Math.sqrt(1 / 2000 + 14 / 4 / Math.min(counts[i], 1024));
      expectClose(variance.stdError, 4 ** -i * Math.sqrt(2 / counts[i]), 4 * noise);
    });
    expectWithinErrors(beta.value, 2, beta.stdError);
  });
});
