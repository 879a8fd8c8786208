// The built-in metrics. docs/reference/metrics.md gives their formulas.
import { keyOf, seedFor } from '../random/seed.js';
import { type Steps, inChunks } from '../support/steps.js';
import { bootstrapInterval } from './bootstrap.js';
import { Dataset } from './dataset.js';
import { UNIT_SIZE } from './estimator.js';
import { type MeanInterval, allowingForEvents, meanInterval } from './mean-interval.js';
import {
  type MetricInput,
  NEEDS_VALUES,
  type Reduction,
  effectiveSize,
  estimatedMean,
  need,
  needSize,
  standardDeviation,
  standardError,
} from './metric-input.js';
import { type Interval, intervalRanks, percentileIntervals } from './percentile-interval.js';

/**
 * The built-in metrics, as in `result.stats`. A metric that is undefined for the data is absent, and listed
 * in `skipped`. Those that are not optional are skipped only below two samples.
 */
export interface DefaultMetrics {
  /** The estimate of the mean. */
  mean: number;
  /** The standard deviation of the samples. */
  std: number;
  /** Percentiles by percent, so that `percentiles[50]` is the median. */
  percentiles: Record<number, number>;
  /** The sample skewness, corrected for bias. It needs 3 samples that are not all equal. */
  skew?: number;
  /**
   * The excess kurtosis, corrected for bias: 0 for normal data. It needs 4 samples that are not all equal.
   */
  kurtosis?: number;
  /** The confidence interval of the mean. */
  ciMean: MeanInterval;
  /** A wider interval for the mean, from Chebyshev's inequality, which assumes nothing about the shape. */
  ciMeanChebyshev: Interval<'chebyshev'>;
  /** A bootstrap interval for the mean. It needs the option `bootstrap`. */
  ciMeanBootstrap?: Interval<'bootstrap-percentile' | 'bootstrap-bca'>;
  /**
   * A confidence interval for each percentile, by percent. An end is infinite if there are too few samples
   * to bound it.
   */
  ciPercentiles?: Record<number, Interval<'order-statistics'>>;
  /** How many samples would bring the half-width of `ciMeanChebyshev` down to `eps`. It needs `eps`. */
  chebyshevRequiredN?: number;
  /** The mean minus `target`. It needs `target`. */
  biasToTarget?: number;
  /** The mean squared difference between a sample and `target`. It needs `target`. */
  mseToTarget?: number;
  /** Markov's upper bound on the chance that one sample misses `target` by `eps` or more. It needs both. */
  markovErrorProb?: number;
}

export type Metric<Value = unknown> = (input: MetricInput) => Steps<Value>;

function needIndependence(input: MetricInput): void {
  need(effectiveSize(input) === input.data.size, 'assumes independent samples, but ess is below n');
}

/** With fewer, resampling gives intervals that are too narrow. */
const MIN_RESAMPLED_UNITS = 100;

/** What the bootstrap resamples under variance reduction: each unit's mean, less its control's share. */
function* unitsOf(values: Float64Array, { design, estimate, controls }: Reduction): Steps<Dataset> {
  const { sampling, controlMean = 0 } = design;
  need(sampling !== 'sobol', 'needs more independent replicates than Sobol sampling has; use ciMean');
  const size = UNIT_SIZE[sampling];
  need(
    values.length >= MIN_RESAMPLED_UNITS * size,
    `needs at least ${MIN_RESAMPLED_UNITS * size} samples here`,
  );
  const units = new Float64Array(Math.floor(values.length / size));
  yield* inChunks(units.length * size, (start, end) => {
    for (let i = start; i < end; i++) {
      const correction = controls ? estimate.coefficient * (controls[i] - controlMean) : 0;
      units[Math.floor(i / size)] += (values[i] - correction) / size;
    }
  });
  return yield* Dataset.of(units, 'propagate');
}

/** The third or fourth central moment over the matching power of the second. */
function standardisedMoment(data: Dataset, order: 3 | 4): number {
  needSize(data, order);
  if (!data.isFinite) return NaN;
  const { count, min, max, m2, m3, m4 } = data.moments;
  need(min < max, 'is undefined for constant data');
  return order === 3 ? (m3 / m2) * Math.sqrt(count / m2) : (m4 / m2) * (count / m2);
}

