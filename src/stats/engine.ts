import { checkChoice, checkType, describe, isRecord } from '../support/check.js';
import { messageOf } from '../support/errors.js';
import { type Steps, finish } from '../support/steps.js';
import { type ResolvedStatsContext, type StatsContext, resolveContext } from './context.js';
import { Dataset, toFloat64Array } from './dataset.js';
import { describeDoubt } from './describe-doubt.js';
import { doubtAbout } from './doubts.js';
import { type MetricInput, NEEDS_VALUES, SkipMetric, need } from './metric-input.js';
import { DEFAULT_METRICS, type DefaultMetrics, type Metric, instant } from './metrics.js';

/** A user's metric. `data` is its own copy, after the NaN policy. It may throw `SkipMetric`. */
export type MetricFunction<Value = unknown> = (data: Float64Array, context: ResolvedStatsContext) => Value;

type MetricFunctions<Metrics> = { [Name in keyof Metrics]: MetricFunction<Metrics[Name]> };

export interface StatsReport<Metrics = DefaultMetrics> {
  metrics: Metrics;
  /** Metrics that are undefined for this data and context. */
  skipped: { name: string; reason: string }[];
  /** Metrics that threw. The others are still computed. */
  errors: { name: string; message: string }[];
  /** Why `ciMean` may not hold, if there is a reason. */
  warnings?: string[];
}

function adapt(name: string, compute: MetricFunction): Metric {
  checkType(`The metric ${describe(name)}`, compute, 'function');
  return instant(({ data, context }) => {
    need(data.values, NEEDS_VALUES);
    return compute(data.values.slice(), context);
  });
}

/** A set of named metrics. Engines never change; `with` and `select` make new ones. */
export class StatsEngine<Metrics = DefaultMetrics> {
  #metrics: Map<string, Metric>;

  /** An engine with only these metrics. Use `defaultEngine.with` to keep the built-in ones too. */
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

  get names(): string[] {
    return [...this.#metrics.keys()];
  }

  /** This engine's metrics and the given ones, which replace any of the same name. */
  with<Added extends Record<string, MetricFunction>>(
    metrics: Added,
  ): StatsEngine<Omit<Metrics, keyof Added> & { [Name in keyof Added]: ReturnType<Added[Name]> }> {
    return StatsEngine.from([
      ...this.#metrics,
      ...new StatsEngine<Record<string, unknown>>(metrics).#metrics,
    ]);
  }

  select<Name extends keyof Metrics & string>(...names: Name[]): StatsEngine<Pick<Metrics, Name>> {
    for (const name of names) checkChoice('A metric name', name, this.names);
    return StatsEngine.from([...this.#metrics].filter(([name]) => names.includes(name as Name)));
  }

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

export const defaultEngine: StatsEngine = /* @__PURE__ */ StatsEngine.from(Object.entries(DEFAULT_METRICS));
