import fc from 'fast-check';
import {
  MultiAssetPortfolioSimulation,
  PortfolioRiskSimulation,
  PortfolioSimulation,
  createRng,
  defineSimulation,
} from 'ulam';
import { solve, sweep } from 'ulam/analysis';
import { uniform } from 'ulam/distributions';
import { describe, expect, test } from 'vitest';
import { expectClose, expectFit, expectSameBits, expectWithinErrors, reference } from '../support/numbers.js';

const HERE = { seed: 1, backend: 'sequential' };
const PLAIN = { ...HERE, compile: false };
const RATE = 0.05;
const CERTAIN = { annualReturn: Math.log1p(RATE), volatility: 0 };

/** A plan that earns exactly 5% a year: with one asset, with two, and from a history. */
function certainPaths(plan) {
  const { stepsPerYear: perYear = 252 } = plan;
  const returnHistory = { returns: Array(3).fill((1 + RATE) ** (1 / perYear) - 1), perYear };
  return [
    new PortfolioRiskSimulation({ ...plan, ...CERTAIN }),
    new MultiAssetPortfolioSimulation({
      ...plan,
      assets: [0.3, 0.7].map((weight) => ({ weight, ...CERTAIN })),
    }),
    new PortfolioRiskSimulation({ ...plan, returnHistory }),
  ].map((model) => model.singleSimulation(createRng(1)));
}

function expectWealth(plan, expected) {
  for (const { wealth } of certainPaths(plan)) expectClose(wealth, expected, 1e-10);
}

/** The present value of n payments at the ends of periods: 1, and then more by `growth` each time. */
const annuity = (rate, n, growth = 0) => (1 - ((1 + growth) / (1 + rate)) ** n) / (rate - growth);
const perPeriod = (yearly, perYear) => (1 + yearly) ** (1 / perYear) - 1;

describe.for([1, 5, 12, 252])('without volatility, in %d steps a year', (stepsPerYear) => {
  const monthly = perPeriod(RATE, 12);
  const plan = { initialValue: 0, years: 20, stepsPerYear };

  test('payments make an ordinary annuity, or an annuity due', () => {
    const ordinary = 100 * annuity(monthly, 240) * (1 + RATE) ** 20;
    expectWealth({ ...plan, cashFlows: [{ amount: 100, perYear: 12, atEnd: true }] }, ordinary);
    expectWealth({ ...plan, cashFlows: [{ amount: 100, perYear: 12 }] }, ordinary * (1 + monthly));
  });

  test('inflation makes a growing annuity of all but a fixed flow', () => {
    const rising = { ...plan, annualInflation: 0.02 };
    const growing = 1.02 * annuity(RATE, 20, 0.02) * (1 + RATE) ** 20;
    const cashFlows = [{ amount: 1, atEnd: true }];
    expectWealth({ ...rising, cashFlows }, growing);
    expectWealth({ ...rising, cashFlows, inTodaysMoney: true }, growing / 1.02 ** 20);
    expectWealth(
      { ...rising, cashFlows: [{ ...cashFlows[0], indexed: false }] },
      ((1 + RATE) ** 20 - 1) / RATE,
    );
    const [rate, growth] = [RATE, 0.02].map((yearly) => perPeriod(yearly, stepsPerYear));
    expectWealth(
      { ...rising, annualContribution: stepsPerYear },
      (1 + growth) * annuity(rate, 20 * stepsPerYear, growth) * (1 + RATE) ** 20,
    );
  });

  test('a fee lowers the rate', () => {
    const net = (1 + RATE) * 0.99 - 1;
    expectWealth(
      { ...plan, initialValue: 7, annualFee: 0.01, cashFlows: [{ amount: 1, atEnd: true }] },
      (7 + annuity(net, 20)) * (1 + net) ** 20,
    );
  });

  test('the price of a deferred annuity is spent exactly, and a cent more is not', () => {
    const price = (3000 * annuity(monthly, 96) * (1 + monthly)) / (1 + RATE) ** 10.3;
    const spent = { ...plan, cashFlows: [{ amount: -3000, perYear: 12, from: 10.3, to: 18.3 }] };
    for (const path of certainPaths({ ...spent, initialValue: price }))
      expect(path).toMatchObject({ wealth: 0, ruined: true, yearsLasted: expect.closeTo(18.3 - 1 / 12, 9) });
    for (const path of certainPaths({ ...spent, initialValue: price + 0.01 }))
      expect(path).toMatchObject({ ruined: false, yearsLasted: 20 });
  });
});