function targetOf({ data, context: { target } }: MetricInput): number {
  need(target !== undefined, 'needs a target');
  needSize(data, 1);
  return target;
}

function meanSquaredError(input: MetricInput): number {
  const [offset, spread] = [input.data.mean - targetOf(input), input.data.std(0)];
  return offset * offset + spread * spread;
}

function tolerance({ context: { eps } }: MetricInput): number {
  need(eps !== undefined, 'needs eps');
  return eps;
}

function byPercent<T>(percents: readonly number[], values: T[]): Record<number, T> {
  return Object.fromEntries(percents.map((percent, i) => [percent, values[i]]));
}

export function* percentileTable(data: Dataset, percents: readonly number[]): Steps<Record<number, number>> {
  return byPercent(percents, yield* data.percentiles(percents));
}

/** A metric that needs no pass over the values. */
export function instant<Value>(compute: (input: MetricInput) => Value): Metric<Value> {
  return function* (input) {
    yield;
    return compute(input);
  };
}

export const DEFAULT_METRICS: { [Name in keyof DefaultMetrics]-?: Metric<DefaultMetrics[Name]> } = {
  mean: instant((input) => {
    needSize(input.data, 1);
    return estimatedMean(input);
  }),
  std: instant(standardDeviation),
  *percentiles(input) {
    const { data } = input;
    const { percentiles, confidence } = input.context;
    needSize(data, 1);
    // The intervals' ranks are found in the same pass, and remembered.
    yield* data.valuesAt([
      ...data.percentileRanks(percentiles),
      ...intervalRanks(input, percentiles, confidence),
    ]);
    return yield* percentileTable(data, percentiles);
  },
  skew: instant(({ data }) => {
    const n = data.size;
    return (standardisedMoment(data, 3) * Math.sqrt(n * (n - 1))) / (n - 2);
  }),
  kurtosis: instant(({ data }) => {
    const n = data.size;
    return (((n + 1) * (standardisedMoment(data, 4) - 3) + 6) * (n - 1)) / ((n - 2) * (n - 3));
  }),
  ciMean: instant(meanInterval),
  ciMeanChebyshev: instant((input) => {
    const { confidence } = input.context;
    const [mean, halfWidth] = [estimatedMean(input), standardError(input) / Math.sqrt(1 - confidence)];
    return {
      confidence,
      method: 'chebyshev' as const,
      ...allowingForEvents(input, mean - halfWidth, mean + halfWidth),
    };
  }),
  *ciMeanBootstrap(input) {
    const { data, context, column, reduction } = input;
    const { bootstrap, confidence } = context;
    need(bootstrap, 'needs the bootstrap option');
    need(data.values, NEEDS_VALUES);
    needSize(data, bootstrap.method === 'bca' ? 3 : 2);
    needIndependence(input);
    need(!reduction || !input.nulls, 'needs a number in every sample under a sampling mode; use ciMean');
    const key = keyOf(seedFor(context.seed, 'bootstrap', column));
    const units = reduction ? yield* unitsOf(data.values, reduction) : data;
    const [low, high] = yield* bootstrapInterval(
      units,
      units.values as Float64Array,
      bootstrap,
      confidence,
      key,
    );
    return { confidence, method: `bootstrap-${bootstrap.method}`, ...allowingForEvents(input, low, high) };
  },
  *ciPercentiles(input) {
    const { percentiles, confidence } = input.context;
    needSize(input.data, 2);
    needIndependence(input);
    return byPercent(percentiles, yield* percentileIntervals(input, percentiles, confidence));
  },
  chebyshevRequiredN: instant((input) => {
    const eps = tolerance(input);
    const spread = input.reduction
      ? standardError(input) * Math.sqrt(input.data.size)
      : standardDeviation(input);
    const ratio = spread / eps;
    const samplesPerValue = input.nulls ? 1 + input.nulls.count / input.data.size : 1;
    return Math.max(1, Math.ceil((ratio * ratio * samplesPerValue) / (1 - input.context.confidence)));
  }),
  biasToTarget: instant((input) => estimatedMean(input) - targetOf(input)),
  mseToTarget: instant(meanSquaredError),
  markovErrorProb: instant((input) =>
    Math.min(1, meanSquaredError(input) / tolerance(input) / tolerance(input)),
  ),
};
