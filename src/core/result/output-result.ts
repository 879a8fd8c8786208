import type { Categories, Category } from '../../stats/categories.js';
import { Distribution } from '../../stats/distribution.js';
import type { StatsEngine, StatsReport } from '../../stats/engine.js';
import {
  type MetricInput,
  NEEDS_VALUES,
  SkipMetric,
  estimatedMean,
  standardDeviation,
  standardError,
} from '../../stats/metric-input.js';
import { type DefaultMetrics, percentileTable } from '../../stats/metrics.js';
import { type TracePoint, convergenceTrace } from '../../stats/trace.js';
import { checkNumber, checkType, describe } from '../../support/check.js';
import type { OutputSamples } from '../../support/columns.js';
import type { Steps } from '../../support/steps.js';
import { INSPECT, digitsFor, formatNumber, printable } from '../../support/text.js';
import { categoryRows } from './format-categories.js';

const MAX_SHOWN = 5;

/** The statistics of one output, as plain data. */
export interface OutputSummary<Metrics = DefaultMetrics> {
  /**
   * The output's name: `value` for a bare number, `path[3]` in an array, `cost.labour` in a nested record.
   */
  name: string;
  /** The estimate of the output's true mean. For a boolean, it is the probability of `true`. */
  mean: number;
  /** The standard deviation: how far single samples spread. NaN below two samples. */
  std: number;
  /** The standard error: how uncertain `mean` is. NaN below two samples. */
  stdError: number;
  /**
   * Percentiles by percent, so that `percentiles[50]` is the median. It has 5, 25, 50, 75, 95 and any that
   * were asked for.
   */
  percentiles: Record<number, number>;
  /** Whether percentiles are approximate, because the run had `keepResults: false`. */
  approximate: boolean;
  /**
   * The most by which a percentile's rank can be off, as a fraction of the samples. 0 if the samples were
   * kept.
   */
  rankError: number;
  /** How many samples were NaN. */
  nanCount: number;
  /**
   * The index of the first sample that was NaN, if any was. Pass it to `simulation.replay` to find the
   * cause.
   */
  firstNanIndex: number | undefined;
  /** How many samples were infinite. */
  infiniteCount: number;
  /** How many samples were null, if any. The statistics leave them out. */
  nullCount?: number;
  /** For text: each category's share, the most frequent first. The statistics of numbers are then NaN. */
  categories?: Category[];
  /** The metrics of the stats engine, such as the confidence interval `ciMean`. */
  stats: Metrics;
  /** The metrics that are missing from `stats` because they are undefined here, each with the reason. */
  skipped: StatsReport['skipped'];
  /** The metrics that threw, each with its message. */
  errors: StatsReport['errors'];
}

/** @internal */
export interface Described<Metrics> {
  input: MetricInput;
  /** Absent when the run streamed. */
  samples: OutputSamples | undefined;
  /** Absent if the output has numbers. */
  categories: Categories | undefined;
  summary: OutputSummary<Metrics>;
  doubt?: string;
}

/** The result of an output that is text. It has categories and their shares, but no mean or percentiles. */
export type TextResult = Pick<
  OutputResult,
  'name' | 'categories' | 'share' | 'nullCount' | 'at' | 'toArray' | 'toJSON'
>;

