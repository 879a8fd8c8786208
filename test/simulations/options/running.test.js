// Options that are already running: barriers with a rebate, and Asians and lookbacks with a past.
import { AsianOptionSimulation, BarrierOptionSimulation, LookbackOptionSimulation, createRng } from 'ulam';
import { MemoryStore, defineMultilevel } from 'ulam/mlmc';
import { describe, expect, test } from 'vitest';
import { MODES } from '../../support/every-model.js';
import { expectClose, expectSameBits, expectWithinErrors, reference } from '../../support/numbers.js';
import { MODELS, STREAMED } from './products.js';

const { prices, greeks } = reference('running-options');
const PAST = [101, 99.5, 104.2];

function exactPrice(model) {
  const mean = model.exactMean(model.defaults);
  return typeof mean === 'object' ? mean.payoff : mean;
}

describe('against references', () => {
  test.for(prices)('$kind %# at $price, by $source', async (each) => {
    const { kind, params, price, hasExactMean } = each;
    const model = new MODELS[kind](params);
    if (hasExactMean) expectClose(exactPrice(model), price, 1e-10, 1e-10);
    else expect(exactPrice(model)).toBeUndefined();
    for (const sampling of MODES) {
      const { mean, stdError } = await model.run(2 ** 17, { ...STREAMED, sampling });
      expect(stdError).toBeLessThan(Math.max(0.01 * price, 0.01));
      expectWithinErrors(mean, price, Math.hypot(stdError, each.stdError, 1e-9));
    }
  });

  test.for(greeks)('Greeks of $kind %#', async ({ kind, params, greeks: truths }) => {
    // Where a sample jumps as the spot moves, gamma needs many samples.
    const isJumpy = kind === 'barrier' && params.monitoring === 'discrete';
    const n = isJumpy ? 2 ** 20 : 2 ** 17;
    const found = await new MODELS[kind](params).calculateGreeks(n, { seed: 1, sampling: 'sobol' });
    for (const [name, truth] of Object.entries(truths)) {
      const { value, stdError } = found[name];
      const label = `${name}: ${value} ± ${stdError} against ${truth}`;
      expect(stdError, label).toBeLessThan(
        Math.max((isJumpy && name === 'gamma' ? 0.1 : 0.05) * Math.abs(truth), 5e-4),
      );
      expect(Math.abs(value - truth), label).toBeLessThan(4 * stdError + 1e-8);
    }
    const isOnExtreme = params.spot === params.pastExtreme;
    const aboutBumps = (found.metadata.warnings ?? []).filter((warning) =>
      /^The \w+ (is|and|may)/.test(warning),
    );
    expect(aboutBumps).toEqual(isOnExtreme ? [expect.stringContaining('past extreme')] : []);
  });
});

describe.for([
  ['barrier', { nSteps: 5, rebate: 3 }],
  ['barrier', { nSteps: 5, rebate: 3, monitoring: 'discrete' }],
  ['barrier', { nSteps: 5, rebate: 3, barrierType: 'down-and-in' }],
  ['asian', { fixings: 70, maturity: 0.25, pastFixings: PAST }],
  [
    'asian',
    {
      fixings: 3,
      average: 'geometric',
      pastFixings: Float64Array.from({ length: 500 }, (_, i) => 90 + i / 20),
    },
  ],
  ['asian', { fixings: 0, pastFixings: PAST }],
  ['lookback', { nSteps: 5, pastExtreme: 93 }],
])('%s %#', ([kind, params]) => {
  test.for(MODES)('compiles to the samples of its plain function, with %s sampling', async (sampling) => {
    const [compiled, plain] = await Promise.all(
      [true, false].map((compile) => new MODELS[kind](params).run(203, { seed: 1, sampling, compile })),
    );
    expect([compiled.metadata.kernel, plain.metadata.kernel]).toEqual(['wasm', 'js']);
    compiled.columns.forEach(({ results }, i) => expectSameBits(results, plain.columns[i].results));
  });

  test('gives the same sample alone, and from the JSON of a result', async () => {
    const model = new MODELS[kind]();
    const saved = JSON.parse(JSON.stringify(await model.run(2, { seed: 1, params })));
    expect(model.singleSimulation(createRng(1, 1), params)).toEqual(model.replay(saved, 1));
  });
});

test.for([
  ['barrier', 'rebate', 3],
  ['asian', 'pastFixings', PAST],
  ['lookback', 'pastExtreme', 50],
])('a result of %s from before %s still replays', async ([kind, name, value]) => {
  const result = await new MODELS[kind]({ strike: 50 }).run(2, { seed: 1 });
  const saved = JSON.parse(JSON.stringify(result));
  delete saved.metadata.params[name];
  const sample = new MODELS[kind]({ [name]: value }).replay(saved, 1);
  expect(sample.payoff ?? sample).toBe(result.results[1]);
});

