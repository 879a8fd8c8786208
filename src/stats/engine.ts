import { checkChoice, checkType, describe, isRecord } from '../support/check.js';
import { messageOf } from '../support/errors.js';
import { type Steps, finish } from '../support/steps.js';
import { type ResolvedStatsContext, type StatsContext, resolveContext } from './context.js';
import { Dataset, toFloat64Array } from './dataset.js';
import { describeDoubt } from './describe-doubt.js';
import { doubtAbout } from './doubts.js';
import { type MetricInput, NEEDS_VALUES, SkipMetric, need } from './metric-input.js';
import { DEFAULT_METRICS, type DefaultMetrics, type Metric, instant } from './metrics.js';

/**
 * A metric of your own, for a {@link StatsEngine}. `data` is its own copy of the numbers, after the NaN
 * policy. The metric is skipped if it returns nothing, or throws {@link SkipMetric}.
 */
export type MetricFunction<Value = unknown> = (data: Float64Array, context: ResolvedStatsContext) => Value;

type MetricFunctions<Metrics> = { [Name in keyof Metrics]: MetricFunction<Metrics[Name]> };

/** What {@link StatsEngine.compute} returns. */
export interface StatsReport<Metrics = DefaultMetrics> {
  /** The value of each metric that could be computed, by name. */
  metrics: Metrics;
  /** The metrics that are undefined for this data and context. */
  skipped: {
    /** The metric's name. */
    name: string;
    /** Why it was skipped, such as `'needs a target'`. */
    reason: string;
  }[];
  /** The metrics that threw. The others are still computed. */
  errors: {
    /** The metric's name. */
    name: string;
    /** The message of what it threw. */
    message: string;
  }[];
  /** Reasons why `ciMean` may not hold, as sentences. Absent if there are none. */
  warnings?: string[];
}

function adapt(name: string, compute: MetricFunction): Metric {
  checkType(`The metric ${describe(name)}`, compute, 'function');
  return instant(({ data, context }) => {
    need(data.values, NEEDS_VALUES);
    const value = compute(data.values.slice(), context);
    need(value !== undefined, 'returned nothing');
    return value;
  });
}

/**
 * A set of named metrics to compute from numbers. Pass one to `run` as `statsEngine`, or call its
 * `compute`. An engine never changes: `with` and `select` make new ones.
 *
 * @example
 * ```js
 * import { StatsEngine } from 'ulam';
 *
 * const engine = new StatsEngine({ range: (data) => data.sort().at(-1) - data[0] });
 * console.log(engine.compute([3, 1, 7]).metrics); // { range: 6 }
 * ```
 */
export class StatsEngine<Metrics = DefaultMetrics> {
  #metrics: Map<string, Metric>;

  /**
   * Makes an engine with only these metrics. To keep the built-in ones too, use `defaultEngine.with`.
   * Throws `TypeError` unless each is a function.
   */
  constructor(metrics: MetricFunctions<Metrics>) {
    if (!isRecord(metrics))
      throw new TypeError(`metrics must be an object of functions; got ${describe(metrics)}.`);
    const functions = Object.entries<MetricFunction>(metrics as Record<string, MetricFunction>);
    this.#metrics = new Map(functions.map(([name, compute]) => [name, adapt(name, compute)]));
  }

  /** @internal */
  static from<Metrics>(metrics: Iterable<[string, Metric]>): StatsEngine<Metrics> {
    const engine = new StatsEngine({} as MetricFunctions<Metrics>);
    engine.#metrics = new Map(metrics);
    return engine;
  }

  /** The names of the engine's metrics. */
  get names(): string[] {
    return [...this.#metrics.keys()];
  }

  /** Returns a new engine with this one's metrics and the given ones, which replace any of the same name. */
  with<Added extends Record<string, MetricFunction>>(
    metrics: Added,
  ): StatsEngine<Omit<Metrics, keyof Added> & { [Name in keyof Added]: ReturnType<Added[Name]> }> {
    return StatsEngine.from([
      ...this.#metrics,
      ...new StatsEngine<Record<string, unknown>>(metrics).#metrics,
    ]);
  }

  /** Returns a new engine with only the named metrics. Throws `RangeError` for an unknown name. */
  select<Name extends keyof Metrics & string>(...names: Name[]): StatsEngine<Pick<Metrics, Name>> {
    for (const name of names) checkChoice('A metric name', name, this.names);
    return StatsEngine.from([...this.#metrics].filter(([name]) => names.includes(name as Name)));
  }

  /**
   * Computes the metrics of any numbers. A metric that is undefined for them, or that throws, is listed in
   * `skipped` or `errors`. Throws `TypeError` or `RangeError` for data that is not numbers, or a bad
   * context.
   */
  compute(data: ArrayLike<number>, context: StatsContext = {}): StatsReport<Metrics> {
    const values = toFloat64Array(data);
    const resolved = resolveContext(context, values.length);
    const dataset = finish(Dataset.of(values, resolved.nanPolicy));
    const input = { data: dataset, context: resolved, column: 0 };
    const report = finish(this.evaluate(input));
    const doubt = this.#metrics.has('ciMean') && finish(doubtAbout(input));
    return doubt ? { ...report, warnings: [describeDoubt(doubt, 'the data', values.length)] } : report;
  }

  /** @internal */
  *evaluate(input: MetricInput): Steps<StatsReport<Metrics>> {
    const computed: [string, unknown][] = [];
    const skipped: StatsReport['skipped'] = [];
    const errors: StatsReport['errors'] = [];
    for (const [name, metric] of this.#metrics) {
      try {
        computed.push([name, yield* metric(input)]);
      } catch (error) {
        if (error instanceof SkipMetric) skipped.push({ name, reason: error.message });
        else errors.push({ name, message: messageOf(error) });
      }
    }
    return { metrics: Object.fromEntries(computed) as Metrics, skipped, errors };
  }
}

/**
 * The {@link StatsEngine} with the built-in metrics, which {@link DefaultMetrics} lists. A run uses it by
 * default.
 *
 * @example
 * ```js
 * import { defaultEngine } from 'ulam';
 *
 * const { metrics } = defaultEngine.compute([2.1, 3.4, 1.9, 2.8], { confidence: 0.9 });
 * console.log(metrics.mean, metrics.ciMean.low, metrics.ciMean.high);
 * ```
 */
export const defaultEngine: StatsEngine = /* @__PURE__ */ StatsEngine.from(Object.entries(DEFAULT_METRICS));
