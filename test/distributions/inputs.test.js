import fc from 'fast-check';
import {
  MonteCarloSimulation,
  PortfolioSimulation,
  BlackScholesSimulation,
  createRng,
  defineSimulation,
  validateConvergence,
} from 'ulam';
import * as distributions from 'ulam/distributions';
import { describe, expect, test } from 'vitest';
import { everyInput, spearman } from './models.js';

const { CorrelationError, bernoulli, gamma, lognormal, normal, poisson, truncate, uniform } = distributions;

const shopDefinition = {
  params: { price: 5 },
  inputs: { demand: lognormal({ p5: 800, p95: 1200 }), cost: truncate(normal(3, 0.5), 0, Infinity) },
  correlations: [['demand', 'cost', -0.4]],
  sample: (rng, { price, demand, cost }) => ({
    profit: demand * (price - cost) - 1500,
    demand,
    cost,
    luck: rng.random(),
  }),
};
const shop = defineSimulation(shopDefinition);
const samplesOf = ({ columns }) => columns.map(({ results }) => results);

describe('drawing', () => {
  test('each input inverts one word, in order, and the sample draws after them', async () => {
    const inputs = { a: gamma(2, 3), b: uniform(1, 2) };
    const model = defineSimulation({
      inputs,
      sample: (rng, { b, a }) => [a, b, rng.random(), rng.draw(inputs.a)],
    });
    const { columns } = await model.run(50, { seed: 4, compile: true });
    for (let i = 0; i < 50; i++) {
      const { random } = createRng(4, i);
      const found = columns.map(({ results }) => results[i]);
      [inputs.a.cdf(found[0]), found[1] - 1, found[2], inputs.a.cdf(found[3])].forEach((share) =>
        expect(Math.abs(share - random())).toBeLessThan(1e-10),
      );
    }
  });

  test.for(['random', 'sobol'])(
    'every family has the same bits, compiled or plain, on any CPU backend (%s)',
    async (sampling) => {
      const model = everyInput(defineSimulation, distributions);
      const run = async (options) =>
        samplesOf(await model.run(700, { seed: 2, sampling, nWorkers: 1, ...options }));
      const expected = await run({ compile: true, backend: 'sequential' });
      expect(await run({ compile: false, backend: 'sequential' })).toEqual(expected);
      expect(await run({ compile: true, backend: 'thread' })).toEqual(expected);
      expect(await run({ compile: false, backend: 'thread' })).toEqual(expected);
      expect(await run({ compile: false, backend: 'process' })).toEqual(expected);
    },
  );

  const TASKS = [
    gamma(2),
    normal(5, 1),
    poisson(3),
    distributions.pert(1, 2, 6),
    distributions.empirical([1, 4, 4]),
  ];
  const SPREAD = lognormal(0, 0.3);
  test.for([
    ['a list of distributions', (rng) => TASKS.reduce((sum, task) => sum + rng.draw(task), 0)],
    ['one that a draw chooses', (rng) => rng.draw(rng.pick(TASKS))],
    ['rng.draw as a callback', (rng) => TASKS.map(rng.draw)],
    [
      'one that the sample makes',
      (rng, { k }) => rng.draw(gamma(k, 2)) + rng.draw(normal({ p10: 0, p90: k })),
    ],
    [
      'its figures',
      (rng) => SPREAD.quantile(rng.random()) - SPREAD.mean + TASKS[0].quantile(0.9) + TASKS[0].cdf(1),
    ],
  ])('a model compiles with %s', async ([, sample]) => {
    const model = defineSimulation({ params: { k: 3 }, sample });
    const expected = samplesOf(await model.run(20, { seed: 1, compile: false, backend: 'sequential' }));
    expect(samplesOf(await model.run(20, { seed: 1, compile: true }))).toEqual(expected);
    expect(
      samplesOf(await model.run(20, { seed: 1, compile: false, backend: 'thread', nWorkers: 1 })),
    ).toEqual(expected);
  });

  test('a model with 300 inputs compiles', async () => {
    const inputs = Object.fromEntries(
      Array.from({ length: 300 }, (_, i) => [`x${i}`, i % 2 ? uniform(0, 2) : TASKS[3]]),
    );
    const model = defineSimulation({
      inputs,
      sample: (_, all) => Object.values(all).reduce((sum, x) => sum + x),
    });
    const { mean, stdError } = await model.run(2000, { seed: 1, compile: true });
    expect(Math.abs(mean - 150 * (1 + 2.5))).toBeLessThan(4 * stdError);
  });
});