describe('a rebate', () => {
  test.for(['continuous', 'discrete'])(
    'is paid today beyond a %s barrier, unless it knocks in',
    async (monitoring) => {
      for (const spot of [85, 70]) {
        const model = new BarrierOptionSimulation({ spot, monitoring, nSteps: 3, rebate: 2.5 });
        expect(await model.run(100, { seed: 1 })).toMatchObject({ mean: 2.5, std: 0 });
        const [paying, plain] = await Promise.all(
          [2.5, 0].map((rebate) =>
            model.run(100, { seed: 1, params: { rebate, barrierType: 'down-and-in' } }),
          ),
        );
        expectSameBits(paying.results, plain.results);
      }
      expect(exactPrice(new BarrierOptionSimulation({ spot: 70, rebate: 2.5 }))).toBe(2.5);
    },
  );

  test.for([0, 1e-7])('is discounted from a touch within a step, at volatility %f', async (volatility) => {
    const terms = {
      volatility,
      rate: 0.1,
      maturity: 3,
      nSteps: 2,
      barrier: 120,
      barrierType: 'up-and-out',
      rebate: 6,
    };
    // The price grows at the rate, so the discount at the touch is the spot over the barrier.
    expectClose((await new BarrierOptionSimulation(terms).run(100, { seed: 1 })).mean, 5, 1e-6);
  });

  test('leaves the paths as they were', async () => {
    const model = new BarrierOptionSimulation({ nSteps: 4 });
    const [paying, plain] = await Promise.all(
      [1, 0].map((rebate) => model.run(1000, { seed: 1, params: { rebate } })),
    );
    expect(
      paying.results.every((value, i) => value >= plain.results[i] && value <= plain.results[i] + 1),
    ).toBe(true);
  });
});

describe('past fixings', () => {
  test('keep the geometric control sound', async () => {
    const { params, price } = prices.find(({ kind }) => kind === 'asian');
    const model = new AsianOptionSimulation(params);
    const [controlled, plain] = await Promise.all(
      [true, false].map((control) => model.run(1e5, { seed: 1, control })),
    );
    expectWithinErrors(controlled.mean, price, controlled.stdError);
    expect(controlled.stdError).toBeLessThan(plain.stdError / 10);
  });

  test.for([
    [{ fixings: 0, pastFixings: [100, 144] }, 22],
    [{ fixings: 0, pastFixings: [100, 144], average: 'geometric' }, 20],
    [{ fixings: 0, pastFixings: [100, 144], optionType: 'put', strike: 130 }, 8],
    [{ fixings: 1, pastFixings: [150, 150], optionType: 'put' }, 0],
  ])('make the payoff of %j certain', async ([params, payoff]) => {
    const model = new AsianOptionSimulation(params);
    const price = payoff * Math.exp(-0.05);
    expectClose(exactPrice(model), price, 1e-13);
    for (const control of [false, true]) {
      const { mean, std, metadata } = await model.run(1000, { seed: 1, control });
      expectClose(mean, price, 1e-13);
      expect(std).toBe(0);
      expect(String(metadata.warnings)).not.toContain('payoff');
    }
    const { delta, vega, rho } = await model.calculateGreeks(1000, { seed: 1 });
    for (const { value } of [delta, vega]) expectClose(value, 0, 0, 1e-10);
    expectClose(rho.value, -price / 100, 1e-6);
  });
});

test.for([
  [BarrierOptionSimulation, { rebate: -1 }, /rebate must be .* at least 0; got -1/],
  [AsianOptionSimulation, { pastFixings: 100 }, /pastFixings must be an array/],
  [AsianOptionSimulation, { pastFixings: [100, 0] }, /pastFixings\[1\] must be .* above 0/],
  [AsianOptionSimulation, { pastFixings: ['100'] }, /pastFixings\[0\] must be a finite number/],
  [AsianOptionSimulation, { fixings: 0 }, /fixings must be an integer from 1/],
  [LookbackOptionSimulation, { pastExtreme: 0 }, /pastExtreme must be .* above 0/],
  [LookbackOptionSimulation, { pastExtreme: '90' }, /pastExtreme must be a finite number/],
  [
    LookbackOptionSimulation,
    { pastExtreme: 110 },
    /at most the spot, 100; got 110.*floating-strike call.*lowest/,
  ],
  [LookbackOptionSimulation, { pastExtreme: 90, strikeType: 'fixed' }, /at least the spot.*highest/],
])('%o refuses %j', async ([Model, params, message]) => {
  await expect(new Model().run(10, { params })).rejects.toThrow(message);
});

test("a store from before these terms resumes, for a model that borrows a built-in's defaults", async () => {
  const { defaults } = new BarrierOptionSimulation();
  const { rebate, ...before } = defaults;
  const sample = (rng) => ({ fine: rng.normal(), coarse: 0 });
  const store = new MemoryStore();
  const run = (params, count) =>
    defineMultilevel({ params, sample }).run({ seed: 1, levels: [1], counts: [count], store });
  await run(before, 10);
  await expect(run({ ...defaults, rebate: rebate + 1 }, 20)).rejects.toThrow(
    /rebate was not set, and is now 1/,
  );
  expect((await run(defaults, 20)).levels[0].n).toBe(20);
});
