import { BlackScholesSimulation, MertonSimulation, blackScholesGreeks } from 'ulam';
import { describe, expect, test } from 'vitest';
import { expectClose, reference } from '../../support/numbers.js';
import { MODELS, isHeavyTailed, translate } from './products.js';

const european = new BlackScholesSimulation({ nSteps: 1 });
const SOBOL = { seed: 1, sampling: 'sobol' };

/** Rounding, in the differences of both the estimate and the reference. */
const ROUNDING = 1e-8;

/** `precision` is the largest standard error, and `bias` the largest bias, as shares of each Greek. */
function expectGreeks(estimates, truths, { precision = 0.025, gammaPrecision = 0.05, bias = 0 } = {}) {
  for (const [name, truth] of Object.entries(truths)) {
    const { value, stdError } = estimates[name];
    const [size, label] = [Math.abs(truth), `${name}: ${value} ± ${stdError} against ${truth}`];
    expect(stdError, label).toBeLessThanOrEqual(
      (name === 'gamma' ? gammaPrecision : precision) * size + ROUNDING,
    );
    expect(Math.abs(value - truth), label).toBeLessThanOrEqual(4 * stdError + bias * size + ROUNDING);
  }
}

describe('against references', () => {
  const europeans = reference('options')
    .cases.filter(({ greeks }) => greeks)
    .map(translate);

  test.for(europeans)('a European option at $price', async (each) => {
    const { params, price, greeks } = each;
    // The others share the payoff's heavy tail, and need about 1e8 samples for an honest error.
    const truths = isHeavyTailed(each) ? { gamma: greeks.gamma, rho: greeks.rho } : { price, ...greeks };
    expectGreeks(await european.calculateGreeks(2 ** 16, { ...SOBOL, params }), truths, {
      precision: 0.01,
      gammaPrecision: 0.01,
    });
  });

  test.for(reference('greeks').cases)('$kind, $name', async ({ kind, params, greeks }) => {
    const simulation = new MODELS[kind](params);
    const bias = kind === 'american' || kind === 'heston' ? 0.005 : 0;
    // Where a sample jumps as the spot moves, gamma needs many samples, and Sobol's help little.
    if (kind === 'american' || (kind === 'barrier' && params.monitoring === 'discrete'))
      expectGreeks(await simulation.calculateGreeks(2 ** 20, { seed: 1 }), greeks, {
        bias,
        gammaPrecision: 0.1,
      });
    else
      expectGreeks(await simulation.calculateGreeks(kind === 'merton' ? 2 ** 17 : 2 ** 15, SOBOL), greeks, {
        bias,
      });
  });

  test('a European option, by plain sampling', async () => {
    const [{ params, price, greeks }] = europeans;
    expectGreeks(await european.calculateGreeks(2e5, { seed: 1, params }), { price, ...greeks });
  });
});

describe('seeds', () => {
  test('the given seed fixes the Greeks on any backend, and the price is that of a run', async () => {
    const greeks = await european.calculateGreeks(50_000, { seed: 1, backend: 'sequential' });
    expect(await european.calculateGreeks(50_000, { seed: 1, backend: 'thread', nWorkers: 2 })).toEqual(
      greeks,
    );
    expectClose(greeks.price.value, (await european.run(50_000, { seed: 1 })).mean, 1e-13);
    const other = await european.calculateGreeks(50_000, { seed: 2 });
    for (const name of Object.keys(greeks)) expect(other[name].value).not.toBe(greeks[name].value);
  });

  test('without one, each call takes a new seed and records it', async () => {
    const [first, second] = [await european.calculateGreeks(1000), await european.calculateGreeks(1000)];
    expect(second).not.toEqual(first);
    expect(await european.calculateGreeks(1000, { seed: first.metadata.seed })).toEqual(first);
  });
});