describe('a result', () => {
  test.for(['random', 'antithetic', 'sobol'])(
    'describes each input as if it were an output (%s)',
    async (sampling) => {
      const result = await shop.run(3000, { seed: 1, sampling });
      for (const name of ['demand', 'cost']) {
        expect(result.inputs[name].results).toEqual(result.outputs[name].results);
        expect(result.inputs[name].toJSON()).toEqual(result.outputs[name].toJSON());
      }
      const streamed = await shop.run(3000, { seed: 1, sampling, keepResults: false });
      expect([streamed.inputs.cost.mean, streamed.inputs.cost.results.length]).toEqual([
        result.inputs.cost.mean,
        0,
      ]);
    },
  );

  test('names its inputs, and replays from JSON', async () => {
    const result = await shop.run(100, { seed: 1, params: { cost: 2.5 } });
    expect(String(result)).toContain(
      '  price 5, cost 2.5\n  demand ~ lognormal({ p5: 800, p95: 1200 })\n  demand and',
    );
    const stored = JSON.parse(JSON.stringify(result));
    expect(stored.inputs.demand.mean).toBe(result.outputs.demand.mean);
    expect(shop.replay(stored, 7).profit).toBe(result.at(7));
  });

  test('a pinned or replaced input leaves the other draws as they were', async () => {
    const run = async (params) => (await shop.run(200, { seed: 1, params })).outputs;
    const [usual, pinned, replaced] = [
      await run(),
      await run({ demand: 900 }),
      await run({ demand: uniform(0, 1) }),
    ];
    expect(new Set(pinned.demand.results)).toEqual(new Set([900]));
    usual.demand.results.forEach((x, i) =>
      expect(replaced.demand.results[i]).toBeCloseTo(shopDefinition.inputs.demand.cdf(x), 10),
    );
    for (const other of [pinned, replaced])
      for (const name of ['cost', 'luck']) expect(other[name].results).toEqual(usual[name].results);
  });
});

describe('correlations', () => {
  const N = 40_000;
  const correlated = (inputs, correlations) => defineSimulation({ inputs, correlations, sample: () => 0 });

  test.for([
    ['skewed inputs', gamma(0.5), lognormal(0, 2), -0.7],
    ['a yes or no', bernoulli(0.3), normal(), 0.5],
    ['two counts', poisson(0.8), distributions.binomial(3, 0.5), -0.6],
    ['a loss that is mostly 0', distributions.mixture([0, gamma(2)], [3, 1]), uniform(), 0.6],
  ])("are Spearman's, for %s", async ([, a, b, wanted]) => {
    const { inputs } = await correlated({ a, other: normal(), b }, [['b', 'a', wanted]]).run(N, { seed: 3 });
    // A rank correlation's standard error is below 1 / √n.
    expect(Math.abs(spearman(inputs.a.results, inputs.b.results) - wanted)).toBeLessThan(3 / Math.sqrt(N));
    expect(Math.abs(spearman(inputs.a.results, inputs.other.results))).toBeLessThan(3 / Math.sqrt(N));
    expect(Math.abs(inputs.b.mean - b.mean)).toBeLessThan(4 * inputs.b.stdError);
  });

  test('of 1 and -1 tie inputs together', async () => {
    const u = uniform();
    const { inputs } = await correlated({ a: u, b: u, c: u }, [
      ['a', 'b', 1],
      ['a', 'c', -1],
      ['b', 'c', -1],
    ]).run(50, { seed: 1 });
    inputs.a.results.forEach((a, i) =>
      expect([inputs.b.results[i], 1 - inputs.c.results[i]]).toEqual([a, expect.closeTo(a, 12)]),
    );
  });

  const normals = (names) => Object.fromEntries([...names].map((name) => [name, normal()]));
  const refusalOf = (inputs, correlations) => {
    try {
      correlated(inputs, correlations);
    } catch (error) {
      return error;
    }
  };

  test("that cannot hold name the pairs at fault, and offer Higham's nearest", () => {
    const error = refusalOf(normals('abcde'), [
      ['a', 'b', 1],
      ['b', 'c', 1],
      ['d', 'e', 0.2],
    ]);
    expect(error).toBeInstanceOf(CorrelationError);
    expect(error.message).toMatch(
      /^These correlations cannot all hold at once: a and b \(1\), b and c \(1\), with 0 for/,
    );
    // The example of Higham (2002), section 4, gives 0.7607 and 0.1573 for the copula.
    const [near, far] = [0.7607, 0.1573].map((rho) =>
      expect.closeTo((6 / Math.PI) * Math.asin(rho / 2), 2.7),
    );
    expect(error.nearest).toEqual([
      ['a', 'b', near],
      ['a', 'c', far],
      ['b', 'c', near],
      ['d', 'e', 0.2],
    ]);
  });

  test('that are offered are always accepted', () => {
    const inputs = { ...normals('abcd'), e: poisson(4) };
    const pairs = [...'abcde'].flatMap((a, i) => [...'abcde'.slice(i + 1)].map((b) => [a, b]));
    let offers = 0;
    const property = fc.property(
      fc.array(fc.integer({ min: -90, max: 90 }), { minLength: 10, maxLength: 10 }),
      (values) => {
        const { nearest } =
          refusalOf(
            inputs,
            pairs.map((pair, i) => [...pair, values[i] / 100]),
          ) ?? {};
        if (nearest) expect(refusalOf(inputs, (offers++, nearest))).toBeUndefined();
      },
    );
    fc.assert(property, { seed: 5, numRuns: 30 });
    expect(offers).toBeGreaterThan(20);
  });

  test('that ties forbid say how far they can go', () => {
    // For a yes or no beside a continuous input, the most is √(3 p (1 - p)).
    expect(refusalOf({ a: bernoulli(0.1), b: normal() }, [['a', 'b', 0.8]]).message).toMatch(
      /nearest possible is 0\.519\./,
    );
  });
});

