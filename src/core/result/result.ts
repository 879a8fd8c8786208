import type { SamplingMode } from '../../random/scramble.js';
import type { SeedRecord } from '../../random/seed.js';
import type { DefaultMetrics } from '../../stats/metrics.js';
import { isList, isRecord } from '../../support/check.js';
import { nest } from '../../support/layout.js';
import type { Correlation } from '../model/inputs.js';
import { type Source, subsetOf } from './where.js';
import { formatResult } from './format.js';
import { type Described, OutputResult, type OutputSummary, type TextResult } from './output-result.js';
import { type SummaryOptions, restate } from './restate.js';
import type { Profile, ProfileSummary } from '../profile/profile.js';
import type { Control } from '../plan/reduction.js';

/** `result.metadata`: what was run, where, and with which warnings. */
export interface RunMetadata<Params = object> {
  /** The model's name. */
  simulationName: string;
  /** When the run started, in ISO 8601. */
  timestamp: string;
  /** The parameters of the run, with the defaults filled in. */
  params: Params;
  /** For a model with inputs: the distribution of each, or the number that it was fixed at, as text. */
  inputs?: Record<string, string>;
  /** The rank correlations between the inputs, if there are any. */
  correlations?: Correlation[];
  /** For a result of `where`: the condition, and how many samples met it. */
  condition?: {
    /** The source text of the condition. */
    text: string;
    /** How many samples were tested. */
    of: number;
    /** The fraction of them that met the condition. */
    share: number;
    /** The lower end of the confidence interval of `share`. */
    low: number;
    /** The upper end of that interval. */
    high: number;
  };
  /** The seed of the run. Pass it as the option `seed` to repeat the run. */
  seed: SeedRecord;
  /** The version of the random number stream. One seed gives the same draws within a version. */
  streamVersion: number;
  /** The sampling mode of the run. */
  sampling: SamplingMode;
  /** The control variate, if one was used. */
  control?: Control;
  /** The name of the backend that computed the samples, such as `'sequential'` or `'thread'`. */
  backend: string;
  /** How many threads, processes or GPUs were used. */
  nWorkers: number;
  /** The form in which the model ran: WebAssembly, plain JavaScript, WebGPU's WGSL or CUDA. */
  kernel: 'wasm' | 'js' | 'wgsl' | 'cuda';
  /** The instruction set, if any samples were computed by a native kernel. `kernel` is then still `'wasm'`. */
  native?: 'avx512' | 'avx2' | 'neon';
  /** Why this kernel and backend were used. */
  reason: string;
  /** The outputs that were 0 or 1 in every sample, if any. Their means are probabilities. */
  probabilities?: string[];
  /** Reasons to doubt the result, as sentences. Absent if there are none. */
  warnings?: string[];
}

/** A record with a field `length` would pass for an `ArrayLike`, but its keys are all strings. */
type IsList<Value> = keyof Value extends string ? false : Value extends ArrayLike<unknown> ? true : false;

/** The shape of `Value`, with `Numeric` for each number or boolean and `Text` for each string. */
type Shaped<Value, Numeric, Text> = [Value] extends [null | undefined]
  ? Numeric
  : Value extends string
    ? Text
    : Value extends object
      ? IsList<Value> extends true
        ? Shaped<Value[number & keyof Value], Numeric, Text>[]
        : { [Name in keyof Value]: Shaped<Value[Name], Numeric, Text> }
      : Value extends null | undefined
        ? never
        : Numeric;

type ByOutput<Output, Numeric, Text> = [Output] extends [number | boolean | string | null]
  ? { value: Shaped<Output, Numeric, Text> }
  : IsList<NonNullable<Output>> extends true
    ? { value: Shaped<Output, Numeric, Text> }
    : Exclude<{ [Name in keyof Output]: Shaped<Output[Name], Numeric, Text> }, null>;

/**
 * `result.outputs`: an {@link OutputResult} for each value in a sample, arranged like the sample itself. A
 * sample that is not a record is the output `value`.
 */
export type Outputs<Output, Metrics = DefaultMetrics> = ByOutput<Output, OutputResult<Metrics>, TextResult>;

/** What describes a run as a whole. */
export interface RunFacts<Params = object> {
  /** How many samples were computed. */
  nSimulations: number;
  /** How long the samples took, in seconds, without the statistics. */
  executionTime: number;
  /** What was run, where, and with which warnings. */
  metadata: RunMetadata<Params>;
  /** With the option `tolerance`: whether it was met within `n` samples. */
  converged?: boolean;
  /** With the option `tolerance`: a sentence that says why the run stopped. */
  stopReason?: string;
}

/** What `result.toJSON()` returns: everything but the samples, as plain data. */
export interface ResultSummary<Params = object, Metrics = DefaultMetrics>
  extends OutputSummary<Metrics>, RunFacts<Params> {
  /**
   * The statistics of each output, arranged like a sample. The type that `toJSON` returns also covers
   * nested records.
   */
  outputs: Record<string, OutputSummary<Metrics> | OutputSummary<Metrics>[]>;
  /** The statistics of each uncertain input, if the model has any. */
  inputs?: Record<string, OutputSummary<Metrics>>;
  /** Where the time went, if the run had the option `profile`. */
  profile?: ProfileSummary;
}