test('any payments are worth what each earns from its own date', () => {
  const days = (max) => fc.integer({ min: 0, max });
  const series = fc.record({
    amount: fc.integer({ min: -50, max: 50 }),
    start: days(4000),
    length: days(3000),
    gap: fc.constantFrom(7, 30, 90, 360, 900),
    atEnd: fc.boolean(),
    indexed: fc.boolean(),
  });
  // In whole days of a 360-day year, the dates need no rounding.
  fc.assert(
    fc.property(fc.array(series, { maxLength: 4 }), days(3600), days(11), (all, last, steps) => {
      const years = (last + 1) / 360;
      let expected = 1e6 * (1 + RATE) ** years;
      for (const { amount, start, length, gap, atEnd, indexed } of all) {
        const stop = Math.min(start + length, last) + 1;
        for (let day = start + (atEnd ? gap : 0); atEnd ? day <= stop : day < stop; day += gap)
          expected += amount * (indexed ? 1.03 : 1) ** (day / 360) * (1 + RATE) ** (years - day / 360);
      }
      const cashFlows = all.map(({ start, length, gap, ...rest }) => ({
        ...rest,
        from: start / 360,
        to: (start + length + 1) / 360,
        perYear: 360 / gap,
      }));
      expectWealth(
        { initialValue: 1e6, years, stepsPerYear: steps + 1, cashFlows, annualInflation: 0.03 },
        expected,
      );
    }),
  );
});

test('ruin is final, but payments of one date are netted, and an account may start empty', () => {
  const plan = { initialValue: 0, years: 10, stepsPerYear: 1 };
  const late = { amount: 100, at: 10 };
  expectWealth({ ...plan, cashFlows: [late] }, 100);
  expectWealth(
    {
      ...plan,
      cashFlows: [
        { amount: -40, at: 2.5 },
        { amount: 41, at: 2.5 },
      ],
    },
    (1 + RATE) ** 7.5,
  );
  for (const path of certainPaths({ ...plan, cashFlows: [{ amount: -1, at: 2.5 }, late] }))
    expect(path).toEqual({ wealth: 0, ruined: true, maxDrawdown: 1, yearsLasted: 2.5 });
});

test('simple returns compound by the step, and a loss of everything is ruin', () => {
  const plan = { useGbm: false, volatility: 0, years: 2, stepsPerYear: 1, initialValue: 0 };
  const model = new PortfolioSimulation({ ...plan, cashFlows: [{ amount: 1, at: 0.5 }] });
  expectClose(model.singleSimulation(createRng(1)), 1.07 ** 1.5, 1e-12);
  expect(model.singleSimulation(createRng(1), { annualReturn: -1 })).toBe(0);
});

test('a payment between two steps has the lognormal law of the time that is left', async () => {
  const [years, at, volatility] = [1, 0.3, 0.4];
  const plan = { initialValue: 0, years, stepsPerYear: 1, volatility, cashFlows: [{ amount: 1, at }] };
  const model = new PortfolioSimulation(plan);
  for (const sampling of ['random', 'sobol']) {
    const { results, metadata } = await model.run(20_000, { ...HERE, sampling });
    const z = results.map((x) => (Math.log(x) - (0.07 - 0.08) * 0.7) / (volatility * Math.sqrt(0.7)));
    const moment = (power) => z.reduce((sum, x) => sum + x ** power, 0) / z.length;
    expectWithinErrors(moment(1), 0, Math.sqrt(1 / z.length));
    expectWithinErrors(moment(2), 1, Math.sqrt(2 / z.length));
    expect(metadata.warnings).toBeUndefined();
  }
  expectClose(model.exactMean(model.defaults), Math.exp(0.07 * 0.7), 1e-12);
  expect(model.exactMean({ ...model.defaults, cashFlows: [{ amount: -1 }] })).toBeUndefined();
});

test('the dates of payments leave a path its returns, and terms of 0 leave it its bits', async () => {
  const model = new PortfolioSimulation({ years: 3, stepsPerYear: 2 });
  const { results } = await model.run(20, PLAIN);
  const cut = await model.run(20, { ...PLAIN, params: { cashFlows: [{ amount: 0, perYear: 7 }] } });
  results.forEach((wealth, i) => expectClose(cut.results[i], wealth, 1e-12));
  const params = { cashFlows: [], annualFee: 0, annualInflation: 0 };
  expectSameBits((await model.run(20, { ...HERE, params })).results, results);
});

