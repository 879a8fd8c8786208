import type { SamplingMode } from '../../random/scramble.js';
import type { SeedRecord } from '../../random/seed.js';
import type { DefaultMetrics } from '../../stats/metrics.js';
import { isList, isRecord } from '../../support/check.js';
import { nest } from '../../support/layout.js';
import type { Correlation } from '../model/inputs.js';
import { type Source, subsetOf } from './where.js';
import { formatResult } from './format.js';
import { type Described, OutputResult, type OutputSummary, type TextResult } from './output-result.js';
import type { Profile, ProfileSummary } from '../profile/profile.js';
import type { Control } from '../plan/reduction.js';

export interface RunMetadata<Params = object> {
  simulationName: string;
  /** When the run started, in ISO 8601. */
  timestamp: string;
  params: Params;
  /** For a model with inputs: the distribution of each as text, or the number that pinned it. */
  inputs?: Record<string, string>;
  correlations?: Correlation[];
  /** For a result of `where`: the condition's text, how many samples were tried, and the share that met it. */
  condition?: { text: string; of: number; share: number; low: number; high: number };
  /** Pass it as `seed` to repeat the run. */
  seed: SeedRecord;
  streamVersion: number;
  sampling: SamplingMode;
  control?: Control;
  backend: string;
  /** Threads, processes or GPUs. */
  nWorkers: number;
  kernel: 'wasm' | 'js' | 'wgsl' | 'cuda';
  /** The instruction set, if any samples were computed by a native kernel. `kernel` is then still `'wasm'`. */
  native?: 'avx512' | 'avx2' | 'neon';
  /** Why this kernel and backend were used. */
  reason: string;
  /** The outputs that were 0 or 1 in every sample, if any. Their means are probabilities. */
  probabilities?: string[];
  /** What makes the result doubtful, if anything does. */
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

/** A result for each of a model's outputs, in the shape of a sample: records for records, and arrays for arrays. */
export type Outputs<Output, Metrics = DefaultMetrics> = ByOutput<Output, OutputResult<Metrics>, TextResult>;

/** What describes a run as a whole. */
export interface RunFacts<Params = object> {
  nSimulations: number;
  executionTime: number;
  metadata: RunMetadata<Params>;
  converged?: boolean;
  stopReason?: string;
}

export interface ResultSummary<Params = object, Metrics = DefaultMetrics>
  extends OutputSummary<Metrics>, RunFacts<Params> {
  /** In the shape of a sample. The type that `toJSON` returns also has those of nested records. */
  outputs: Record<string, OutputSummary<Metrics> | OutputSummary<Metrics>[]>;
  /** For a model with inputs. */
  inputs?: Record<string, OutputSummary<Metrics>>;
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

/** A finished run. Its own statistics are those of the model's first output. */
export class SimulationResult<
  Params = object,
  Output = number,
  Metrics = DefaultMetrics,
  Inputs = Record<never, never>,
> extends OutputResult<Metrics> {
  readonly nSimulations: number;
  /** In seconds, without the statistics. */
  readonly executionTime: number;
  readonly metadata: RunMetadata<Params>;
  /** With a `tolerance`: whether it was met before the cap, and one sentence on that. */
  declare readonly converged?: boolean;
  declare readonly stopReason?: string;
  /** With the `profile` option. */
  declare readonly profile?: Profile;
  readonly outputs: Outputs<Output, Metrics>;
  /**
   * Each uncertain input, described like an output. It is drawn again when it is first read. A streamed run describes
   * its first two million draws.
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

  /** Every output in order, with arrays and nested records spread out. */
  get columns(): OutputResult<Metrics>[] {
    return [...this.#columns];
  }

  /**
   * The result of only the samples that meet a condition, as in `where(({ profit, demand }) => profit < 0)`. The condition is
   * given a sample's outputs and inputs by name, with 0 or 1 for a boolean, and then its inputs alone. It throws if no sample meets it.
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

  override toJSON(): ResultSummary<Params, Metrics> & { outputs: Summaries<Output, Metrics> } {
    const inputs = Object.entries(this.#source.inputs).map(([name, input]) => [name, input.toJSON()]);
    return { ...this.#summary(), ...(inputs.length > 0 && { inputs: Object.fromEntries(inputs) }) };
  }

  #summary(): ResultSummary<Params, Metrics> & { outputs: Summaries<Output, Metrics> } {
    const { nSimulations, executionTime, metadata, converged, stopReason } = this;
    return {
      nSimulations,
      executionTime,
      ...(stopReason && { converged, stopReason }),
      ...super.toJSON(),
      metadata: forJson(metadata) as RunMetadata<Params>,
      outputs: nest(
        this.#source.layout,
        this.#columns.map((column) => column.toJSON()),
      ) as ResultSummary<Params, Metrics>['outputs'] & Summaries<Output, Metrics>,
      ...(this.profile && { profile: this.profile.toJSON() }),
    };
  }

  override toString(): string {
    return formatResult(this.#summary() as ResultSummary<unknown, unknown>);
  }
}
