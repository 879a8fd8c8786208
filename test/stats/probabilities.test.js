// Outputs of 0 and 1. Exact intervals are those of SciPy's binomtest.
import { MultiAssetPortfolioSimulation, defaultEngine, defineSimulation } from 'ulam';
import { expect, test } from 'vitest';
import limitState from '../ordinary/models/limit-state.mjs';
import { MODES } from '../support/calibration.js';
import { expectClose } from '../support/numbers.js';

const coin = defineSimulation({ params: { p: 0.5 }, sample: (rng, { p }) => rng.bernoulli(p) });
const withEvents = (events, n) => Array.from({ length: n }, (_, i) => Number(i < events));

test.for([
  [0, 1000, 0, 0.003682083896639526],
  [2, 1000, 0.00024230111688164864, 0.007205838911937376],
  [3, 200, 0.003104107621555085, 0.043208281917709784],
  [1000, 1000, 0.9963179161033608, 1],
])('%d events in %d get the exact interval', ([events, n, low, high]) => {
  const { ciMean, ciMeanChebyshev, ciMeanBootstrap } = defaultEngine.compute(withEvents(events, n), {
    bootstrap: { resamples: 200 },
  }).metrics;
  expect(ciMean.method).toBe('clopper-pearson');
  expectClose(ciMean.low, low, 1e-8);
  expectClose(ciMean.high, high, 1e-8);
  for (const other of [ciMeanChebyshev, ciMeanBootstrap])
    expect([0, other.low, ciMean.low, ciMean.high, other.high, 1]).toSatisfy((ends) =>
      ends.every((end, i) => i === 0 || end >= ends[i - 1]),
    );
});

test('many events, other values from 0 to 1, and a method asked for by name keep the usual interval', () => {
  const usual = (data, context) => {
    const { metrics, warnings } = defaultEngine.compute(data, context);
    const { mean, ciMean } = metrics;
    expect([ciMean.low, ciMean.high]).toEqual([
      mean - ciMean.crit * ciMean.se,
      mean + ciMean.crit * ciMean.se,
    ]);
    return warnings;
  };
  expect(usual(withEvents(30, 1000))).toBeUndefined();
  usual([...withEvents(2, 1000), 0.999]);
  expect(usual(withEvents(2, 1000), { ciMethod: 'z' })).toEqual([
    expect.stringContaining("ciMethod: 'auto'"),
  ]);
});

test.for(MODES)('no event under %s sampling gets the exact interval, kept or streamed', async (sampling) => {
  for (const keepResults of [true, false]) {
    const { stats } = await coin.run(1000, { seed: 1, sampling, keepResults, params: { p: 1e-9 } });
    // A pair may count as one trial.
    const high = sampling === 'antithetic' ? 0.007350610051907785 : 0.003682083896639526;
    expect(stats.ciMean.low).toBe(0);
    expectClose(stats.ciMean.high, high, 1e-8);
  }
});

test('a long streamed run has the interval of a kept one', async () => {
  const options = { seed: 1, params: { p: 5e-6 } };
  const [kept, streamed] = [
    await coin.run(2e6, options),
    await coin.run(2e6, { ...options, keepResults: false }),
  ];
  expect(kept.stats.ciMean.method).toBe('clopper-pearson');
  expect(streamed.stats.ciMean).toEqual(kept.stats.ciMean);
});

test('pairs that happen to cancel leave room for a pair that does not', async () => {
  const { stdError, stats } = await coin.run(1000, {
    seed: 1,
    sampling: 'antithetic',
    params: { p: 0.5001 },
  });
  expect(stdError).toBe(0);
  expect(stats.ciMean.high).toBeGreaterThan(0.5001);
});

test.for([
  ['bernoulli(0.001)', coin, { p: 0.001 }, 1000, 0.001],
  ['bernoulli(0.005)', coin, { p: 0.005 }, 1000, 0.005],
  ["a beam's failure", limitState, {}, 10_000, 8.7e-5],
])('the interval of %s covers, and stays within 0 and 1', async ([, model, params, n, p]) => {
  const seeds = 200;
  let covered = 0;
  for (let seed = 0; seed < seeds; seed++) {
    const { low, high } = (await model.run(n, { seed, params })).stats.ciMean;
    expect(low).toBeGreaterThanOrEqual(0);
    covered += low <= p && p <= high;
  }
  expect(covered).toBeGreaterThan(0.95 * seeds - 2 * Math.sqrt(seeds * 0.95 * 0.05));
});

test("the trace of a rare event ends at the run's interval, and never leaves 0 to 1", async () => {
  const result = await coin.run(5000, { seed: 1, params: { p: 0.002 } });
  const trace = result.convergenceTrace(20);
  expect(trace.filter(({ low, high }) => !(low >= 0 && low < high && high <= 1))).toEqual([]);
  expect(trace.at(-1)).toMatchObject({ low: result.stats.ciMean.low, high: result.stats.ciMean.high });
});

test('it prints as a probability, without skew or percentiles', async () => {
  const text = String(await coin.run(1000, { seed: 1, params: { p: 0.005 } }));
  expect(text).toMatch(/Probability +0\.00\d\n/);
  expect(text).toContain('(Clopper-Pearson)');
  expect(text).not.toMatch(/Skew|Percentile|kurtosis/);
  const both = await defineSimulation({
    sample: (rng) => ({ cost: rng.normal(), late: rng.random() < 0.2, path: [1, rng.random()] }),
  }).run(1000, { seed: 1 });
  expect(String(both)).toMatch(/Output +Probability +Std error +95% CI\n +late .*\n\n/);
  expect(both.metadata.warnings).toBeUndefined();
});

test('ruin that cannot happen has no interval, and ruin that did not happen has one', async () => {
  const ruinWith = async (annualContribution) => {
    const plan = new MultiAssetPortfolioSimulation({ annualContribution, stepsPerYear: 1 });
    const { outputs, metadata } = await plan.run(1000, { seed: 1 });
    expect(metadata.warnings).toBeUndefined();
    return outputs.ruined.stats.ciMean.high;
  };
  expect(await ruinWith(0)).toBe(0);
  expectClose(await ruinWith(-1), 0.003682083896639526, 1e-8);
});
