// What the runs of one analysis share: checked options, a seed, progress and warnings.
import { isDetached } from '../backends/job.js';
import type { SampleOutput } from '../backends/runners/outputs.js';
import { SequentialBackend } from '../backends/sequential.js';
import { createReporter } from '../core/execute/progress.js';
import type { Settable } from '../core/model/inputs.js';
import type { ParamOverrides } from '../core/model/params.js';
import type { MonteCarloSimulation } from '../core/model/simulation.js';
import { ALL_OPTIONS } from '../core/plan/option-table.js';
import { type RunOptions, refuseLooseParams } from '../core/plan/options.js';
import type { Plan } from '../core/plan/plan.js';
import { type OutputResult, isText } from '../core/result/output-result.js';
import { type RunMetadata, type SimulationResult, forJson } from '../core/result/result.js';
import type { JointRun } from '../distributions/inputs/joint.js';
import { isDistribution } from '../distributions/questions.js';
import type { DefaultMetrics } from '../stats/metrics.js';
import {
  checkChoice,
  checkKeys,
  checkName,
  checkNumber,
  describe,
  isList,
  isRecord,
} from '../support/check.js';
import { UNNAMED } from '../support/layout.js';
import { formatNumber } from '../support/text.js';
import type { AnalysisFacts } from './analysis.js';
import type { StatisticReader } from './estimate.js';

/** The options that every analysis takes: those of `run`, and which output to study. */
export interface AnalysisOptions<Params = object, Inputs = Record<never, never>> extends RunOptions<
  Settable<Params, Inputs>
> {
  /**
   * The output to study, by its name in a result, such as `'cost.labour'` or `'path[3]'`. Default: the
   * first.
   */
  output?: string;
}

export type AnySimulation = MonteCarloSimulation<object, SampleOutput, object, object>;
/** An ordinary result of a model of these types. */
export type RunOf<Params, Output, Inputs> = SimulationResult<Params, Output, DefaultMetrics, Inputs>;

/** What a scenario or a point of a grid may set. A name such as `tax.rate` or `cashFlows.0.amount` means a part of a parameter. */
export type Changes<Params, Inputs> = ParamOverrides<Settable<Params, Inputs>> & {
  [name: `${string}.${string}`]: unknown;
};

export type AnyResult = SimulationResult<object, unknown>;

/** Before a run of at least this many samples, a trial checks that the output's name exists. */
const LONG_RUN = 1e6;
/** The most warnings that an analysis keeps. */
const MAX_WARNINGS = 8;

/** Changes to a record inside the parameters keep its other fields. */
function overlay(base: unknown, changes: unknown): unknown {
  if (!isRecord(base) || !isRecord(changes)) return changes === undefined ? base : changes;
  const changed = Object.entries(changes).map(([key, value]) => [key, overlay(base[key], value)]);
  return { ...base, ...Object.fromEntries(changed) };
}

/** A copy of `value`, with a change at the end of a path of fields and positions. `at` names `value`. */
function changeInside(value: unknown, [key, ...rest]: string[], change: unknown, at: string): unknown {
  if (key === undefined) return overlay(value, change);
  const inner = (item: unknown): unknown => changeInside(item, rest, change, `${at}.${key}`);
  if (isRecord(value))
    return { ...value, [checkChoice(`A field of ${at}`, key, Object.keys(value))]: inner(value[key]) };
  const items = isList(value) ? [...value] : [];
  if (!/^\d+$/.test(key) || Number(key) >= items.length)
    throw new RangeError(
      `${at} has no element ${describe(key)}. It has ${items.length}, and they are numbered from 0.`,
    );
  return items.map((item, i) => (i === Number(key) ? inner(item) : item));
}

export function showSetting(value: unknown): string {
  if (typeof value === 'number') return formatNumber(value, 10);
  return Object(value) !== value || isDistribution(value) ? String(value) : JSON.stringify(forJson(value));
}

export function showChanges(changes: object): string {
  return Object.entries(changes)
    .map(([name, value]) => `${name} ${showSetting(value)}`)
    .join(', ');
}

export function refuseText(output: string): never {
  throw new TypeError(
    `The output ${describe(output)} is text, and an analysis needs numbers. Name another as \`output\`, or return a yes or no, as in kind === 'win'.`,
  );
}