test('the paths of a history are its circular blocks, each as likely as another', async () => {
  // Each product of these primes names the periods that were drawn.
  const growths = [2, 3, 5, 7, 11];
  const returnHistory = { returns: growths.map((each) => each - 1), perYear: 1, blockLength: 3 };
  const block = (start, length) =>
    Array.from({ length }, (_, i) => growths[(start + i) % 5]).reduce((a, b) => a * b);
  const expected = new Map();
  for (let i = 0; i < 25; i++) {
    const wealth = block(i % 5, 3) * block(Math.floor(i / 5), 2);
    expected.set(wealth, (expected.get(wealth) ?? 0) + 1 / 25);
  }
  const { results } = await new PortfolioSimulation({ initialValue: 1, years: 5, returnHistory }).run(
    5000,
    HERE,
  );
  const counts = [...expected.keys()].map((wealth) => results.filter((x) => Math.round(x) === wealth).length);
  expect(counts.reduce((a, b) => a + b)).toBe(5000);
  expectFit(counts, [...expected.values()]);
});

const { history, ...NUMPY } = reference('plans');
const LIFE = {
  initialValue: 50_000,
  years: 50,
  stepsPerYear: 12,
  cashFlows: [
    { amount: 1200, perYear: 12, to: 20 },
    { amount: -2600, perYear: 12, from: 20 },
    { amount: 1500, perYear: 12, from: 27, indexed: false },
    { amount: 40_000, at: 30 },
  ],
  annualInflation: 0.025,
  annualFee: 0.004,
  inTodaysMoney: true,
};

test.for(
  Object.entries({
    lognormal: {
      assets: [
        { weight: 0.7, annualReturn: 0.07, volatility: 0.18 },
        { weight: 0.3, annualReturn: 0.03, volatility: 0.05 },
      ],
      correlation: [
        [1, 0.3],
        [0.3, 1],
      ],
    },
    resampled: { returnHistory: { returns: history, perYear: 12, blockLength: 6, weights: [0.7, 0.3] } },
  }),
)('a whole life of %s returns compiles, and agrees with NumPy', async ([name, returns]) => {
  const model = new MultiAssetPortfolioSimulation({ ...LIFE, ...returns });
  const result = await model.run(4000, { ...HERE, compile: true });
  for (const [output, { mean, stdError }] of Object.entries(NUMPY[name])) {
    const found = result.outputs[output];
    expectWithinErrors(found.mean, mean, Math.hypot(stdError, found.stdError));
  }
  expectSameBits((await model.run(8, PLAIN)).results, result.results.slice(0, 8));
  const bands = await model.percentileBands(8, { ...PLAIN, intervals: 5 });
  expect(bands.times).toEqual([0, 10, 20, 30, 40, 50]);
  expectClose(bands.mean[5], result.results.slice(0, 8).reduce((a, b) => a + b) / 8, 1e-12);
  expect(bands.metadata.warnings).toEqual(result.runWarnings.length > 0 ? result.runWarnings : undefined);
});

test('solve and sweep reach the amount of one flow', async () => {
  const cashFlows = [
    { amount: 500, at: 0 },
    { amount: -1, atEnd: true },
  ];
  const model = new PortfolioSimulation({ ...CERTAIN, stepsPerYear: 1, cashFlows });
  const { value } = await solve(model, 2, {
    ...PLAIN,
    for: 'cashFlows.1.amount',
    between: [-2000, 0],
    target: 1000,
  });
  expectClose(value, -(10_500 - 1000 / (1 + RATE) ** 10) / annuity(RATE, 10), 1e-4);
  for (const [name, message] of [
    ['cashFlows.2.amount', /cashFlows has no element "2"/],
    ['cashFlows[1].amuont', /Did you mean "amount"/],
  ])
    await expect(sweep(model, 2, { over: { [name]: [1, 2] } })).rejects.toThrow(message);
});

