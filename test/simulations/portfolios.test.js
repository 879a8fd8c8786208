import {
  MultiAssetPortfolioSimulation,
  PortfolioRiskSimulation,
  PortfolioSimulation,
  createRng,
  normalCdf,
  normalQuantile,
} from 'ulam';
import { describe, expect, test } from 'vitest';
import { expectClose, expectSameBits, expectShare, expectWithinErrors } from '../support/numbers.js';

describe('ruin and drawdown', () => {
  test('are those of the path, worked out here from the same draws', async () => {
    const params = { years: 10, stepsPerYear: 4, annualContribution: -1000 };
    const { outputs, metadata } = await new PortfolioRiskSimulation(params).run(200, { seed: 1 });
    for (let i = 0; i < 200; i++) {
      const rng = createRng(1, i);
      const path = [10_000];
      while (path.length <= 40 && path.at(-1) > 0)
        path.push(Math.max(0, path.at(-1) * Math.exp(0.05 / 4 + 0.1 * rng.normal()) - 250));
      const falls = path.map((wealth, step) => 1 - wealth / Math.max(...path.slice(0, step + 1)));
      expectClose(outputs.wealth.results[i], path.at(-1), 0, 1e-8);
      expect(outputs.ruined.results[i]).toBe(+(path.at(-1) === 0));
      expectClose(outputs.maxDrawdown.results[i], Math.max(...falls), 0, 1e-12);
    }
    expect([metadata.kernel, outputs.ruined.mean > 0, outputs.ruined.mean < 1]).toEqual(['wasm', true, true]);
    expectSameBits(
      outputs.wealth.results,
      (await new PortfolioSimulation(params).run(200, { seed: 1 })).results,
    );
  });

  test('the chance of ruin by one withdrawal is a lognormal tail', async () => {
    const model = new PortfolioRiskSimulation({ years: 1, stepsPerYear: 1, annualContribution: -8000 });
    const { ruined } = (await model.run(50_000, { seed: 1 })).outputs;
    expectShare(ruined.mean * 50_000, 50_000, normalCdf((Math.log(0.8) - 0.05) / 0.2));
  });
});

describe('several assets', () => {
  const assets = [
    { weight: 0.5, annualReturn: 0.08, volatility: 0.25 },
    { weight: 0.3, annualReturn: 0.02, volatility: 0.1 },
    { weight: 0.2, annualReturn: 0.05, volatility: 0.15 },
  ];
  const correlation = [
    [1, -0.5, 0.6],
    [-0.5, 1, 0.1],
    [0.6, 0.1, 1],
  ];
  const base = { initialValue: 1, years: 4, stepsPerYear: 4, assets, correlation };
  const sum = (term) => assets.reduce((total, asset, i) => total + term(asset, i), 0);

  /** The first two moments of the growth of the target mix, left alone for this long. */
  const moments = (years) => [
    sum((a) => a.weight * Math.exp(a.annualReturn * years)),
    sum((a, i) =>
      sum(
        (b, j) =>
          a.weight *
          b.weight *
          Math.exp(
            (a.annualReturn + b.annualReturn + correlation[i][j] * a.volatility * b.volatility) * years,
          ),
      ),
    ),
  ];

  test.for([
    [0, 1, 'random'],
    [1, 4, 'sobol'],
    [4, 16, 'latin-hypercube'],
  ])(
    'rebalanced %d times a year have the exact first two moments',
    async ([rebalancesPerYear, periods, sampling]) => {
      const n = 100_000;
      const model = new MultiAssetPortfolioSimulation({ ...base, rebalancesPerYear });
      const { mean, stdError, results } = await model.run(n, { seed: 1, sampling, compile: true });
      const [first, second] = moments(4 / periods).map((moment) => moment ** periods);
      const power = (k) => results.reduce((total, x) => total + x ** k, 0) / n;
      expectWithinErrors(mean, first, stdError);
      expectWithinErrors(power(2), second, Math.sqrt((power(4) - power(2) ** 2) / n));
      expectSameBits(
        results.subarray(0, 99),
        (await model.run(99, { seed: 1, sampling, compile: false })).results,
      );
    },
  );

  test('one asset is the single portfolio, with cash flows and a part step', async () => {
    for (const annualContribution of [500, -2500]) {
      const params = { years: 3.1, stepsPerYear: 12, annualContribution };
      const one = [{ weight: 1, annualReturn: 0.07, volatility: 0.2 }];
      const several = await new MultiAssetPortfolioSimulation({ ...params, assets: one }).run(300, {
        seed: 1,
      });
      const single = await new PortfolioRiskSimulation(params).run(300, { seed: 1 });
      several.columns.forEach(({ results }, column) =>
        results.forEach((x, i) => expectClose(x, single.columns[column].results[i], 0, 1e-8)),
      );
    }
  });

  test('money goes in by the weights, and comes out in proportion', async () => {
    const certain = [Math.log(2), 0].map((annualReturn) => ({ weight: 0.5, annualReturn, volatility: 0 }));
    const model = new MultiAssetPortfolioSimulation({
      initialValue: 2,
      years: 2,
      stepsPerYear: 1,
      rebalancesPerYear: 0,
      assets: certain,
    });
    const wealth = async (annualContribution) =>
      (await model.run(1, { params: { annualContribution } })).mean;
    expectClose(await wealth(2), 2 * (2 + 1) + (1 + 1) + 2, 1e-14);
    expectClose(await wealth(-1.5), 2 * 1 + 0.5 - 1.5, 1e-14);
  });

  test.for([
    [{ assets: assets.slice(1) }, 'weights must add up to 1; got 0.5'],
    [{ assets: [] }, 'assets.length must be'],
    [{ assets: [{ weight: 1, annualReturn: 0, vol: 1 }] }, 'assets[0].volatility must be a number'],
    [{ correlation }, 'a row for each of the 2 assets; got 3'],
    [
      {
        assets,
        correlation: [
          [1, 0.9, -0.9],
          [0.9, 1, 0.9],
          [-0.9, 0.9, 1],
        ],
      },
      'not positive semi-definite',
    ],
    [{ stepsPerYear: 4, rebalancesPerYear: 12 }, 'rebalancesPerYear must be a finite number from 0 to 4'],
  ])('are refused, case %#', ([params, message]) =>
    expect(new MultiAssetPortfolioSimulation().run(1, { params })).rejects.toThrow(message),
  );
});

