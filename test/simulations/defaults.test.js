import * as ulam from 'ulam';
import { describe, expect, test } from 'vitest';
import { expectClose, expectSameBits } from '../support/numbers.js';

const {
  BlackScholesSimulation,
  MultiAssetPortfolioSimulation,
  PortfolioSimulation,
  createRng,
  defineSimulation,
} = ulam;
const CORRELATION = [
  [1, 0.5],
  [0.5, 1],
];
const PARTS = [
  ['PiEstimationSimulation', { nPoints: 50 }],
  ['PortfolioSimulation', { years: 0.1 }],
  ['PortfolioRiskSimulation', { years: 0.1, annualContribution: -500 }],
  ['MultiAssetPortfolioSimulation', { years: 0.1 }],
  ['MultiAssetPortfolioSimulation', { years: 0.1, correlation: CORRELATION }],
  ['BlackScholesSimulation', { strike: 50, nSteps: 3 }],
  ['BlackScholesPathSimulation', { nSteps: 3 }],
  ['AsianOptionSimulation', { strike: 50, fixings: 3 }],
  ['BarrierOptionSimulation', { strike: 50, nSteps: 3 }],
  ['LookbackOptionSimulation', { nSteps: 3 }],
  ['HestonSimulation', { strike: 50, nSteps: 3 }],
  ['MertonSimulation', { strike: 50 }],
];

describe.for(PARTS)('%s with only %j', ([name, part]) => {
  const Model = ulam[name];

  test("gives a run's sample, from the class's defaults or the constructor's", async () => {
    const model = new Model(part);
    const sample = model.replay(await model.run(2, { seed: 1 }), 1);
    const blanks = Object.fromEntries(Object.keys(model.defaults).map((key) => [key, undefined]));
    expect(new Model().singleSimulation(createRng(1, 1), part)).toEqual(sample);
    for (const params of [undefined, {}, blanks])
      expect(model.singleSimulation(createRng(1, 1), params)).toEqual(sample);
  });

  test('takes a name, which is not a parameter', async () => {
    const { metadata } = await new Model({ ...part, name: 'Mine' }).run(2);
    expect(metadata.simulationName).toBe('Mine');
    expect(metadata.params).toEqual(new Model(part).defaults);
    expect(() => new Model({ name: '' })).toThrow(/^name must/);
  });

  test('compiles, and reaches workers, inside a subclass', async () => {
    class Partial extends Model {
      singleSimulation(rng) {
        return super.singleSimulation(rng, part);
      }
    }
    const { results } = await new Model(part).run(9, { seed: 1 });
    for (const how of [{ compile: true }, { compile: false, backend: 'thread', nWorkers: 1 }])
      expectSameBits((await new Partial().run(9, { seed: 1, ...how })).results, results);
  });
});

test('a portfolio grows by daily lognormal steps', () => {
  const rng = createRng(1);
  let expected = 1e4;
  for (let day = 0; day < 2520; day++)
    expected *= Math.exp(0.05 / 252 + (0.2 / Math.sqrt(252)) * rng.normal());
  const params = { initialValue: 1e4, annualReturn: 0.07, volatility: 0.2, years: 10 };
  expectClose(new PortfolioSimulation().singleSimulation(createRng(1), params), expected, 1e-11);
});

test("a user's model compiles with a built-in inside it, and a drawn parameter", async () => {
  const portfolio = new PortfolioSimulation({ years: 0.1 });
  const model = defineSimulation({
    sample: (rng) => portfolio.singleSimulation(rng, { volatility: rng.uniform(0.1, 0.3) }),
  });
  const [compiled, plain] = await Promise.all(
    [true, false].map((compile) => model.run(9, { seed: 1, compile })),
  );
  expectSameBits(compiled.results, plain.results);
});

test('the method still serves as a plain function, given every parameter', async () => {
  const portfolio = new PortfolioSimulation({ years: 0.1 });
  const { singleSimulation: sample, defaults: params } = portfolio;
  const { results } = await portfolio.run(9, { seed: 1 });
  expect(sample(createRng(1), { ...params, fee: 1 })).toBe(results[0]);
  for (const how of [{ compile: true }, { compile: false, backend: 'thread', nWorkers: 1 }])
    expectSameBits((await defineSimulation({ params, sample }).run(9, { seed: 1, ...how })).results, results);
});

test.for([
  [PortfolioSimulation, { volatilty: 0.3 }, /Unknown parameter "volatilty".*volatility/],
  [BlackScholesSimulation, { exerciseType: 'american' }, /needs params.policy.*Use run/],
  [MultiAssetPortfolioSimulation, { correlation: [[1]] }, /a row for each asset/],
  [
    MultiAssetPortfolioSimulation,
    {
      correlation: [
        [1, 2],
        [2, 1],
      ],
    },
    /must be a correlation matrix/,
  ],
])('%o refuses %j', ([Model, params, message]) => {
  expect(() => new Model().singleSimulation(createRng(1), params)).toThrow(message);
});
