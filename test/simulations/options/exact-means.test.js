import fc from 'fast-check';
import { BlackScholesPathSimulation, HestonSimulation, PortfolioSimulation, blackScholesPrice } from 'ulam';
import { describe, expect, test } from 'vitest';
import { expectClose, expectWithinErrors, reference } from '../../support/numbers.js';
import { MODELS } from './products.js';

const exactMean = (Model, params) => {
  const model = new Model(params);
  return model.exactMean(model.defaults);
};
const heston = (params) => exactMean(HestonSimulation, params);

/** The prices are QuantLib's. */
const BIASED = [
  [{ maturity: 1 / 12, nSteps: 3, xi: 1, strike: 105 }, 0.347304],
  [{ nSteps: 32, kappa: 20, rho: -0.9, rate: 0, strike: 130 }, 0.836773],
  [{ nSteps: 32, kappa: 200, xi: 1 }, 10.4595],
];
const HEAVY = [{ maturity: 10, nSteps: 320, kappa: 0.5, xi: 1, rho: 0.9 }, 40.3094];

describe("Heston's exact price", () => {
  test("is QuantLib's", () => {
    for (const { params, price } of reference('heston').cases) expectClose(heston(params), price, 0, 1e-9);
    for (const [params, price] of [...BIASED, HEAVY]) expectClose(heston(params), price, 2e-6);
    for (const { kind, params, price } of reference('option-extras').cases)
      if (kind === 'heston') expectClose(heston(params), price, 0, 1e-4);
  });

  test.for([100, 150, 1000])("nears Black and Scholes's as xi vanishes, at a strike of %d", (strike) => {
    for (const xi of [0, 2e-8]) expectClose(heston({ xi, strike }), blackScholesPrice({ strike }), 1e-4);
  });

  test('is not offered as a control, since the steps only approach it', async () => {
    await expect(new HestonSimulation().run(10, { control: true })).rejects.toThrow(/it knows none/);
  });
});

describe('a run that contradicts the exact price', () => {
  const options = { seed: 1, sampling: 'sobol' };

  test.for(BIASED)('of Heston with %j asks for steps, which mend it', async ([params, price]) => {
    const model = new HestonSimulation(params);
    const { warnings } = (await model.run(2 ** 18, options)).metadata;
    const nSteps = Number(/raise nSteps from \d+ to (\d+)/.exec(warnings.join())[1]);
    const n = 2 ** Math.floor(Math.log2(2e7 / nSteps));
    const { mean, stdError, metadata } = await model.run(n, { ...options, params: { nSteps } });
    expectWithinErrors(mean, price, stdError);
    expect(metadata.warnings).toBeUndefined();
  });

  test('of a Heston call without a variance asks for the put, which mends it', async () => {
    const [params, price] = HEAVY;
    const model = new HestonSimulation(params);
    expect((await model.run(20_000, { seed: 1 })).metadata.warnings.join()).toContain('Price the put');
    const put = await model.run(20_000, { seed: 1, params: { optionType: 'put' } });
    expectWithinErrors(put.mean + 100 - 100 * Math.exp(-0.5), price, put.stdError);
  });

  test('of Merton points to jumps that no sample had', async () => {
    const { metadata } = await new MODELS.merton({ maturity: 1e-6, volatility: 1e-4 }).run(5000, { seed: 1 });
    expect(metadata.warnings.join()).toContain('Only one path in 1,000,000 has a jump');
  });
});

test('an exact mean is finite and not negative, or unknown, however extreme the parameters', () => {
  const of = fc.constantFrom;
  const [size, rate] = [of(0, 1e-300, 1e-9, 0.2, 1, 50, 1e200), of(-1000, -0.05, 0, 0.05, 1000)];
  const market = { spot: of(1e-300, 100, 1e300), maturity: of(0, 1e-9, 1, 100), rate, dividendYield: rate };
  const terms = { ...market, strike: of(0, 100, 1e300), optionType: of('call', 'put') };
  const lognormal = { ...terms, volatility: size };
  for (const [Model, ranges] of [
    [MODELS.european, lognormal],
    [MODELS.asian, lognormal],
    [
      MODELS.barrier,
      { ...lognormal, barrierType: of('down-and-out', 'down-and-in', 'up-and-out', 'up-and-in') },
    ],
    [MODELS.merton, { ...lognormal, jumpIntensity: of(0, 1, 1e4), jumpMean: of(-100, 0, 100) }],
    [MODELS.heston, { ...terms, v0: size, kappa: size, theta: size, xi: size, rho: of(-1, 0, 1) }],
    [BlackScholesPathSimulation, market],
    [PortfolioSimulation, { initialValue: size, annualReturn: rate }],
  ])
    fc.assert(
      fc.property(fc.record(ranges), (params) => {
        const found = exactMean(Model, params);
        const mean = typeof found === 'object' ? found.geometric : found;
        expect(mean === undefined || (mean >= 0 && mean < Infinity)).toBe(true);
      }),
    );
});