type Summaries<Output, Metrics> = ByOutput<Output, OutputSummary<Metrics>, OutputSummary<Metrics>>;

/** JSON would turn a typed array into a record, and refuse a bigint. */
export function forJson(value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (isList(value)) return Array.from(value, forJson);
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, forJson(item)]));
}

/**
 * What `run` returns: the samples and statistics of every output. Its own `mean`, `percentiles` and so on
 * are those of the first output.
 *
 * @example
 * ```js
 * import { defineSimulation } from 'ulam';
 *
 * const job = defineSimulation({
 *   sample(rng) {
 *     const days = rng.normal(30, 5);
 *     return { cost: 400 * days, finish: days > 35 ? 'late' : 'on time' };
 *   },
 * });
 *
 * const result = await job.run(100_000, { seed: 1 });
 * console.log(result.mean, result.stats.ciMean, result.probabilityAbove(15_000));
 * console.log(result.outputs.finish.share('late'));
 * console.log(result.where(({ finish }) => finish === 'late').mean);
 * ```
 */
export class SimulationResult<
  Params = object,
  Output = number,
  Metrics = DefaultMetrics,
  Inputs = Record<never, never>,
> extends OutputResult<Metrics> {
  /** How many samples were computed. With a `tolerance`, it may be fewer than `n`. */
  readonly nSimulations: number;
  /** How long the samples took, in seconds, without the statistics. */
  readonly executionTime: number;
  /** What was run, where, and with which warnings. */
  readonly metadata: RunMetadata<Params>;
  /** With the option `tolerance`: whether it was met within `n` samples. */
  declare readonly converged?: boolean;
  /** With the option `tolerance`: a sentence that says why the run stopped. */
  declare readonly stopReason?: string;
  /** Where the time went, if the run had the option `profile`. */
  declare readonly profile?: Profile;
  /** The result of each output, arranged like a sample, as in `outputs.cost.labour` or `outputs.path[3]`. */
  readonly outputs: Outputs<Output, Metrics>;
  /**
   * The draws and statistics of each uncertain input, in the form of an output. They are drawn again when
   * first read. A streamed run describes its first two million draws.
   */
  declare readonly inputs: Record<keyof Inputs, OutputResult<Metrics>>;
  readonly #source: Source;
  readonly #columns: OutputResult<Metrics>[];

  /** @internal */
  constructor(
    source: Source,
    columns: Described<Metrics>[],
    { nSimulations, executionTime, metadata, ...stop }: RunFacts<Params>,
    profile?: Profile,
  ) {
    super(columns[0]);
    this.#source = source;
    this.#columns = columns.map((column) => new OutputResult(column));
    this.nSimulations = nSimulations;
    this.executionTime = executionTime;
    Object.assign(this, stop, profile && { profile });
    this.metadata = metadata;
    Object.defineProperty(this, 'inputs', {
      value: source.inputs,
      writable: true,
      enumerable: !!metadata.inputs,
    });
    this.outputs = nest(source.layout, this.#columns) as Outputs<Output, Metrics>;
  }

  /** The result of every output in one flat list, with arrays and nested records spread out. */
  get columns(): OutputResult<Metrics>[] {
    return [...this.#columns];
  }

  /**
   * Returns the result of only the samples that meet a condition, as in
   * `where(({ profit }) => profit < 0)`. The condition gets a sample's outputs and inputs by name, with 0
   * or 1 for a boolean, and its inputs alone as a second argument. Throws `RangeError` if no sample meets
   * it, or the run did not keep its samples.
   */
  where(
    condition: (sample: ByOutput<Output, number, string> & Inputs, inputs: Inputs) => unknown,
  ): SimulationResult<Params, Output, Metrics, Inputs> {
    return new SimulationResult(...subsetOf(this.#source, this as never, condition)) as never;
  }

  /** @internal The warnings that are not about one output's error bar. */
  get runWarnings(): string[] {
    return this.#source.warnings;
  }

  /** Returns everything but the samples, as plain data. `JSON.stringify(result)` calls it. */
  override toJSON(): ResultSummary<Params, Metrics> & { outputs: Summaries<Output, Metrics> } {
    const inputs = Object.entries(this.#source.inputs).map(([name, input]) => [name, input.toJSON()]);
    return { ...this.#summary(), ...(inputs.length > 0 && { inputs: Object.fromEntries(inputs) }) };
  }

  #summary(
    options?: SummaryOptions,
  ): ResultSummary<Params, Metrics> & { outputs: Summaries<Output, Metrics> } {
    const columns = this.#columns.map((column) => (options ? restate(column, options) : column.toJSON()));
    const { nSimulations, executionTime, metadata, converged, stopReason } = this;
    return {
      nSimulations,
      executionTime,
      ...(stopReason && { converged, stopReason }),
      ...columns[0],
      metadata: forJson(metadata) as RunMetadata<Params>,
      outputs: nest(this.#source.layout, columns) as ResultSummary<Params, Metrics>['outputs'] &
        Summaries<Output, Metrics>,
      ...(this.profile && { profile: this.profile.toJSON() }),
    };
  }

  /**
   * Returns a summary for people to read. `options` states its intervals at another confidence, or by
   * another method, without a new run.
   */
  override toString(options?: SummaryOptions): string {
    return formatResult(this.#summary(options) as ResultSummary<unknown, unknown>);
  }
}
