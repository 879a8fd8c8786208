// The uncertainty of the level variances and of their regression, by resampling each level.
import type { Rng } from '../../random/rng.js';
import { defaultEngine } from '../../stats/engine.js';
import type { Resampled, VarianceBootstrap } from '../summary.js';
import { type Rung, varianceTrend } from './trends.js';

/** A larger level is resampled in this many groups, which keeps the time and memory flat. */
const MAX_GROUPS = 1024;

/** The sums of each group's deviations from the level's mean, and of their squares. */
interface Groups {
  counts: Float64Array;
  sums: Float64Array;
  squares: Float64Array;
}

function groupsOf({ n, mean }: Rung, differences: Iterable<Float64Array>): Groups {
  const size = Math.min(n, MAX_GROUPS);
  const [counts, sums, squares] = [0, 1, 2].map(() => new Float64Array(size));
  let group = 0;
  for (const values of differences) {
    for (const value of values) {
      counts[group]++;
      sums[group] += value - mean;
      squares[group] += (value - mean) * (value - mean);
      if (++group === size) group = 0;
    }
  }
  return { counts, sums, squares };
}

function resampledVariance({ counts, sums, squares }: Groups, rng: Rng): number {
  let [n, sum, square] = [0, 0, 0];
  for (let i = 0; i < counts.length; i++) {
    const group = rng.integer(0, counts.length);
    n += counts[group];
    sum += sums[group];
    square += squares[group];
  }
  return Math.max(0, square - (sum * sum) / n) / (n - 1);
}

function describeReplicates(value: number, replicates: number[]): Resampled {
  const { metrics } = defaultEngine.compute(replicates, { percentiles: [2.5, 97.5], nanPolicy: 'omit' });
  const { std = NaN, percentiles = {} } = metrics;
  return { value, stdError: std, low: percentiles[2.5] ?? NaN, high: percentiles[97.5] ?? NaN };
}

export function bootstrapVariances(
  rungs: Rung[],
  differencesOf: (level: number) => Iterable<Float64Array>,
  resamples: number,
  rng: Rng,
): VarianceBootstrap {
  const groups = rungs.map((rung, level) => groupsOf(rung, differencesOf(level)));
  const replicates = Array.from({ length: resamples }, () => {
    const drawn = rungs.map((rung, level) => ({ ...rung, variance: resampledVariance(groups[level], rng) }));
    return { rungs: drawn, trend: varianceTrend(drawn) };
  });
  const original = { rungs, trend: varianceTrend(rungs) };
  const spreadOf = (statistic: (replicate: typeof original) => number): Resampled =>
    describeReplicates(statistic(original), replicates.map(statistic));
  return {
    resamples,
    levels: rungs.map(({ step }, index) => ({
      index,
      step,
      variance: spreadOf((replicate) => replicate.rungs[index].variance),
      fittedVariance: spreadOf(({ trend }) => (index > 0 ? trend.at(step) : NaN)),
    })),
    beta: spreadOf(({ trend }) => trend.slope),
  };
}
