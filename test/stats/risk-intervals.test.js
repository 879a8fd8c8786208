// True values are SciPy's, for the standard normal: its percentile z, and φ(z) / (1 − confidence).
import {
  defineSimulation,
  expectedShortfallInterval,
  probabilityAboveInterval,
  valueAtRiskInterval,
} from 'ulam';
import { expect, test } from 'vitest';
import { MODES } from '../support/calibration.js';
import { expectClose } from '../support/numbers.js';

const [EDGE, SHORTFALL] = [1.6448536269514722, 2.0627128075074257];
const SEEDS = 250;
const model = defineSimulation({
  sample(rng) {
    const z = rng.normal();
    // A pair has the same square, which is the worst that antithetic sampling can do.
    return { z, square: z * z, loss: rng.exponential(1) };
  },
});

test.for(MODES)(
  'under %s sampling, intervals for risks, probabilities and percentiles cover',
  async (sampling) => {
    const counts = {};
    for (let seed = 0; seed < SEEDS; seed++) {
      const { z, square, loss } = (await model.run(2048, { seed, sampling })).outputs;
      const cases = {
        lowerEdge: [z.valueAtRiskInterval({ baseline: 3 }), 3 + EDGE],
        upperEdge: [z.valueAtRiskInterval({ tail: 'upper' }), EDGE],
        shortfall: [z.expectedShortfallInterval({ baseline: 3 }), 3 + SHORTFALL],
        lossShortfall: [loss.expectedShortfallInterval({ tail: 'upper' }), 1 - Math.log(0.05)],
        below: [z.probabilityBelowInterval(-EDGE), 0.05],
        above: [square.probabilityAboveInterval(EDGE * EDGE), 0.1],
        percentile: [square.percentileInterval(90), EDGE * EDGE],
      };
      for (const [name, [{ low, high }, truth]] of Object.entries(cases)) {
        expect(high - low).toBeLessThan(truth);
        counts[name] = (counts[name] ?? 0) + (low <= truth && truth <= high);
      }
    }
    const least = 0.95 * SEEDS - 3 * Math.sqrt(SEEDS * 0.95 * 0.05);
    expect(Object.entries(counts).filter(([, count]) => count < least)).toEqual([]);
  },
);

test('a tail that holds less than one sample has no upper bound, and says so', async () => {
  const result = await model.run(200, { seed: 1 });
  const options = { confidence: 0.999 };
  const { value, low, high, warnings } = result.expectedShortfallInterval(options);
  expect(value).toBe(result.expectedShortfall(options));
  expect(low).toBeLessThan(3.367090077063992);
  expect(high).toBe(Infinity);
  expect(warnings).toEqual([expect.stringMatching(/less than one of the 200 samples.*Run 90,000/)]);
  expect(result.valueAtRiskInterval(options).warnings).toHaveLength(1);
  expect(result.expectedShortfallInterval({ confidence: 0.8 }).warnings).toEqual([]);
});

test('a shortfall warns when few losses lie beyond a tie, or their tail is heavy', async () => {
  const losses = Array.from({ length: 10_000 }, (_, i) => (i < 5 ? 100 + i : 0));
  const tail = { tail: 'upper' };
  expect(expectedShortfallInterval(losses, tail).warnings).toEqual([expect.stringContaining('only 5 of')]);
  const pareto = Array.from({ length: 10_000 }, (_, i) => ((i + 0.5) / 10_000) ** -0.9);
  expect(expectedShortfallInterval(pareto, tail).warnings).toEqual([expect.stringContaining('heavy tail')]);
});

test('a probability has the exact interval, also beyond all the samples of a streamed run', async () => {
  const { value, high } = probabilityAboveInterval(Array(200).fill(1), 4);
  expect(value).toBe(0);
  expectClose(high, 0.018275340355148807, 1e-8);
  const [kept, streamed] = await Promise.all(
    [true, false].map((keepResults) => model.run(1e6, { seed: 1, keepResults })),
  );
  expect(streamed.probabilityAboveInterval(9)).toEqual(kept.probabilityAboveInterval(9));
  for (const ask of [
    (result) => result.probabilityAboveInterval(2),
    (result) => result.valueAtRiskInterval(),
  ]) {
    expect(ask(streamed).low).toBeLessThanOrEqual(ask(kept).low);
    expect(ask(streamed).high).toBeGreaterThanOrEqual(ask(kept).high);
  }
  expect(() => streamed.expectedShortfallInterval()).toThrow('needs the samples');
});

test('bad input is refused, and NaN gives NaN', () => {
  expect(() => valueAtRiskInterval([1, 2], {}, 95)).toThrow('confidence');
  expect(() => expectedShortfallInterval([1, 2], { level: 0.9 })).toThrow('level');
  for (const interval of [
    expectedShortfallInterval([1, NaN]),
    valueAtRiskInterval([1, NaN]),
    probabilityAboveInterval([1, NaN], 0),
  ])
    expect(interval).toMatchObject({ value: NaN, low: NaN, high: NaN });
});

test('a tail counts effective samples, and a cap is not called a thin tail', async () => {
  const model = defineSimulation({ sample: (rng) => Math.min(rng.normal(), 1) });
  const correlated = await model.run(10_000, { seed: 1, statsContext: { ess: 40 } });
  expect(correlated.valueAtRiskInterval().warnings).toEqual([
    expect.stringMatching(/only 2 of the 40 effective samples.* Run 200,000 samples/),
  ]);
  const capped = await model.run(10_000, { seed: 1 });
  expect(capped.expectedShortfallInterval({ tail: 'upper' }).warnings).toEqual([
    expect.stringContaining('No sample is worse than the value at risk'),
  ]);
});

test('a shortfall from a few Latin hypercubes covers, or warns', async () => {
  const model = defineSimulation({ sample: (rng) => rng.lognormal(0, 1.5) });
  // exp(σ² / 2) Φ(σ − z) / 0.05
  const truth = (Math.exp(1.125) * 0.442413) / 0.05;
  const seeds = 300;
  let silentMisses = 0;
  for (let seed = 0; seed < seeds; seed++) {
    const result = await model.run(1000, { seed, sampling: 'latin-hypercube', computeStats: false });
    const { low, high, warnings } = result.expectedShortfallInterval({ tail: 'upper' });
    silentMisses += warnings.length === 0 && !(low <= truth && truth <= high);
  }
  expect(silentMisses).toBeLessThan(0.05 * seeds + 2 * Math.sqrt(seeds * 0.05 * 0.95));
});
