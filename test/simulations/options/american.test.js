import { BlackScholesPathSimulation, BlackScholesSimulation, blackScholesPrice } from 'ulam';
import { describe, expect, test } from 'vitest';
import { MODES } from '../../support/every-model.js';
import {
  average,
  expectClose,
  expectSameBits,
  expectWithinErrors,
  reference,
} from '../../support/numbers.js';
import { STREAMED, expectPrice, runToAccuracy, translate } from './products.js';

const { cases, boundaries } = reference('option-extras');
const classic = translate(reference('options').cases.find(({ kind }) => kind === 'bermudan'));
const put = new BlackScholesSimulation(classic.params);

describe('the price', () => {
  test.for(cases.filter(({ kind }) => kind === 'american'))('of a $name', async (each) => {
    expectPrice(await runToAccuracy(each), each);
  });

  test.for([1, 60, 300])('has no upward bias from %d calibration paths', async (calibrationPaths) => {
    // With as few pricing paths, reusing the calibration's would show.
    const means = [];
    for (let seed = 0; seed < 60; seed++) {
      const options = { seed, params: { calibrationPaths }, computeStats: false };
      means.push((await put.run(300, options)).mean);
    }
    const mean = average(means);
    const stdError = Math.sqrt(average(means.map((each) => (each - mean) ** 2)) / (means.length - 1));
    expect(stdError).toBeLessThan(0.03);
    expect(mean).toBeLessThan(classic.price + 4 * stdError);
    expect(mean).toBeGreaterThan(classic.europeanPrice);
  });

  test.for([
    { optionType: 'call', rate: 0 },
    { optionType: 'call', rate: -0.03 },
    { optionType: 'put', rate: 0 },
    { optionType: 'call', spot: 100, strike: 10 },
    { optionType: 'put', spot: 100, strike: 10 },
  ])('is not below the European with %j', async (params) => {
    const { mean, stdError } = await put.run(2 ** 14, { ...STREAMED, sampling: 'sobol', params });
    const european = blackScholesPrice({ ...classic.params, ...params, exerciseType: 'european' });
    expect(stdError).toBeLessThan(0.02);
    expect(mean).toBeGreaterThanOrEqual(european - 4 * stdError - 1e-12);
  });

  test.for([
    { optionType: 'put' },
    { optionType: 'put', spot: 44 },
    { optionType: 'put', spot: 24, dividendYield: 0.12, maturity: 10 },
    { optionType: 'call', spot: 60, dividendYield: 0.03, maturity: 20 },
    { optionType: 'call', spot: 44 },
    { optionType: 'put', spot: 14, rate: -0.02, dividendYield: -0.05, maturity: 10 },
  ])('at volatility 0 is that of the best date, with %j', async (params) => {
    const { spot, strike, rate, dividendYield, maturity, nSteps } = { ...classic.params, ...params };
    const values = Array.from({ length: nSteps + 1 }, (_, date) => {
      const time = (maturity * date) / nSteps;
      const call = spot * Math.exp(-dividendYield * time) - strike * Math.exp(-rate * time);
      return params.optionType === 'call' ? call : -call;
    });
    const { mean } = await put.run(8, { params: { ...params, volatility: 0 } });
    expectClose(mean, Math.max(0, ...values), 1e-12);
  });

  test.for([1e4, 1e-4])('scales with prices %d times as high', async (scale) => {
    const scaled = await put.run(10_000, { seed: 1, params: { spot: 36 * scale, strike: 40 * scale } });
    expectClose(scaled.mean, scale * (await put.run(10_000, { seed: 1 })).mean, 1e-9);
  });

  test.for([
    [{ spot: 30 }, 10],
    [{ spot: 1 }, 39],
    [{ spot: 30, nSteps: 1 }, 10],
    [{ spot: 100, strike: 10, optionType: 'call', dividendYield: 0.05 }, 90],
    [{ strike: 0, optionType: 'call', dividendYield: 0.05 }, 36],
  ])('is that of exercise today with %j', async ([params, price]) => {
    expect(new Set((await put.run(100, { seed: 1, params })).results)).toEqual(new Set([price]));
  });
});

