import type { Dataset } from '../stats/dataset.js';
import { Distribution } from '../stats/distribution.js';
import type { StatsEngine, StatsReport } from '../stats/engine.js';
import {
  type DefaultMetrics,
  type MetricInput,
  SkipMetric,
  percentileTable,
  standardDeviation,
  standardError,
} from '../stats/metrics.js';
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
  data: Dataset;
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

  /** @internal */
  constructor({ data, results, summary }: Described<Metrics>) {
    super(data);
    Object.assign(this, summary, { results });
    this.#summary = summary;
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
    mean: data.mean,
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