describe('percentile bands', () => {
  test.for(['random', 'sobol'])('follow the lognormal at every time, with %s sampling', async (sampling) => {
    const n = 200_000;
    const model = new PortfolioSimulation({ years: 2.1, stepsPerYear: 4 });
    const { times, percentiles, rankError, metadata } = await model.percentileBands(n, {
      seed: 1,
      sampling,
      intervals: 4,
      percentiles: [2.5, 50, 90],
    });
    expect(times).toEqual([0, 0.75, 1.25, 1.75, 2.1]);
    expect([metadata.kernel, percentiles[90][0], rankError < 2e-3]).toEqual(['wasm', 10_000, true]);
    for (const percent of [2.5, 50, 90]) {
      const share = percent / 100;
      const z = normalQuantile(share);
      const zError = Math.sqrt((share * (1 - share) * 2 * Math.PI) / n) * Math.exp((z * z) / 2);
      for (const [i, time] of [...times.entries()].slice(1))
        expectWithinErrors(
          (Math.log(percentiles[percent][i] / 10_000) - 0.05 * time) / (0.2 * Math.sqrt(time)),
          z,
          zError,
        );
    }
  });

  test('end at the percentiles of a run with the same seed, and show ruin as 0', async () => {
    const model = new MultiAssetPortfolioSimulation({
      years: 12,
      stepsPerYear: 2,
      annualContribution: -1000,
    });
    const [bands, result] = [
      await model.percentileBands(5000, { seed: 1 }),
      await model.run(5000, { seed: 1 }),
    ];
    expect(bands.times).toHaveLength(25);
    expect([5, 50, 95].map((percent) => bands.percentiles[percent][24])).toEqual([
      0,
      result.percentiles[50],
      result.percentiles[95],
    ]);
    expect(bands.mean[24]).toBe(result.mean);
  });

  test('are refused for a subclass with its own function', async () => {
    class Taxed extends PortfolioSimulation {
      singleSimulation(rng, params) {
        return 0.7 * super.singleSimulation(rng, params);
      }
    }
    await expect(new Taxed().percentileBands(9)).rejects.toThrow('knows only the built-in paths');
  });

  test('of no time at all are the initial value', async () => {
    expect(await new PortfolioSimulation({ years: 0 }).percentileBands(9)).toMatchObject({
      times: [0],
      mean: [10_000],
    });
  });
});