/**
 * The samples and statistics of one output of a run. If the output is text, the methods that need numbers
 * throw `TypeError`.
 */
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
  /** How many samples were null. The statistics leave them out. */
  declare readonly nullCount: number;
  /** Each text that occurred, with its share, the most frequent first. Empty for numbers. */
  declare readonly categories: Category[];
  declare readonly stats: Metrics;
  declare readonly skipped: StatsReport['skipped'];
  declare readonly errors: StatsReport['errors'];
  /** Every sample, in order, with NaN for null and text. Empty with `keepResults: false`. */
  declare readonly results: Float64Array;
  readonly #summary: OutputSummary<Metrics>;
  readonly #input: MetricInput;
  readonly #samples: OutputSamples | undefined;
  readonly #categories: Categories | undefined;
  readonly #doubt: string | undefined;

  /** @internal */
  constructor({ input, samples, categories, summary, doubt }: Described<Metrics>) {
    super(summary.categories ? () => refuseText(summary.name) : input.data);
    this.#input = input;
    this.#samples = samples;
    this.#categories = categories;
    this.#summary = summary;
    this.#doubt = doubt;
    Object.assign(this, summary, { results: samples?.values ?? new Float64Array(0) });
    // When these fields are empty, they are not enumerable, so logs and copies leave them out.
    if (!summary.nullCount) Object.defineProperty(this, 'nullCount', { value: 0 });
    if (!summary.categories) Object.defineProperty(this, 'categories', { value: [] });
  }

  /** Why this output's error bar may not hold, if there is a reason. The run's `metadata.warnings` say so too. */
  get doubt(): string | undefined {
    return this.#doubt;
  }

  /**
   * For a text output: returns the share of the samples that gave `label`, with its confidence interval.
   * The share is 0 if it never occurred. Throws `TypeError` if the output is a number.
   */
  share(label: string): Category {
    checkType('label', label, 'string');
    if (this.#categories) return this.#categories.of(label);
    throw new TypeError(`share needs an output that is text, but ${describe(this.name)} is a number.`);
  }

  /**
   * Returns the value of sample `index`, counted from 0: a number, text or null. A boolean is 0 or 1.
   * Throws `RangeError` if there is no such sample, or the run did not keep its samples.
   */
  at(index: number): number | string | null {
    const { values, tags, labels } = this.#kept('at');
    checkNumber('index', index, { integer: true, min: 0, max: values.length - 1 });
    return tags?.[index] ? labels[tags[index] - 1] : values[index];
  }

  /**
   * Returns the value of every sample in order, as `at` does. Throws `RangeError` if the run did not keep
   * its samples.
   */
  toArray(): (number | string | null)[] {
    return Array.from(this.#kept('toArray').values, (_, index) => this.at(index));
  }

  #kept(method: string): OutputSamples {
    if (!this.#samples) throw new RangeError(`${method} ${NEEDS_VALUES}.`);
    return this.#samples;
  }

  /** @internal */
  override origin(): MetricInput {
    return this.#summary.categories ? refuseText(this.name) : this.#input;
  }

  /**
   * Returns the running mean and its confidence interval, at up to `points` sample counts that are evenly
   * spaced on a log scale. `points` is from 2 to 10,000; default 50. Throws `RangeError` if the run did not
   * keep its samples.
   */
  convergenceTrace(points = 50): TracePoint[] {
    return convergenceTrace(this.origin(), points);
  }

  /** Returns the statistics without the samples, as plain data. */
  toJSON(): OutputSummary<Metrics> {
    return { ...this.#summary };
  }

  /** One line: the mean and its standard error, or the most frequent texts, and any doubt about them. */
  override toString(): string {
    const { mean, stdError, categories, nullCount } = this;
    const facts = isText(this)
      ? categoryRows(categories).map(([label, , share]) => `${label} (${share})`)
      : [
          `mean ${formatNumber(mean, digitsFor(mean, stdError))} (standard error ${formatNumber(stdError, 3)})`,
        ];
    if (facts.length > MAX_SHOWN) facts.splice(MAX_SHOWN, Infinity, '…');
    if (nullCount) facts.push(`${formatNumber(nullCount)} null`);
    return printable(facts.join('; ') + (this.#doubt ? `. Warning: ${this.#doubt}` : ''));
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }
}

/** @internal For a result or its JSON. */
export function isText({ categories }: Pick<OutputSummary, 'categories'>): boolean {
  return categories !== undefined && categories.length > 0;
}

/** @internal */
export function refuseText(name: string): never {
  throw new TypeError(
    `The output ${describe(name)} is text, so it has no mean or percentiles. Read its categories.`,
  );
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
