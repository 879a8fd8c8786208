// Models as people write them. The plain function gives the expected values.
import * as ulam from 'ulam';
import { describe, expect, test } from 'vitest';
import { denyInspector } from '../support/engine.js';
import { expectClose, expectSameBits, expectShare } from '../support/numbers.js';

const { MonteCarloSimulation, defineSimulation, normalCdf, normalQuantile } = ulam;
const OPTIONS = { seed: 3, backend: 'sequential', computeStats: false };

async function bothWays(model, n = 203, params = {}) {
  const [compiled, plain] = await Promise.all(
    [true, false].map((compile) => model.run(n, { ...OPTIONS, params, compile })),
  );
  expect([compiled.metadata.kernel, plain.metadata.kernel]).toEqual(['wasm', 'js']);
  expect(compiled.columns.map(({ name }) => name)).toEqual(plain.columns.map(({ name }) => name));
  return [compiled, plain].map(({ columns }) =>
    Float64Array.from(columns.flatMap(({ results }) => [...results])),
  );
}

const expectFaithful = async (...args) => expectSameBits(...(await bothWays(...args)));

const params = {
  n: 5,
  weights: [1, 2, 3],
  assets: [
    { mean: 0.1, sd: 0.2, name: 'shares' },
    { mean: 0.05, sd: 0.1, name: 'bonds' },
  ],
  moves: [
    [0.9, 0.1],
    [0.5, 0.5],
  ],
  loads: { wind: 1, snow: 2 },
  side: 'put',
  extra: null,
};

test.for(
  Object.entries({
    'a list that grows': (rng, { n }) => {
      const dice = [];
      for (let i = 0; i < n; i++) dice.push(rng.integer(1, 7));
      return Math.max(...dice);
    },
    'a Markov chain': (rng, { moves }) => {
      let [state, total] = [0, 0];
      for (let i = 0; i < 100; i++) total += state = rng.choice(moves[state]);
      return total;
    },
    'array methods': (rng, { assets, n }) => {
      const values = assets.map(() => 1);
      for (let t = 0; t < n; t++)
        assets.forEach(({ mean, sd }, i) => (values[i] *= 1 + rng.normal(mean, sd)));
      return { values, total: values.reduce((a, b) => a + b), gains: values.every((value) => value > 1) };
    },
    'text as a state': (rng, { side }) => {
      let [state, hours] = [side === 'put' ? 'down' : 'up', 0];
      for (let i = 0; i < 50; i++) {
        if (rng.random() < 0.2) state = state === 'up' ? 'down' : 'up';
        if (state === 'up') hours++;
      }
      return hours;
    },
    'a record chosen by a draw': (rng, { assets }) => {
      const asset = assets[rng.integer(0, assets.length)];
      return asset.name === 'bonds' ? asset.mean : rng.normal(asset.mean, asset.sd);
    },
    'a record that may be missing': (rng, { assets }) => {
      const [level, byName] = [rng.uniform(0, 0.3), { shares: assets[0], bonds: assets[1] }];
      let riskiest = null;
      for (let i = 0; i < 20; i++) if (rng.random() < 0.05) riskiest = assets[i % 2];
      const found = assets.find(({ sd }) => sd > level);
      const named = byName[['shares', 'bonds'][rng.choice([1, 1])]];
      return [found ? found.mean : -1, riskiest === null ? 0 : riskiest.sd, (found ?? named).sd, named.mean];
    },
    'records made in a loop': (rng) => {
      let point = { x: 0, y: 0 };
      while (point.x * point.x + point.y * point.y < 9) point = { ...point, x: point.x + rng.normal() };
      return point;
    },
    'a list of records': (rng) => {
      const agents = Array.from({ length: 20 }, () => ({ wealth: 1 }));
      for (let t = 0; t < 30; t++) for (const agent of agents) agent.wealth *= rng.lognormal();
      return agents.map(({ wealth }) => wealth);
    },
    'keys and entries': (rng, { loads, weights, extra }) => {
      let sum = extra?.load ?? 0;
      for (const kind in loads) sum += loads[kind] * rng.random();
      for (const [i, weight] of weights.entries()) sum += i * weight * rng.random();
      for (const [, load] of Object.entries(loads)) sum += load;
      return sum;
    },
    'a shuffle': (rng) => {
      const deck = Array.from({ length: 52 }, (_, i) => i);
      for (let i = 51; i > 0; i--) {
        const j = rng.integer(0, i + 1);
        [deck[i], deck[j]] = [deck[j], deck[i]];
      }
      return deck;
    },
    'Monty Hall': (rng) => {
      const [doors, car, first] = [[0, 1, 2], rng.integer(0, 3), rng.integer(0, 3)];
      const opened = doors.find((door) => door !== car && door !== first);
      return doors.find((door) => door !== first && door !== opened) === car;
    },
    'lanes that drift thousands of words apart': (rng) => {
      let sum = 0;
      for (let i = rng.integer(0, 3000); i > 0; i--) sum += rng.random() < 0.5 ? rng.normal() : 1;
      return sum + rng.uint32();
    },
    'more draws in a turn than one refill holds': (rng) => {
      let sum = 0;
      while (sum < 300) {
        const draws = [];
        for (let i = 0; i < 70; i++) draws.push(rng.random());
        sum += draws.reduce((a, b) => a + b);
      }
      return sum;
    },
    'every sampler, with parameters that are drawn': (rng) => {
      const size = rng.lognormal(0, 3);
      const p = rng.random();
      return [
        ...[
          rng.gamma(size, 2),
          rng.beta(size, p),
          rng.chiSquare(size),
          rng.studentT(size),
          rng.weibull(size),
        ],
        ...[rng.poisson(size), rng.binomial(Math.ceil(size), p), rng.bernoulli(p), rng.choice([p, size, 1])],
        ...[rng.uniform(0, size), rng.integer(0, Math.ceil(9 * p)), rng.normal(p, size), rng.lognormal(p, p)],
        ...[
          rng.triangular(0, p, 1),
          rng.pert(0, p, 1),
          rng.exponential(size),
          rng.normal64(),
          rng.random64(),
        ],
        ...rng.correlatedNormals([
          [1, 0.5],
          [0.5, 1],
        ]),
      ];
    },
  }),
)('%s', ([, sample]) => expectFaithful(defineSimulation({ params, sample })));

