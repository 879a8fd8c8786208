import fc from 'fast-check';
import {
  AsianOptionSimulation,
  BlackScholesPathSimulation,
  BlackScholesSimulation,
  PiEstimationSimulation,
  PortfolioSimulation,
  defaultEngine,
} from 'ulam';
import { describe, expect, test } from 'vitest';
import {
  expectClose,
  expectSameBits,
  expectShare,
  expectWithinErrors,
  reference,
} from '../support/numbers.js';

const between = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((i) => i / 1000);

/** The standard error of a sample variance depends on the kurtosis. */
function expectVariance({ std, kurtosis }, n, variance) {
  expectWithinErrors(std ** 2, variance, variance * Math.sqrt((kurtosis + 2) / n));
}

describe('a tuned kernel gives the bits of its plain function', () => {
  const market = {
    spot: between(1, 200),
    rate: between(-0.1, 0.2),
    volatility: fc.oneof(between(0, 1), between(30, 50)),
    maturity: between(0, 3),
    dividendYield: between(0, 0.1),
    nSteps: fc.integer({ min: 1, max: 600 }),
  };
  const { nSteps: fixings, ...lognormal } = market;
  const payoff = { strike: between(0, 200), optionType: fc.constantFrom('call', 'put') };
  const models = [
    [AsianOptionSimulation, { ...lognormal, ...payoff, volatility: between(0, 0.3), fixings }],
    [PiEstimationSimulation, { nPoints: fc.integer({ min: 1, max: 700 }), antithetic: fc.boolean() }],
    [BlackScholesPathSimulation, market],
    [BlackScholesSimulation, { ...market, ...payoff }],
    [
      PortfolioSimulation,
      {
        initialValue: fc.constantFrom(0, 10_000),
        annualReturn: fc.oneof(between(-1, 1), between(700, 900)),
        volatility: between(0, 6),
        years: between(0, 3),
        useGbm: fc.boolean(),
        stepsPerYear: fc.constantFrom(0.5, 12, 252),
        annualContribution: fc.constantFrom(0, 1200, -9000),
      },
    ],
  ];

  test.for(models)('%o', async ([Simulation, ranges]) => {
    const property = fc.asyncProperty(
      fc.record(ranges),
      fc.integer({ min: 1, max: 70 }),
      fc.nat(),
      async (params, n, seed) => {
        const tuned = await new Simulation().run(n, { params, seed, compile: true });
        const plain = await new Simulation().run(n, { params, seed, compile: false });
        expect([tuned.metadata.kernel, plain.metadata.kernel]).toEqual(['wasm', 'js']);
        tuned.columns.forEach(({ results }, i) => expectSameBits(results, plain.columns[i].results));
      },
    );
    await fc.assert(property, { numRuns: 200 });
  });

  test('and gives way to a subclass', async () => {
    class Doubled extends PortfolioSimulation {
      singleSimulation(rng, params) {
        return 2 * super.singleSimulation(rng, params);
      }
    }
    const [doubled, original] = await Promise.all(
      [Doubled, PortfolioSimulation].map((Model) => new Model().run(9, { seed: 1 })),
    );
    expectSameBits(
      doubled.results,
      original.results.map((x) => 2 * x),
    );
  });
});

describe('pi', () => {
  const p = Math.PI / 4;

  test.for([
    [false, (16 * p * (1 - p)) / 100],
    // Both points of a pair are inside with probability π/2 - 1.
    [true, (16 * (p * (1 - p) + (Math.PI / 2 - 1 - p * p))) / 100],
  ])('with antithetic %s has mean π and variance %d', async ([antithetic, variance]) => {
    const result = await new PiEstimationSimulation({ nPoints: 100, antithetic }).run(200_000, { seed: 1 });
    expectWithinErrors(result.mean, Math.PI, result.stdError);
    expectVariance(result.stats, 200_000, variance);
  });
});

describe('a portfolio', () => {
  const run = (n, params) => new PortfolioSimulation().run(n, { seed: 1, params });

  test('has the lognormal mean and median', async () => {
    const result = await run(20_000);
    expectWithinErrors(result.mean, 10_000 * Math.exp(0.7), result.stdError);
    expectShare(20_000 * result.probabilityBelow(10_000 * Math.exp(0.5)), 20_000, 0.5);
  });

  test('with simple returns compounds their mean', async () => {
    const result = await run(50_000, { useGbm: false, stepsPerYear: 1 });
    expectWithinErrors(result.mean, 10_000 * 1.07 ** 10, result.stdError);
  });

  test('counts part days', async () => {
    expectClose((await run(1, { years: 0.1, volatility: 0 })).mean, 10_000 * Math.exp(0.007), 1e-14);
    const simple = 10_000 * (1 + 0.07 / 252) ** 25 * (1 + (0.07 * 0.2) / 252);
    expectClose((await run(1, { years: 0.1, volatility: 0, useGbm: false })).mean, simple, 1e-13);
    const variance = 1e8 * Math.exp(2 * 0.07 * 0.003) * Math.expm1(0.04 * 0.003);
    expectVariance((await run(100_000, { years: 0.003 })).stats, 100_000, variance);
  });

  test('is ruined, not NaN, by a return below -100%', async () => {
    const result = await run(100_000, {
      useGbm: false,
      stepsPerYear: 1,
      years: 2,
      annualReturn: 0,
      volatility: 1,
    });
    expect([result.nanCount, result.percentile(0)]).toEqual([0, 0]);
    expectShare(100_000 * result.probabilityAbove(0), 100_000, 0.8413447460685429 ** 2);
  });

  test('with contributions is an annuity', async () => {
    const growth = Math.exp(0.07 / 12);
    const expected = 10_000 * growth ** 120 + (100 * (growth ** 120 - 1)) / (growth - 1);
    const result = await run(50_000, { stepsPerYear: 12, annualContribution: 1200 });
    expectWithinErrors(result.mean, expected, result.stdError);
  });
});

test.for(reference('options').cases.filter(({ kind }) => kind === 'european'))(
  'a European option is worth $price',
  async ({ params, price, tolerance }) => {
    const { mean, stdError } = await new BlackScholesSimulation().run(1e6, {
      seed: 1,
      params: { ...params, nSteps: 4 },
    });
    expectClose(mean, price, 0, 4 * stdError + tolerance);
  },
);

describe('paths', () => {
  const simulation = new BlackScholesPathSimulation({ nSteps: 4 });

  test('have log variance σ² k dt from the first step', async () => {
    const paths = await simulation.simulatePaths(50_000, { seed: 1 });
    for (const step of [1, 2, 3, 4]) {
      const { metrics } = defaultEngine.compute(paths.map((path) => Math.log(path[step] / 100)));
      expectVariance(metrics, paths.length, 0.01 * step);
      expectWithinErrors(metrics.mean, (0.03 * step) / 4, metrics.ciMean.se);
    }
  });

  test("start at the spot, end at the run's samples, and are the same on any kernel", async () => {
    const paths = await simulation.simulatePaths(1001, { seed: 2, backend: 'thread' });
    expect(paths.every((path) => path.length === 5 && path[0] === 100)).toBe(true);
    expectSameBits(
      paths.map((path) => path[4]),
      (await simulation.run(1001, { seed: 2 })).results,
    );
    expect(await simulation.simulatePaths(1001, { seed: 2, compile: false })).toEqual(paths);
  });

  test('that would not fit in memory are refused', async () => {
    await expect(simulation.simulatePaths(1e7, { params: { nSteps: 252 } })).rejects.toThrow(
      /at most 5e8 numbers/,
    );
  });
});
