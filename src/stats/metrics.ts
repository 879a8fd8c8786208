// The built-in metrics. docs/statistics.md gives their formulas.
import { keyOf, seedFor } from '../random/seed.js';
import type { Steps } from '../support/steps.js';
import { bootstrapInterval } from './bootstrap.js';
import type { ResolvedStatsContext } from './context.js';
import { autoCrit } from './critical-values.js';
import type { Dataset } from './dataset.js';
import { type Interval, intervalRanks, percentileIntervals } from './percentile-interval.js';

/** A metric that was skipped is absent. Those typed as present are skipped only below two samples. */
export interface DefaultMetrics {
  mean: number;
  std: number;
  percentiles: Record<number, number>;
  skew?: number;
  kurtosis?: number;
  ciMean: Interval<'z' | 't'> & { se: number; crit: number };
  ciMeanChebyshev: Interval<'chebyshev'>;
  ciMeanBootstrap?: Interval<'bootstrap-percentile' | 'bootstrap-bca'>;
  ciPercentiles?: Record<number, Interval<'order-statistics'>>;
  chebyshevRequiredN?: number;
  biasToTarget?: number;
  mseToTarget?: number;
  markovErrorProb?: number;
}

/** Thrown by a metric that is undefined for the data; the engine lists it under `skipped`. */
export class SkipMetric extends Error {
  override readonly name = 'SkipMetric';
}

export interface MetricInput {
  data: Dataset;
  context: ResolvedStatsContext;
  /** Which of a run's output columns this is; each has its own bootstrap stream. */
  column: number;
}

export type Metric<Value = unknown> = (input: MetricInput) => Steps<Value>;

export const NEEDS_VALUES = 'needs the samples, which keepResults: false does not keep';

export function need(condition: unknown, reason: string): asserts condition {
  if (!condition) throw new SkipMetric(reason);
}

function needSize(data: Dataset, least: number): void {
  need(data.size >= least, `needs at least ${least} ${least === 1 ? 'value' : 'values'}`);
}

function effectiveSize({ data, context }: MetricInput): number {
  return Math.min(context.ess ?? Infinity, data.size);
}

function needIndependence(input: MetricInput): void {
  need(effectiveSize(input) === input.data.size, 'assumes independent samples, but ess is below n');
}

export function standardDeviation(input: MetricInput): number {
  needSize(input.data, Math.max(2, input.context.ddof + 1));
  return input.data.std(input.context.ddof);
}

export function standardError(input: MetricInput): number {
  const std = standardDeviation(input);
  need(effectiveSize(input) >= 2, 'needs an ess of at least 2');
  return std / Math.sqrt(effectiveSize(input));
}

/** The third or fourth central moment over the matching power of the second. */
function standardisedMoment(data: Dataset, order: 3 | 4): number {
  needSize(data, order);
  if (!data.isFinite) return NaN;
  const { count, min, max, m2, m3, m4 } = data.moments;
  need(min < max, 'is undefined for constant data');
  return order === 3 ? (m3 / m2) * Math.sqrt(count / m2) : (m4 / m2) * (count / m2);
}

function bias({ data, context: { target } }: MetricInput): number {
  need(target !== undefined, 'needs a target');
  needSize(data, 1);
  return data.mean - target;
}

function meanSquaredError(input: MetricInput): number {
  const [offset, spread] = [bias(input), input.data.std(0)];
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
  mean: instant(({ data }) => {
    needSize(data, 1);
    return data.mean;
  }),
  std: instant(standardDeviation),
  *percentiles({ data, context: { percentiles, confidence } }) {
    needSize(data, 1);
    // The intervals' ranks are found in the same pass, and remembered.
    yield* data.valuesAt([
      ...data.percentileRanks(percentiles),
      ...intervalRanks(data, percentiles, confidence),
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
  ciMean: instant((input) => {
    const { confidence, ciMethod } = input.context;
    const [mean, se] = [input.data.mean, standardError(input)];
    const { crit, method } = autoCrit(confidence, effectiveSize(input), ciMethod);
    return { confidence, method, low: mean - crit * se, high: mean + crit * se, se, crit };
  }),
  ciMeanChebyshev: instant((input) => {
    const { confidence } = input.context;
    const [mean, halfWidth] = [input.data.mean, standardError(input) / Math.sqrt(1 - confidence)];
    return { confidence, method: 'chebyshev' as const, low: mean - halfWidth, high: mean + halfWidth };
  }),
  *ciMeanBootstrap(input) {
    const { data, context, column } = input;
    const { bootstrap, confidence } = context;
    need(bootstrap, 'needs the bootstrap option');
    need(data.values, NEEDS_VALUES);
    needSize(data, bootstrap.method === 'bca' ? 3 : 2);
    needIndependence(input);
    const key = keyOf(seedFor(context.seed, 'bootstrap', column));
    const [low, high] = yield* bootstrapInterval(data, data.values, bootstrap, confidence, key);
    return { confidence, method: `bootstrap-${bootstrap.method}`, low, high };
  },
  *ciPercentiles(input) {
    const { percentiles, confidence } = input.context;
    needSize(input.data, 2);
    needIndependence(input);
    return byPercent(percentiles, yield* percentileIntervals(input.data, percentiles, confidence));
  },
  chebyshevRequiredN: instant((input) => {
    const eps = tolerance(input);
    const ratio = standardDeviation(input) / eps;
    return Math.max(1, Math.ceil((ratio * ratio) / (1 - input.context.confidence)));
  }),
  biasToTarget: instant(bias),
  mseToTarget: instant(meanSquaredError),
  markovErrorProb: instant((input) =>
    Math.min(1, meanSquaredError(input) / tolerance(input) / tolerance(input)),
  ),
};