test('inflation may be an uncertain input', async () => {
  const model = new PortfolioSimulation({ ...CERTAIN, stepsPerYear: 1, inTodaysMoney: true });
  model.inputs = { annualInflation: uniform(0, 0.1) };
  const { results, inputs } = await model.run(8, { ...HERE, compile: true });
  results.forEach((wealth, i) =>
    expectClose(wealth, 1e4 * ((1 + RATE) / (1 + inputs.annualInflation.results[i])) ** 10, 1e-12),
  );
});

test('a model compiles with a plan inside it, whose amounts it draws', async () => {
  const risk = new PortfolioRiskSimulation({ years: 2, stepsPerYear: 1 });
  const model = defineSimulation({
    sample: (rng) => risk.singleSimulation(rng, { cashFlows: [{ amount: rng.normal(0, 1e4) }] }),
  });
  expectSameBits(
    (await model.run(8, { ...HERE, compile: true })).results,
    (await model.run(8, PLAIN)).results,
  );
});

test('a plan that only saves is known to last', async () => {
  const model = new PortfolioRiskSimulation({ years: 1, stepsPerYear: 1, cashFlows: [{ amount: 1 }] });
  const { outputs, metadata } = await model.run(2000, PLAIN);
  expect([outputs.yearsLasted.mean, metadata.warnings]).toEqual([1, undefined]);
});

test('a portfolio without a plan saves and prints only the parameters of the first release', async () => {
  const model = new PortfolioSimulation({ years: 1 });
  const result = await model.run(2, HERE);
  const saved = JSON.parse(JSON.stringify(result));
  expect(Object.keys(saved.metadata.params).join()).toBe(
    'initialValue,years,stepsPerYear,annualContribution,annualReturn,volatility,useGbm',
  );
  expect(model.replay(saved, 1)).toBe(result.results[1]);
  expect(String(result)).not.toContain('undefined');
});

const YEARLY = { returns: history.map(([stocks]) => stocks), perYear: 1 };

test.for([
  [{ cashFlows: { amount: 1 } }, /cashFlows must be an array/],
  [{ cashFlows: [5] }, /cashFlows\[0\] must be a plain object/],
  [{ cashFlows: [{ amount: 1, form: 2 }] }, /Did you mean "from"/],
  [{ cashFlows: [{ amount: 1, at: 2, perYear: 12 }] }, /"perYear" in cashFlows\[0\], which has "at"/],
  [{ cashFlows: [{ amount: 1, from: 5, to: 5 }] }, /to must be a finite number above 5/],
  [{ cashFlows: [{ amount: '1' }] }, /amount must be a finite number/],
  [{ annualInflation: 2 }, /0.02 is 2%/],
  [{ annualFee: 1 }, /0.02 is 2%/],
  [{ returnHistory: [0.1, 0.2] }, /returnHistory must be a plain object/],
  [{ returnHistory: { returns: [0.1, 0.2] } }, /perYear must be/],
  [{ returnHistory: { returns: [5.2, -3.1], perYear: 1 } }, /returns\[1\] .*0.02 is 2%.*got -3.1/],
  [{ returnHistory: { returns: history, perYear: 12 } }, /must have 1, a return for each asset; got 2/],
  [{ returnHistory: { ...YEARLY, blockLength: 121 } }, /blockLength .* from 1 to 120/],
])('%j is refused', async ([params, message]) => {
  await expect(new PortfolioSimulation().run(2, { params })).rejects.toThrow(message);
});

test.for([
  [{ cashFlows: [{ amount: 1, from: 65 }] }, /cashFlows\[0\] makes no payment in the plan's 10 years/],
  [{ annualFee: 0.5 }, /takes 50% of the wealth/],
  [{ annualInflation: 0.02 }, /annualInflation changes nothing/],
  [{ inTodaysMoney: true }, /inTodaysMoney changes nothing/],
  [{ returnHistory: YEARLY, volatility: 0.1 }, /in place of volatility\./],
  [{ returnHistory: { ...YEARLY, blockLength: 13 } }, /fewer than 10 blocks of 13/],
  [{ returnHistory: { ...YEARLY, perYear: 24 } }, /history has 5 years and the plan 10/],
  [{ returnHistory: { returns: Array(10).fill([4.5, 3.1]).flat(), perYear: 1 } }, /over 100% a year/],
])('doubt %# is in the result', async ([params, message]) => {
  const { runWarnings } = await new PortfolioSimulation(params).run(2, PLAIN);
  expect(runWarnings).toEqual([expect.stringMatching(message)]);
});