/** Call it first, since a missing `n` puts the options in its place. */
export function checkCount(name: string, n: unknown): void {
  if (isRecord(n))
    throw new TypeError(
      `${name} needs a number of samples before its options, as in ${name}(model, 100_000, { … }).`,
    );
  checkNumber('n', n, { integer: true, min: 2 });
}

export class Study {
  /** For the options as they were given. */
  readonly plan: Plan;
  /** How many evaluations progress is measured against. It may be raised. */
  expected = 0;
  /** Known after the first samples. */
  output: string | undefined;
  readonly #simulation: AnySimulation;
  readonly #options: RunOptions;
  readonly #warnings = new Set<string>();
  readonly #started = { timestamp: new Date().toISOString(), time: performance.now() };
  readonly #report: (completed: number) => void;
  #done = 0;

  /** `own` are the options that this analysis adds. */
  constructor(name: string, simulation: unknown, n: number, given: object, own: readonly string[]) {
    const model = (this.#simulation = simulation as AnySimulation);
    if (typeof model?.planRun !== 'function')
      throw new TypeError(
        `${name} needs a simulation, as from defineSimulation; got ${describe(simulation)}.`,
      );
    const known = [...own, 'output', ...ALL_OPTIONS];
    refuseLooseParams(given, model.defaults, known);
    checkKeys(`the ${name} options`, given, known);
    const { output } = given as AnalysisOptions;
    this.output = output === undefined ? output : checkName('output', output);
    const options: RunOptions = Object.fromEntries(
      Object.entries(given).filter(([key]) => (ALL_OPTIONS as string[]).includes(key)),
    );
    if (isDetached(options.backend))
      throw new RangeError(
        `${name} makes many runs, so it must wait for its jobs. Leave out --detach or \`wait: false\`.`,
      );
    this.plan = model.planRun(n, options);
    this.#options = { ...options, seed: this.plan.seed };
    // `finish` reports the end.
    const onProgress = (completed: number): void => {
      if (completed < this.expected) options.onProgress?.(completed, this.expected);
    };
    this.#report = createReporter({
      ...this.plan,
      n: Infinity,
      settings: { ...this.plan.settings, onProgress },
    });
  }

  get confidence(): number {
    return this.plan.settings.context.confidence;
  }

  /** For use in a sentence. */
  get subject(): string {
    return subjectOf(this.output as string);
  }

  /** Throws unless the model has an input that is not pinned. */
  requireInputs(name: string): JointRun {
    const joint = this.plan.inputs as JointRun | undefined;
    if (joint?.sampler.inputs.some(({ isPinned }) => !isPinned)) return joint;
    throw new TypeError(
      joint
        ? `${name} needs an uncertain input, but params pins them all.`
        : `${name} works on a model's \`inputs\`, and ${describe(this.plan.model.name)} has none. Give it some, as in inputs: { cost: normal(3, 0.5) }.`,
    );
  }

  /** Checks the changed parameters, and starts nothing. */
  planFor(changes: object, n = this.plan.n): Plan {
    return this.#simulation.planRun(n, this.#optionsFor(changes));
  }

  /** Counts the evaluations of one run as they are made. */
  async counting<T>(work: (onProgress: (completed: number) => void) => Promise<T>): Promise<T> {
    let latest = 0;
    const outcome = await work((completed) => this.#report(this.#done + (latest = completed)));
    this.#done += latest;
    return outcome;
  }

  /** An ordinary run on the study's seed. */
  async run(changes: object, n = this.plan.n, more: RunOptions = {}): Promise<AnyResult> {
    const options = { ...this.#optionsFor(changes), ...more };
    if (this.#done === 0 && this.output !== undefined && n >= LONG_RUN) await this.#tryOutput(options);
    const running = this.counting((onProgress) => this.#simulation.run(n, { ...options, onProgress }));
    const result = await running.catch((error: unknown) => {
      // By shape, since the model may be of another copy of the library.
      if (error instanceof Error && 'sampleIndex' in error && Object.keys(changes).length > 0)
        error.message = `With ${showChanges(changes)}: ${error.message}`;
      throw error;
    });
    this.warn(...result.runWarnings);
    const { name } = this.outputOf(result as AnyResult);
    if (options.tolerance && name !== result.name)
      throw new RangeError(
        `A tolerance watches the first output, ${result.name}. Return ${name} first, or leave out the tolerance.`,
      );
    return result as AnyResult;
  }

  outputOf({ columns }: AnyResult): OutputResult {
    const output = columns[this.placeOf(columns.map(({ name }) => name))];
    return isText(output) ? refuseText(output.name) : output;
  }

  /** The index of the studied output among these names. Throws if it is not one of them. */
  placeOf(names: string[]): number {
    return names.indexOf((this.output = checkChoice('output', this.output ?? names[0], names)));
  }

  /** What makes a statistic of this run doubtful. */
  doubtsAbout(result: AnyResult, { restsOnMean }: Pick<StatisticReader, 'restsOnMean'>): string[] {
    const { doubt, nanCount, infiniteCount, nullCount } = this.outputOf(result);
    const { subject } = this;
    return [
      restsOnMean && doubt,
      nanCount + infiniteCount > 0 && `Some samples of ${subject} are NaN or infinite.`,
      nullCount > 0 && `Some samples of ${subject} are null, and are left out.`,
      result.converged === false && result.stopReason,
    ].filter((each) => typeof each === 'string');
  }

  warn(...warnings: string[]): void {
    for (const warning of warnings) this.#warnings.add(warning);
  }

  /** `metadata` is that of one of the runs. */
  finish(
    metadata: Omit<RunMetadata, 'timestamp' | 'params' | 'inputs'>,
    varied: readonly string[] = [],
  ): AnalysisFacts {
    const { params, inputs, settings } = this.plan;
    const { timestamp, time } = this.#started;
    const fixed = <T>(record: object): Record<string, T> =>
      Object.fromEntries(
        Object.entries(record).filter(
          ([name]) => !varied.includes(name) || isRecord(Reflect.get(record, name)),
        ),
      );
    const all = [...this.#warnings];
    const warnings =
      all.length > MAX_WARNINGS + 1
        ? [...all.slice(0, MAX_WARNINGS), `(${all.length - MAX_WARNINGS} more)`]
        : all;
    const own: RunMetadata = { ...metadata, timestamp, params: fixed(params), warnings };
    if (inputs) Object.assign(own, inputs.facts, { inputs: fixed(inputs.facts.inputs) });
    if (warnings.length === 0) delete own.warnings;
    settings.onProgress?.(this.#done, this.#done);
    return {
      ...{ output: this.output as string, confidence: this.confidence, nEvaluations: this.#done },
      executionTime: (performance.now() - time) / 1000,
      metadata: own,
    };
  }

  /** A name such as `tax.rate` means a field of a parameter, unless the model has that very name. */
  #optionsFor(changes: object): RunOptions {
    const known = { ...this.plan.params, ...this.plan.inputs?.facts.inputs };
    let params: unknown = this.#options.params ?? {};
    for (const [name, value] of Object.entries(changes)) {
      const path = Object.hasOwn(known, name) ? [name] : name.replace(/\[(\d+)\]/g, '.$1').split('.');
      const [first, ...rest] = path;
      // A run replaces a list whole, so a change to one element must bring the others along.
      const whole = (): unknown => overlay(Reflect.get(known, first), Reflect.get(params as object, first));
      const change = rest.some((key) => /^\d+$/.test(key))
        ? { [first]: changeInside(whole(), rest, value, first) }
        : path.reduceRight((inner, key) => ({ [key]: inner }), value);
      params = overlay(params, change);
    }
    return { ...this.#options, params: params as RunOptions['params'] };
  }

  async #tryOutput({ params, seed, signal, workspace }: RunOptions): Promise<void> {
    const backend = new SequentialBackend();
    const trial = await this.#simulation.run(1, { params, seed, signal, workspace, backend, native: false });
    // A null may hide the fields of a record.
    if (trial.columns.every(({ nullCount }) => nullCount === 0)) this.outputOf(trial as AnyResult);
  }
}

export function subjectOf(output: string): string {
  return output === UNNAMED ? 'the output' : output;
}
