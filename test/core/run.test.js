import {
  MonteCarloFramework,
  MonteCarloSimulation,
  PortfolioSimulation,
  SimulationError,
  createRng,
  defaultEngine,
  defineSimulation,
} from 'ulam';
import { describe, expect, test } from 'vitest';
import { expectSameBits, expectWithinErrors } from '../support/numbers.js';

const dice = defineSimulation({
  name: 'Dice',
  params: { nDice: 5 },
  sample(rng, { nDice }) {
    let sum = 0;
    for (let i = 0; i < nDice; i++) sum += rng.integer(1, 7);
    return sum;
  },
});

const firstDraws = (seed, n) => Array.from({ length: n }, (_, i) => createRng(seed, i).random());

describe('a model', () => {
  test('as a function or a class gives each sample its own stream', async () => {
    class Uniform extends MonteCarloSimulation {
      singleSimulation(rng) {
        return rng.random();
      }
    }
    for (const model of [new Uniform(), defineSimulation({ sample: async (rng) => rng.random() })]) {
      expectSameBits((await model.run(2500, { seed: 3 })).results, firstDraws(3, 2500));
    }
  });

  test('may have several outputs, of which the first leads', async () => {
    const model = defineSimulation({
      sample(rng) {
        const u = rng.random();
        return { u, low: u < 0.25, pair: [1 - u, 2] };
      },
    });
    const result = await model.run(3000, { seed: 3 });
    const draws = firstDraws(3, 3000);
    expectSameBits(result.results, draws);
    expectSameBits(
      result.outputs.low.results,
      draws.map((u) => +(u < 0.25)),
    );
    expectSameBits(
      result.outputs.pair[0].results,
      draws.map((u) => 1 - u),
    );
    expect(result.columns.map(({ name }) => name)).toEqual(['u', 'low', 'pair[0]', 'pair[1]']);
    expect(String(result)).toMatch(/pair\[1\] +2 +0 +0/);
  });

  test('may derive parameters once, from a stream of its own', async () => {
    const offsets = [];
    const model = defineSimulation({
      params: { scale: 2 },
      prepare: ({ scale }, { rng }) => ({ offset: offsets[offsets.push(scale * rng.random()) - 1] }),
      sample: (rng, { offset }) => offset + rng.random(),
    });
    const { results, metadata } = await model.run(50, { seed: 3 });
    expect(offsets).toEqual([2 * createRng({ entropy: '3', spawnKey: [0, 1, 0] }).random()]);
    expectSameBits(
      results,
      firstDraws(3, 50).map((u) => offsets[0] + u),
    );
    expect(metadata.params).toEqual({ scale: 2 });
  });

  test('merges nested parameters, and keeps them from later changes', async () => {
    const model = defineSimulation({
      params: { cost: { fixed: 1, rates: [1] } },
      sample: (_, { cost }) => cost.fixed + cost.rates[1],
    });
    const rates = [10, 20];
    const running = model.run(2, { params: { cost: { rates } } });
    rates[1] = 0;
    expect((await running).mean).toBe(21);
  });

  test('that throws rejects with the first failing sample and the cause', async () => {
    const model = defineSimulation({
      sample(rng) {
        if (rng.random() < 0.001) throw new RangeError('too small');
        return 1;
      },
    });
    const error = await model.run(1e5, { seed: 3 }).catch((caught) => caught);
    expect(error).toBeInstanceOf(SimulationError);
    expect(error.sampleIndex).toBe(firstDraws(3, 1e4).findIndex((u) => u < 0.001));
    expect(error.cause).toEqual(new RangeError('too small'));
  });

  test.for([
    [() => undefined, /must return a number.*got undefined/],
    [() => ({}), /no numbers/],
    [(rng) => (rng.random() < 0.9 ? 1 : undefined), /got undefined/],
    [(rng) => (rng.random() < 0.9 ? { a: 1 } : { b: 1 }), /same outputs/],
    [(rng) => (rng.random() < 0.9 ? [1] : [1, 2]), /same outputs/],
  ])('that returns %s fails', async ([sample, message]) => {
    await expect(defineSimulation({ sample }).run(1000, { seed: 1 })).rejects.toThrow(message);
  });

  test('may name its outputs in any order', async () => {
    const model = defineSimulation({
      sample: (rng) => (rng.random() < 0.5 ? { a: 1, b: 2 } : { b: 2, a: 1 }),
    });
    const { outputs } = await model.run(1000, { seed: 1 });
    expect([outputs.a.mean, outputs.b.mean]).toEqual([1, 2]);
  });
});