describe('the exercise boundary', () => {
  // The value of waiting touches that of exercise, so 2% in the boundary is far less in the price.
  test.for(boundaries)('of a $name', async ({ params, dates, prices }) => {
    const boundary = await new BlackScholesSimulation(params).exerciseBoundary({ seed: 1 });
    dates.forEach((date, i) => {
      expectClose(boundary.times[date], (params.maturity * date) / params.nSteps, 1e-15);
      expectClose(boundary.prices[date], prices[i], date === params.nSteps - 1 ? 1e-4 : 0.02);
    });
    expect(boundary.times).toHaveLength(params.nSteps + 1);
    expect([boundary.times.at(-1), boundary.prices.at(-1)]).toEqual([params.maturity, params.strike]);
  });

  test('has a far side at a negative rate', async () => {
    const { params, dates, farPrices } = boundaries.find((each) => each.farPrices);
    const simulation = new BlackScholesSimulation({ ...params, spot: 42 });
    const boundary = await simulation.exerciseBoundary({ seed: 1 });
    dates.forEach((date, i) => expectClose(boundary.farPrices[date], farPrices[i], 0.02));
  });

  test('otherwise runs to 0 or infinity', async () => {
    expect(new Set((await put.exerciseBoundary({ seed: 1 })).farPrices)).toEqual(new Set([0]));
    const call = await put.exerciseBoundary({ seed: 1, params: { optionType: 'call', dividendYield: 0.08 } });
    expect(new Set(call.farPrices)).toEqual(new Set([Infinity]));
  });

  test('is NaN where there is none, or no path came near', async () => {
    const call = await put.exerciseBoundary({ seed: 1, params: { optionType: 'call' } });
    expect(call.prices).toEqual([...Array(50).fill(NaN), 40]);
    for (const spot of [24, 47, 400])
      expect((await put.exerciseBoundary({ seed: 1, params: { spot } })).prices[0]).toBeNaN();
  });

  test('is where a run with its seed exercises', async () => {
    const params = { nSteps: 10 };
    const { times, prices } = await put.exerciseBoundary({ seed: 3, params });
    const { spot, strike, rate, volatility } = classic.params;
    const stock = new BlackScholesPathSimulation({ spot, rate, volatility, ...params });
    const paths = await stock.simulatePaths(500, { seed: 3 });
    const { results } = await put.run(500, { seed: 3, params });
    paths.forEach((path, i) => {
      const date = path.findIndex((price, k) => price <= prices[k]);
      expectClose(results[i], date < 0 ? 0 : Math.exp(-rate * times[date]) * (strike - path[date]), 0, 1e-10);
    });
    expect((await put.exerciseBoundary({ seed: 4, params })).prices).not.toEqual(prices);
  });

  test('refuses a European option and the options of a run, and can be aborted', async () => {
    await expect(new BlackScholesSimulation().exerciseBoundary()).rejects.toThrow(/exerciseType/);
    await expect(put.exerciseBoundary({ sampling: 'sobol' })).rejects.toThrow(/sampling/);
    await expect(put.exerciseBoundary({ signal: AbortSignal.abort(new Error('Enough')) })).rejects.toThrow(
      'Enough',
    );
  });
});

describe.for(MODES)('under %s sampling', (sampling) => {
  test('threads and replay give the same bits', async () => {
    const options = { seed: 5, sampling, params: { nSteps: 10 } };
    const alone = await put.run(40_000, { ...options, backend: 'sequential' });
    const shared = await put.run(40_000, { ...options, backend: 'thread', nWorkers: 2 });
    expect(shared.metadata.backend).toBe('thread');
    expectSameBits(shared.results, alone.results);
    for (const index of [0, 1, 39_999]) expect(await put.replay(shared, index)).toBe(alone.results[index]);
  });

  // 70 steps are more than the bridge's segments, and not a multiple of them.
  test.for([5, 70])('a path of %d steps has log variance σ² k dt from the first', async (nSteps) => {
    const n = 2 ** 14;
    const paths = await new BlackScholesPathSimulation({ nSteps }).simulatePaths(n, { seed: 1, sampling });
    expect(paths.every((path) => path[0] === 100)).toBe(true);
    // Mirrored paths have equal squares, so only half of them count.
    const independent = sampling === 'antithetic' ? n / 2 : n;
    for (let step = 1; step <= nSteps; step++) {
      const [mean, variance] = [(0.03 * step) / nSteps, (0.04 * step) / nSteps];
      const squares = paths.map((path) => (Math.log(path[step] / 100) - mean) ** 2);
      expectWithinErrors(average(squares), variance, variance * Math.sqrt(2 / independent));
    }
  });
});