describe('chosen bumps', () => {
  test('are the ones that the differences use', async () => {
    const found = await european.calculateGreeks(1000, { seed: 1, bumpPct: 0.03, timeBumpDays: 7 });
    for (const [greek, name, step, unit] of [
      ['delta', 'spot', 3, 1],
      ['vega', 'volatility', 0.006, 0.01],
      ['rho', 'rate', 0.0015, 0.01],
      ['theta', 'maturity', 7 / 365, -1 / 365],
    ]) {
      const priceAt = async (steps) =>
        (await european.run(1000, { seed: 1, params: { [name]: european.defaults[name] + steps * step } }))
          .mean;
      const [a, b, c, d] = await Promise.all([-2, -1, 1, 2].map(priceAt));
      expectClose(found[greek].value, (unit * (a - 8 * b + 8 * c - d)) / (12 * step), 1e-9);
    }
  });

  test('are kept if too wide, with a warning, and serve a rate of 0', async () => {
    const { rho, metadata } = await european.calculateGreeks(2 ** 15, {
      ...SOBOL,
      bumpPct: 0.2,
      params: { rate: 0 },
    });
    expect(metadata.warnings.join()).toMatch(/gamma may be off .* the size of the bump of the spot/);
    expectGreeks({ rho }, { rho: blackScholesGreeks({ rate: 0 }).rho });
  });

  test.for([{ bumpPct: 0 }, { bumpPct: 1 }, { timeBumpDays: -1 }])('refuse %j', async (options) => {
    await expect(european.calculateGreeks(10, options)).rejects.toThrow(Object.keys(options)[0]);
  });
});

describe('edges', () => {
  test.for([1 / 365, 1 / 8760])('an option of %f years', async (maturity) => {
    const greeks = await european.calculateGreeks(2 ** 15, { ...SOBOL, params: { maturity } });
    expectGreeks(greeks, blackScholesGreeks({ maturity }));
  });

  test.for([
    ['european', { nSteps: 1 }],
    ['american', { nSteps: 2, exerciseType: 'american' }],
    ['asian', { fixings: 1 }],
    ['barrier', { nSteps: 2 }],
    ['heston', { nSteps: 2, v0: 0, theta: 0, xi: 0 }],
    ['merton', { jumpIntensity: 0 }],
  ])('%s without volatility is a forward', async ([kind, params]) => {
    const simulation = new MODELS[kind](kind === 'heston' ? params : { ...params, volatility: 0 });
    const { vega, ...others } = await simulation.calculateGreeks(2 ** 12, SOBOL);
    const discount = Math.exp(-0.05);
    expectGreeks(others, {
      price: 100 - 100 * discount,
      delta: 1,
      gamma: 0,
      theta: (-5 * discount) / 365,
      rho: discount,
    });
    expect(vega.stdError).toBeLessThan(0.002);
    expectClose(vega.value, 0, 0, 4 * vega.stdError);
  });

  test('jumps alone give a gamma', async () => {
    const simulation = new MertonSimulation({ volatility: 0, spot: 110 });
    const [down, middle, up] = [109.99, 110, 110.01].map((spot) =>
      simulation.exactMean({ ...simulation.defaults, spot }),
    );
    const gamma = (down - 2 * middle + up) / 1e-4;
    expectGreeks(await simulation.calculateGreeks(2 ** 17, SOBOL), { gamma });
  });

  test.for([{ spot: 80 }, { spot: 70, maturity: 0 }])(
    'a put that is exercised today, with %j',
    async (params) => {
      const put = new BlackScholesSimulation({ exerciseType: 'american', optionType: 'put', nSteps: 10 });
      const greeks = await put.calculateGreeks(100, { seed: 1, params });
      expectGreeks(greeks, { price: 100 - params.spot, delta: -1, gamma: 0, vega: 0, theta: 0, rho: 0 });
    },
  );

  test.for([85, 84])('a barrier of 85 has knocked out a spot of %d', async (spot) => {
    const greeks = await new MODELS.barrier({ nSteps: 2, spot }).calculateGreeks(1000, { seed: 1 });
    expectGreeks(greeks, { price: 0, delta: 0, gamma: 0, vega: 0, theta: 0, rho: 0 });
  });

  test('bad arguments are refused', async () => {
    await expect(european.calculateGreeks(0)).rejects.toThrow(/n must/);
    await expect(european.calculateGreeks(10, { control: true })).rejects.toThrow(/control/);
    await expect(european.calculateGreeks(10, { params: { spot: -1 } })).rejects.toThrow(/spot/);
  });
});

