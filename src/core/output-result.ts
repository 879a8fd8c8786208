import { Distribution } from '../stats/distribution.js';
import type { StatsEngine, StatsReport } from '../stats/engine.js';
import {
  type DefaultMetrics,
  type MetricInput,
  SkipMetric,
  dependenceOf,
  estimatedMean,
  percentileTable,
  standardDeviation,
  standardError,
} from '../stats/metrics.js';
import type { Interval } from '../stats/percentile-interval.js';
import { type TracePoint, convergenceTrace } from '../stats/trace.js';
import type { Steps } from '../support/steps.js';

/** The statistics of one output, as plain data. */
export interface OutputSummary<Metrics = DefaultMetrics> {
  /** As the model named it: `value` for a bare number, `path[3]` for an element of an array. */
  name: string;
  mean: number;
  /** These two are NaN below two samples. */
  std: number;
  stdError: number;
  percentiles: Record<number, number>;
  /** True if the run streamed. Percentiles are then off by at most `rankError`, as a share of the samples. */
  approximate: boolean;
  rankError: number;
  nanCount: number;
  firstNanIndex: number | undefined;
  infiniteCount: number;
  stats: Metrics;
  skipped: StatsReport['skipped'];
  errors: StatsReport['errors'];
}

/** @internal */
export interface Described<Metrics> {
  input: MetricInput;
  results: Float64Array;
  summary: OutputSummary<Metrics>;
}

/** One output of a run. */
export class OutputResult<Metrics = DefaultMetrics> extends Distribution implements OutputSummary<Metrics> {
  declare readonly name: string;
  declare readonly mean: number;
  declare readonly std: number;
  declare readonly stdError: number;
  declare readonly percentiles: Record<number, number>;
  declare readonly approximate: boolean;
  declare readonly rankError: number;
  declare readonly nanCount: number;
  declare readonly firstNanIndex: number | undefined;
  declare readonly infiniteCount: number;
  declare readonly stats: Metrics;
  declare readonly skipped: StatsReport['skipped'];
  declare readonly errors: StatsReport['errors'];
  /** Every sample, in order. Empty with `keepResults: false`. */
  declare readonly results: Float64Array;
  readonly #summary: OutputSummary<Metrics>;
  readonly #input: MetricInput;

  /** @internal */
  constructor({ input, results, summary }: Described<Metrics>) {
    super(input.data);
    this.#input = input;
    Object.assign(this, summary, { results });
    this.#summary = summary;
  }

  /** @internal */
  override origin(): MetricInput {
    return this.#input;
  }

  /** The running mean and its interval, at up to `points` counts that are evenly spaced on a log scale. */
  convergenceTrace(points = 50): TracePoint[] {
    return convergenceTrace(this.#input, points);
  }

  override percentileInterval(percent: number, confidence?: number): Interval<'order-statistics'> {
    const dependence = dependenceOf(this.#input);
    if (dependence) throw new RangeError(`percentileInterval ${dependence}.`);
    return super.percentileInterval(percent, confidence);
  }

  /** Everything but the samples. */
  toJSON(): OutputSummary<Metrics> {
    return { ...this.#summary };
  }
}

function orNan(compute: (input: MetricInput) => number, input: MetricInput): number {
  try {
    return compute(input);
  } catch (error) {
    if (error instanceof SkipMetric) return NaN;
    throw error;
  }
}

/** @internal */
export function* summarise<Metrics>(
  name: string,
  input: MetricInput,
  engine: StatsEngine<Metrics> | undefined,
): Steps<OutputSummary<Metrics>> {
  const { data, context } = input;
  const { nanCount, firstNanIndex, positiveInfinities, negativeInfinities } = data.moments;
  const report = engine ? yield* engine.evaluate(input) : { metrics: {} as Metrics, skipped: [], errors: [] };
  return {
    name,
    mean: estimatedMean(input),
    std: orNan(standardDeviation, input),
    stdError: orNan(standardError, input),
    percentiles: yield* percentileTable(data, context.percentiles),
    approximate: !data.values,
    rankError: data.rankError,
    nanCount,
    firstNanIndex: nanCount > 0 ? firstNanIndex : undefined,
    infiniteCount: positiveInfinities + negativeInfinities,
    stats: report.metrics,
    skipped: report.skipped,
    errors: report.errors,
  };
}
