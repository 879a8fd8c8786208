import { isDetached } from '../../backends/job.js';
import type { SampleOutput } from '../../backends/runners/outputs.js';
import type { Rng } from '../../random/rng.js';
import { type Seed, type SeedRecord, nextSeed, resolveSeed } from '../../random/seed.js';
import type { DefaultMetrics } from '../../stats/metrics.js';
import { checkName, checkType, describe, isRecord } from '../../support/check.js';
import { workerScope } from '../../support/worker-scope.js';
import type { Settable } from './inputs.js';
import type { ExactMean, Model, ModelModule, PrepareContext, Tuning } from './model.js';
import {
  type RunOptions,
  type SamplingOptions,
  type SamplingSettings,
  refuseLooseParams,
  resolveSampling,
  resolveSettings,
} from '../plan/options.js';
import { copyData, settleParams } from './params.js';
import { type Declared, resolveControl } from '../plan/reduction.js';
import { type PastRun, replay } from './replay.js';
import type { SimulationResult } from '../result/result.js';
import { runPlan } from '../run.js';
import { checkModule } from '../place/send.js';
import type { Plan, SamplingPlan } from '../plan/plan.js';

export type Empty = Record<never, never>;

/**
 * A model that returns one random outcome, and the means to run it many times. `Derived` is what
 * `prepare` adds to the parameters. A field `inputs` of distributions adds a draw of each, whose types are `Inputs`.
 */
export abstract class MonteCarloSimulation<
  Params extends object = Empty,
  Output extends SampleOutput = number,
  Derived extends object = Empty,
  Inputs extends object = Empty,
> {
  readonly name: string;
  /** The parameters of a run that gives none. They also fix which names and types are allowed. */
  readonly defaults: Readonly<Params>;
  /** Lets workers import the model, if it cannot be compiled. */
  declare module?: ModelModule;
  #nextSeed: SeedRecord | undefined;

  constructor(name = 'Simulation', defaults = {} as Params) {
    this.name = checkName('name', name);
    if (!isRecord(defaults)) throw new TypeError(`params must be a plain object; got ${describe(defaults)}.`);
    this.defaults = copyData(defaults);
    workerScope()?.onSimulation?.(this);
  }

  /** One sample. It must take all its randomness from `rng`, and change nothing outside itself. */
  abstract singleSimulation(rng: Rng, params: Params & Derived & Inputs): Output | Promise<Output>;

  /** Throws if the parameters make no sense. It is called before any work starts. */
  validate?(params: Params): void;

  /** Runs once before the samples. What it returns is added to their parameters. */
  prepare?(params: Params, context: PrepareContext): Derived | Promise<Derived>;

  /** The true mean, for `validateConvergence` and `control`. A run warns if its estimate contradicts it. */
  exactMean?(params: Params): ExactMean;

  /** @internal */
  biasAdvice?(params: Params): string | undefined;

  /** Lists the outer constants and functions that the methods name, as in `() => [RATE, payoff]`. */
  uses?(): readonly unknown[];

  /** @internal */
  tuning?(params: Params & Derived): Tuning | undefined;

  /** Makes the following runs repeatable; each still gets its own stream. No seed means system entropy. */
  setSeed(seed?: Seed): this {
    this.#nextSeed = seed === undefined ? seed : resolveSeed(seed);
    return this;
  }

  /** Computes `n` samples and their statistics. */
  run(
    n: number,
    options: RunOptions<Settable<Params, Inputs>> & { computeStats: false },
  ): Promise<SimulationResult<Params, Output, Empty, Inputs>>;
  run<Metrics = DefaultMetrics>(
    n: number,
    options?: RunOptions<Settable<Params, Inputs>, Metrics>,
  ): Promise<SimulationResult<Params, Output, Metrics, Inputs>>;
  async run(n: number, options: object = {}): Promise<unknown> {
    return runPlan(this.planRun(n, options));
  }

  /**
   * Runs one sample of a past run through the plain function. For a `SimulationError`, `index` defaults to the
   * sample that failed. It returns a promise only if `prepare` or the function does.
   */
  replay(result: PastRun, index?: number): Output | Promise<Output> {
    return replay(this as Model & { defaults: object }, result, index) as Output | Promise<Output>;
  }

  /** @internal Checks a run's arguments, and only then takes its seed. */
  planRun(n: number, options: RunOptions<Params, unknown>, alsoCheck?: (params: Params) => void): Plan {
    refuseLooseParams(options, this.defaults);
    const settings = resolveSettings(n, options as RunOptions<unknown, unknown>);
    const plan = this.#plan(options, settings, (params, declared) => {
      alsoCheck?.(params);
      settings.control = resolveControl(options.control, declared);
    });
    return { ...plan, n, settings };
  }

  /** @internal The same for a caller that decides for itself how many samples it wants. */
  planSampling(options: SamplingOptions<Params>, alsoCheck: (params: Params) => void): SamplingPlan {
    return this.#plan(options, resolveSampling(options as SamplingOptions<unknown>), alsoCheck);
  }

  #plan(
    options: SamplingOptions<Params>,
    settings: SamplingSettings,
    alsoCheck: (params: Params, declared: Declared) => void,
  ): SamplingPlan {
    checkType('singleSimulation', this.singleSimulation, 'function');
    if (this.uses !== undefined) checkType('uses', this.uses, 'function');
    if (this.module !== undefined) checkModule(this.module);
    const declared = { model: this as Model, ...settleParams(this, options.params) };
    const params = declared.params as Params;
    const verdict: unknown = this.validate?.(copyData((declared.inputs?.typical as Params) ?? params));
    if (verdict === false || verdict instanceof Promise) {
      if (verdict) verdict.catch(() => undefined);
      throw new TypeError(
        `validate must throw to refuse parameters, and at once; it returned ${describe(verdict)}.`,
      );
    }
    alsoCheck(params, declared);
    if (isDetached(settings.backend) && !(settings.seed ?? this.#nextSeed))
      throw new TypeError('A run that does not wait needs a seed, so that a later call can collect it.');
    settings.signal?.throwIfAborted();
    return { ...declared, seed: settings.seed ?? this.takeSeed(), settings };
  }

  /** @internal */
  takeSeed(): SeedRecord {
    const seed = this.#nextSeed ?? resolveSeed();
    this.#nextSeed = nextSeed(seed);
    return seed;
  }
}