describe('bumps', () => {
  test.for([
    [{ volatility: 0.002, maturity: 1 / 365 }, 38.1089],
    [{ maturity: 1 / (365 * 86_400) }, 112.017],
  ])('scale with %j, where gamma is %d', async ([terms, gamma]) => {
    const greeks = await european.calculateGreeks(2 ** 16, { ...SOBOL, params: { ...terms, rate: 0 } });
    expectGreeks(greeks, { gamma }, { gammaPrecision: 1e-3 });
    expect(greeks.metadata.warnings).toBeUndefined();
  });

  test.for([
    { volatility: 0.002, strike: 105.13 },
    { volatility: 1e-4, rate: 0, strike: 100.01 },
    { volatility: 1e-8, rate: 0 },
    { volatility: 0.001, rate: 0.02, maturity: 20, strike: 149, optionType: 'put' },
    { volatility: 0.004, rate: 0, maturity: 0.01, spot: 1e-6, strike: 1e-6 },
  ])('scale for every Greek with %j', async (params) => {
    const greeks = await european.calculateGreeks(2 ** 15, { ...SOBOL, params });
    for (const [name, truth] of Object.entries(blackScholesGreeks(params)))
      expectClose(greeks[name].value, truth, 1e-6, 4 * greeks[name].stdError);
  });

  const LIKE_EUROPEAN = [
    ['american', { nSteps: 1, exerciseType: 'american' }],
    ['asian', { fixings: 1 }],
    ['barrier', { nSteps: 1 }],
    ['lookback', { nSteps: 1, strikeType: 'fixed', monitoring: 'discrete' }],
    ['heston', { nSteps: 1, xi: 0 }],
    ['merton', { jumpIntensity: 0 }],
  ];

  test.for(LIKE_EUROPEAN)('scale for a %s option with a second left', async ([kind, params]) => {
    const terms = { maturity: 3e-8, strike: 100.002 };
    const { delta, gamma, theta } = blackScholesGreeks(terms);
    const greeks = await new MODELS[kind]({ ...params, ...terms }).calculateGreeks(2 ** 15, SOBOL);
    expectGreeks(greeks, { delta, gamma, theta });
  });

  const warningsOf = async (kind, params, n = 1000) =>
    (await new MODELS[kind](params).calculateGreeks(n, { seed: 1 })).metadata.warnings ?? [];

  test.for([
    ...[['european', {}], ...LIKE_EUROPEAN].map(([kind, params]) => [
      kind,
      { ...params, maturity: 0 },
      'delta and gamma are',
    ]),
    ['european', { maturity: 0 }, 'theta is'],
    ['european', { volatility: 0, rate: 0 }, 'delta and gamma are'],
    ['european', { volatility: 0, rate: 0 }, 'rho is'],
    ['european', { volatility: 0, strike: 100 * Math.exp(0.05) }, 'theta is'],
    [
      'asian',
      { volatility: 0, fixings: 2, strike: 50 * (Math.exp(0.025) + Math.exp(0.05)) },
      'delta and gamma are',
    ],
    ['barrier', { nSteps: 2, barrier: 100 }, 'delta and gamma are'],
    ['lookback', { nSteps: 2, strikeType: 'fixed' }, 'gamma is'],
    ['lookback', { nSteps: 2, maturity: 0 }, 'theta is'],
  ])('%s with %j says that the %s undefined', async ([kind, params, subject]) => {
    expect(await warningsOf(kind, params)).toContainEqual(
      expect.stringContaining(`The ${subject} undefined`),
    );
  });

  test.for([
    ['european', { nSteps: 1 }],
    ['asian', { fixings: 4 }],
    ['barrier', { nSteps: 2 }],
    ['lookback', { nSteps: 2 }],
    ['heston', { nSteps: 8 }],
    ['merton', {}],
  ])('raise no doubt about an ordinary %s option', async ([kind, params]) => {
    expect(await warningsOf(kind, params, 100_000)).toEqual([]);
  });

  test('that few paths cross are named, with a remedy that suits a Greek', async () => {
    const warnings = await warningsOf('barrier', { nSteps: 12, monitoring: 'discrete' }, 30_000);
    expect(warnings.join()).toMatch(/variance of \w+ comes from .* samples or more/);
    expect(warnings.join()).not.toContain('median');
  });

  test('that no path crosses are named', async () => {
    expect(await warningsOf('european', { nSteps: 1, strike: 45 })).toContainEqual(
      expect.stringContaining('The gamma is not 0'),
    );
  });

  test('that drown in rounding are named', async () => {
    expect(
      await warningsOf('european', { nSteps: 1, maturity: 1e-14, volatility: 0, spot: 110 }),
    ).toContainEqual(expect.stringMatching(/^The theta may be off .* rounding/));
  });
});