describe('operators on every pair of awkward numbers', () => {
  const sizes = [0, 5e-324, 0.1, 0.49999999999999994, 0.5, 1, 1.5, 2.5, 3, 31, 32, 2 ** 31, 2 ** 32 + 5];
  const values = [...sizes, 2 ** 52 + 1, 2 ** 53, 1e21, 1e308, Infinity].flatMap((x) => [x, -x]).concat(NaN);

  test.for(
    [
      ...'+ - * / % & | ^ << >> >>> < >= === != && ||'.split(' ').map((operator) => `a ${operator} b`),
      ...'round trunc floor ceil sign fround clz32 sqrt abs'.split(' ').map((name) => `Math.${name}(a)`),
      ...['min', 'max', 'imul'].flatMap((name) =>
        ['b', '0', '-0', '1', 'NaN'].map((b) => `Math.${name}(a, ${b})`),
      ),
    ].map((code) => [code]),
  )('%s', ([code]) => {
    const body = `const a = values[rng.integer(0, values.length)]; return values.map((b) => ${code});`;
    return expectFaithful(
      defineSimulation({ params: { values }, sample: new Function('rng', '{ values }', body) }),
      400,
    );
  });
});

test.for(
  'exp expm1 log log1p log2 log10 pow cbrt hypot sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh'.split(
    ' ',
  ),
)('Math.%s differs from the engine only by rounding', async (name) => {
  const sample = new Function('rng', `return Math.${name}(rng.normal(0, 2), rng.normal());`);
  const [compiled, plain] = await bothWays(defineSimulation({ sample }));
  compiled.forEach((value, i) =>
    Number.isNaN(plain[i]) ? expect(value).toBeNaN() : expectClose(value, plain[i], 1e-14),
  );
});

test('a chaotic model, which magnifies that rounding, still compiles', async () => {
  const sample = (rng) => {
    let x = rng.random();
    for (let i = 0; i < 500; i++) x = Math.sin(3 * Math.exp(x));
    return x;
  };
  const { sin } = Math;
  expect((await defineSimulation({ sample }).run(10, OPTIONS)).metadata.kernel).toBe('wasm');
  expect(Math.sin).toBe(sin);
});