describe('a result', () => {
  test('agrees with itself, with the engine and with the truth', async () => {
    const result = await dice.run(50_000, { seed: 1, percentiles: [2.5], confidence: 0.99 });
    expectWithinErrors(result.mean, 17.5, Math.sqrt(175 / 12 / 50_000));
    const percentiles = [2.5, 5, 25, 50, 75, 95];
    expect(result.stats).toEqual(
      defaultEngine.compute(result.results, { percentiles, confidence: 0.99 }).metrics,
    );
    expect(result).toMatchObject({
      nSimulations: 50_000,
      std: result.stats.std,
      stdError: result.stats.ciMean.se,
    });
    expect(result.metadata).toMatchObject({
      simulationName: 'Dice',
      seed: { entropy: '1', spawnKey: [0] },
      streamVersion: 1,
    });
    expect(String(result)).toMatch(/99% CI of the mean/);
    expect(JSON.parse(JSON.stringify(result)).percentiles).toEqual(result.percentiles);
  });

  test('without statistics has only the percentiles asked for', async () => {
    const { stats, percentiles } = await dice.run(100, { computeStats: false, percentiles: [10] });
    expect([stats, Object.keys(percentiles)]).toEqual([{}, ['10']]);
  });

  test('of one sample has no spread, rather than zero', async () => {
    expect(await dice.run(1)).toMatchObject({ std: NaN, stdError: NaN });
  });

  test('counts NaNs and names the first', async () => {
    const model = defineSimulation({ sample: (rng) => Math.sqrt(rng.random() - 0.01) });
    const bad = firstDraws(3, 5000).map((u) => u < 0.01);
    const [nanCount, firstNanIndex] = [bad.filter(Boolean).length, bad.indexOf(true)];
    const result = await model.run(5000, { seed: 3 });
    expect(result).toMatchObject({ mean: NaN, nanCount, firstNanIndex });
    expect(String(result)).toContain(
      `NaN in ${nanCount} samples of value; the first is sample ${firstNanIndex}`,
    );
    const omitted = await model.run(5000, { seed: 3, statsContext: { nanPolicy: 'omit' } });
    expect(omitted).toMatchObject({ mean: omitted.stats.mean, nanCount });
    expect(omitted.mean).toBeGreaterThan(0);
  });
});

describe('bad input is refused', () => {
  test.for([
    [0, {}, RangeError, 'n must be an integer of at least 1; got 0'],
    [1.5, {}, RangeError, 'n must be an integer of at least 1; got 1.5'],
    [NaN, {}, RangeError, 'got NaN'],
    ['10', {}, TypeError, 'got "10"'],
    [2e8, {}, RangeError, 'Pass keepResults: false'],
    [9, { params: { volatilty: 1 } }, TypeError, 'Did you mean "volatility"?'],
    [
      9,
      { params: { volatility: -0.1 } },
      RangeError,
      'volatility must be a finite number of at least 0; got -0.1',
    ],
    [9, { params: { years: '10' } }, TypeError, 'params.years must be a number; got "10"'],
    [9, { params: { years: Infinity } }, RangeError, 'years must be a finite number'],
    [9, { params: { useGbm: 0 } }, TypeError, 'params.useGbm must be a boolean'],
    [9, { params: null }, TypeError, 'params must be a plain object'],
    [9, { nWorker: 2 }, TypeError, 'Did you mean "nWorkers"?'],
    [9, { years: 2 }, TypeError, 'Write { params: { years: … } }'],
    [9, { nWorkers: 0 }, RangeError, 'nWorkers must be an integer from 1'],
    [9, { backend: 'threads' }, RangeError, 'Did you mean "thread"?'],
    [9, { backend: {} }, TypeError, 'a run method'],
    [9, { confidence: 95 }, RangeError, 'confidence must be'],
    [9, { statsContext: { eps: 0 } }, RangeError, 'eps must be a finite number above 0'],
    [9, { signal: new AbortController() }, TypeError, 'signal must be an AbortSignal'],
  ])('run(%s, %j)', async ([n, options, type, message]) => {
    const error = await new PortfolioSimulation().run(n, options).catch((caught) => caught);
    expect(error).toBeInstanceOf(type);
    expect(error.message).toContain(message);
  });

  test.for([
    [{ rates: [1, '2'] }, 'params.rates[1] must be a number'],
    [{ rates: [NaN] }, 'params.rates[0] must be a number; got NaN'],
    [{ tax: { rat: 1 } }, 'Did you mean "rate"?'],
    [{ assets: [{ wieght: 1 }] }, 'params.assets[0].weight must be a number; got undefined'],
  ])('nested parameters %j', async ([params, message]) => {
    const model = defineSimulation({
      params: { rates: [1], tax: { rate: 1 }, assets: [{ weight: 1 }] },
      sample: () => 1,
    });
    await expect(model.run(1, { params })).rejects.toThrow(message);
  });

  test('too many numbers to keep', async () => {
    await expect(defineSimulation({ sample: () => Array(10).fill(1) }).run(1e8)).rejects.toThrow(
      /at most 5e8 numbers/,
    );
  });
});

test('a framework compares the latest results', async () => {
  const framework = new MonteCarloFramework().registerSimulation(dice).registerSimulation(dice, 'One');
  const five = await framework.runSimulation('Dice', 1000, { seed: 1, percentiles: [1] });
  expect(() => framework.compareResults(['One'])).toThrow('"One" has not been run yet');
  const one = await framework.runSimulation('One', 1000, { seed: 1, params: { nDice: 1 } });
  expect(framework.compareResults(['Dice', 'One'])).toEqual({ Dice: five.mean, One: one.mean });
  expect(framework.compareResults(['Dice'], 'var')).toEqual({ Dice: five.std ** 2 });
  expect(framework.compareResults(['Dice'], 'se')).toEqual({ Dice: five.stdError });
  expect(framework.compareResults(['One'], 'p97.5')).toEqual({ One: 6 });
  expect(() => framework.compareResults(['Dice'], 'median')).toThrow(/metric must be one of/);
  await expect(framework.runSimulation('dice', 1)).rejects.toThrow('Did you mean "Dice"?');
});