describe('mistakes', () => {
  const define = (fields) => () => defineSimulation({ ...shopDefinition, ...fields });
  test.for([
    [
      { inputs: { demand: 5 }, correlations: undefined },
      /inputs must be a record of distributions.*got demand: 5/,
    ],
    [
      { inputs: { demand: normal(), cost: normal } },
      /inputs\.cost must be a distribution.*got a function\. Call it/,
    ],
    [{ inputs: [normal()] }, /inputs must be a record.*got an array/],
    [{ inputs: undefined }, /inputs must be a record.*got undefined/],
    [{ correlations: [['demand', 'cots', 0.1]] }, /got "cots"\. Did you mean "cost"\?/],
    [
      { correlations: [['demand', 'cost', 40]] },
      /correlation of demand and cost must be a finite number from -1 to 1; got 40/,
    ],
    [
      {
        correlations: [
          [1, 0.5],
          [0.5, 1],
        ],
      },
      /correlations\[0\] must be two inputs' names and a number/,
    ],
    [{ correlations: ['demand', 'cost', 0.1] }, /correlations\[0\] must be two inputs' names/],
    [{ correlations: [['cost', 'cost', 0.1]] }, /names "cost" twice/],
    [
      {
        correlations: [
          ['demand', 'cost', 0.1],
          ['cost', 'demand', 0.2],
        ],
      },
      /given twice, as 0\.1 and as 0\.2/,
    ],
    [{ params: { cost: 'high' } }, /"cost" has the name of a parameter that is not a number/],
  ])('in a definition are refused at once: %#', ([fields, message]) =>
    expect(define(fields)).toThrow(message),
  );

  test('in a run are refused', async () => {
    await expect(shop.run(9, { params: { cost: '3' } })).rejects.toThrow(
      /params\.cost is an input, so it must be a number or/,
    );
    await expect(shop.run(9, { params: { demnad: 3 } })).rejects.toThrow(/Did you mean "demand"/);
    const early = define({ prepare: ({ cost }) => ({ margin: 5 - cost }) })();
    await expect(early.run(9)).rejects.toThrow(/prepare reads "cost", but that is an input/);
    expect((await early.run(9, { params: { cost: 1 } })).nSimulations).toBe(9);
    expect(() => createRng(1).draw(normal)).toThrow(/rng\.draw needs one from ulam\/distributions/);
  });
});

describe('any simulation', () => {
  test('may be a class', async () => {
    class Area extends MonteCarloSimulation {
      inputs = { width: uniform(1, 3), height: gamma(4) };
      singleSimulation(_, { width, height }) {
        return width * height;
      }
      exactMean() {
        return 8;
      }
    }
    expect((await validateConvergence(new Area(), 5000, { compile: true })).status).toBe('pass');
    expect((await validateConvergence(new Area(), 5000, { params: { width: 1 } })).status).toBe('no-oracle');
  });

  test('may have a field `inputs` that means something else', async () => {
    class Sum extends MonteCarloSimulation {
      inputs = { a: 1, b: [2] };
      correlations = 'none';
      singleSimulation() {
        return this.inputs.a + this.inputs.b[0];
      }
    }
    expect((await new Sum().run(5)).mean).toBe(3);
  });

  test('may be built in, with an input in place of a parameter', async () => {
    const model = Object.assign(new PortfolioSimulation({ years: 5, stepsPerYear: 1 }), {
      inputs: { annualReturn: normal(0.05, 0.1) },
    });
    const { mean, stdError, metadata } = await model.run(50_000, { seed: 1, compile: true });
    expect(Math.abs(mean - 10_000 * Math.exp(5 * 0.05 + (5 * 0.1) ** 2 / 2))).toBeLessThan(4 * stdError);
    expect([metadata.warnings, metadata.params.annualReturn]).toEqual([undefined, undefined]);
    const option = Object.assign(new BlackScholesSimulation(), { inputs: { volatility: uniform(0.1, 0.3) } });
    await expect(Object.assign(model, { inputs: { anualReturn: normal() } }).run(9)).rejects.toThrow(
      /Did you mean "annualReturn"/,
    );
    await expect(option.calculateGreeks(100)).rejects.toThrow(/input/);
    await expect(option.run(100, { params: { exerciseType: 'american' } })).rejects.toThrow(
      /prepare reads "volatility"/,
    );
  });
});