describe('outer values', () => {
  const RATE = 0.05;
  const FLOOR = { value: -1 };
  const floored = (x) => Math.max(x, FLOOR.value);
  floored.uses = () => [FLOOR];

  test('come from uses, and a helper has its own', () =>
    expectFaithful(
      defineSimulation({
        uses: () => [RATE, floored, normalCdf, normalQuantile],
        sample: (rng) => floored(normalQuantile(normalCdf(rng.normal()))) * RATE,
      }),
    ));

  test('fields, getters, methods and super are read from the instance, anew for each run', async () => {
    class Base extends MonteCarloSimulation {
      scale = 2;
      shift = (x) => x + this.scale;
      uses = () => [RATE];
      get twice() {
        return 2 * this.scale;
      }
      payoff(x) {
        return x * RATE;
      }
      singleSimulation(rng) {
        return this.payoff(this.shift(rng.random())) + this.twice;
      }
    }
    class Derived extends Base {
      payoff(x) {
        return super.payoff(x) + 1;
      }
    }
    const model = new Derived();
    await expectFaithful(model);
    model.scale = 7;
    await expectFaithful(model);
  });

  test("a subclass's list does not serve its parent", async (context) => {
    denyInspector(context);
    const makeParent = (K) =>
      class extends MonteCarloSimulation {
        uses() {
          return [K];
        }
        singleSimulation(rng) {
          return rng.random() < 0.02 ? K : 0;
        }
      };
    const K = 400;
    class Child extends makeParent(3) {
      uses = () => [K];
      singleSimulation(rng) {
        return super.singleSimulation(rng) / K;
      }
    }
    await expectFaithful(new Child(), 999);
    class Heir extends Child {
      uses = () => [];
    }
    await expect(new Heir().run(9, { compile: true })).rejects.toThrow(
      '`K` is not listed by the class that uses it',
    );
  });

  test('an arrow from outside keeps its own this', async () => {
    class Loss extends MonteCarloSimulation {
      constructor(pay) {
        super();
        this.pay = pay;
      }
      singleSimulation(rng) {
        return this.pay(rng.random());
      }
    }
    const policy = {
      chance: 0.02,
      model() {
        return new Loss((u) => u < this.chance);
      },
    };
    const { mean, metadata } = await policy.model().run(2000, { seed: 1 });
    expect(metadata.reason).toContain('`this` belongs to the code around the function');
    expectShare(mean * 2000, 2000, 0.02);
    await expect(policy.model().run(9, { backend: 'thread' })).rejects.toThrow(
      'means nothing outside its file',
    );
  });

  test('a list that names the wrong value is caught before any sample counts', async () => {
    const usesAnother = ((RATE) => () => [RATE])(0.06);
    const model = defineSimulation({ uses: usesAnother, sample: (rng) => rng.random() * RATE });
    const { metadata, results } = await model.run(5, OPTIONS);
    expect(metadata.reason).toMatch(/sample 0 was .* when compiled, but .* check that `uses` lists/);
    expect(results[4]).toBe(ulam.createRng(3, 4).random() * RATE);
  });
});

test.for([
  ['PiEstimationSimulation', { nPoints: 101, antithetic: true }],
  ['PortfolioSimulation', { years: 1.001 }],
  ['PortfolioSimulation', { years: 2.001, annualContribution: -5000 }],
  ['PortfolioSimulation', { years: 2, useGbm: false, volatility: 3, stepsPerYear: 4 }],
  ['BlackScholesSimulation', { optionType: 'put', nSteps: 300 }],
  ['BlackScholesPathSimulation', { nSteps: 3 }],
])('%s compiles to the bits of its tuned kernel, with %j', async ([name, params]) => {
  class Untuned extends ulam[name] {
    singleSimulation(rng, params) {
      return super.singleSimulation(rng, params);
    }
  }
  const [compiled, tuned] = await Promise.all(
    [Untuned, ulam[name]].map((Model) => new Model(params).run(999, OPTIONS)),
  );
  expect([compiled, tuned].map(({ metadata }) => metadata.reason.split(' ')[1])).toEqual([
    'compiled',
    'tuned',
  ]);
  expectSameBits(compiled.results, tuned.results);
});

describe('a kernel', () => {
  const model = defineSimulation({
    params: { steps: 3, scale: 1, limit: 2, size: 3 },
    sample(rng, { steps, scale, limit, size }) {
      const path = new Float64Array(size);
      for (let i = 0; i < steps; i++) path[i % size] += limit > 1 ? rng.normal(0, Math.sqrt(scale)) : limit;
      return path[0];
    },
  });

  async function jobOf(params) {
    let job;
    const backend = {
      name: 'spy',
      run: async (given, { range, deliver }) => deliver(await ulam.runBlock((job = given), range)),
    };
    await model.run(4, { params, backend });
    return job;
  }

  test('is the same for new numbers, unless one sizes an array', async () => {
    const { code } = (await jobOf({})).kernel;
    expect((await jobOf({ steps: 500, scale: 0, limit: -1 })).kernel.code).toEqual(code);
    expect((await jobOf({ size: 4 })).kernel.code).not.toEqual(code);
  });

  test('is given to the engine only once', async (context) => {
    await jobOf({});
    const { Module } = WebAssembly;
    context.onTestFinished(() => void (WebAssembly.Module = Module));
    WebAssembly.Module = undefined;
    expect((await model.run(4, { ...OPTIONS, params: { steps: 9 } })).metadata.kernel).toBe('wasm');
  });

  test('gives the same bits on threads and in any blocks, also across sample 2^32', async () => {
    const options = { seed: 1, params: { steps: 40 } };
    const onThreads = await model.run(10_007, { ...options, backend: 'thread', nWorkers: 3 });
    expectSameBits(onThreads.results, (await model.run(10_007, { ...options, compile: false })).results);
    const job = structuredClone(await jobOf({}));
    const samples = async (start, end) => [...(await ulam.runBlock(job, { start, end })).columns[0]];
    const singly = await Promise.all([-2, -1, 0, 1, 2].map((i) => samples(2 ** 32 + i, 2 ** 32 + i + 1)));
    expect(await samples(2 ** 32 - 2, 2 ** 32 + 3)).toEqual(singly.flat());
  });
});
