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

/** An object type with no fields: the parameters of a model that has none. */
export type Empty = Record<never, never>;

/**
 * The base class of every simulation: a model of one random outcome, with a `run` method that samples it
 * many times. {@link defineSimulation} makes one from a function. To write one as a class, extend this and
 * define `singleSimulation`.
 *
 * `Derived` is the type of what `prepare` adds to the parameters. If the class has a field `inputs` of
 * distributions, a draw of each is added too, and `Inputs` is their type.
 *
 * @example
 * ```js
 * import { MonteCarloSimulation } from 'ulam';
 *
 * class Coin extends MonteCarloSimulation {
 *   constructor() {
 *     super('Coin', { p: 0.5 });
 *   }
 *   singleSimulation(rng, { p }) {
 *     return rng.random() < p;
 *   }
 * }
 *
 * console.log((await new Coin().run(100_000, { seed: 1, params: { p: 0.3 } })).mean); // about 0.3
 * ```
 */
export abstract class MonteCarloSimulation<
  Params extends object = Empty,
  Output extends SampleOutput = number,
  Derived extends object = Empty,
  Inputs extends object = Empty,
> {
  /** The model's name in results, reports and messages. */
  readonly name: string;
  /**
   * The parameters, with their default values. A run may set only these names, to values of the same types.
   */
  readonly defaults: Readonly<Params>;
  /**
   * The model's own file, as in `{ url: import.meta.url }`, so that workers can import a model that cannot
   * be compiled.
   */
  declare module?: ModelModule;
  #nextSeed: SeedRecord | undefined;

  /** Takes the model's name, by default `'Simulation'`, and its default parameters, by default none. */
  constructor(name = 'Simulation', defaults = {} as Params) {
    this.name = checkName('name', name);
    if (!isRecord(defaults)) throw new TypeError(`params must be a plain object; got ${describe(defaults)}.`);
    this.defaults = copyData(defaults);
    workerScope()?.onSimulation?.(this);
  }

  /**
   * Computes one random outcome. A subclass must define it. It must take all its randomness from `rng` and
   * change nothing outside itself, since samples run in any order, on any thread.
   */
  abstract singleSimulation(rng: Rng, params: Params & Derived & Inputs): Output | Promise<Output>;

  /** Checks a run's parameters before any work starts. Throw to refuse them. It must not be `async`. */
  validate?(params: Params): void;

  /**
   * Runs once before the samples, and may be `async`. The fields that it returns are added to their
   * parameters.
   */
  prepare?(params: Params, context: PrepareContext): Derived | Promise<Derived>;

  /**
   * Gives the true mean, if it is known, for {@link validateConvergence} and the option `control`. A run
   * warns if its estimate contradicts it.
   */
  exactMean?(params: Params): ExactMean;

  /** @internal */
  biasAdvice?(params: Params): string | undefined;

  /**
   * Lists the outer constants and functions that the methods name, as in `() => [RATE, payoff]`. It is
   * needed only where ulam cannot find them itself, as on a page with no build step.
   */
  uses?(): readonly unknown[];

  /** @internal */
  tuning?(params: Params & Derived): Tuning | undefined;

  /**
   * Makes the following sequence of runs repeatable. Each of them gets different random numbers, and the
   * first equals a run with this `seed`. Without an argument, runs are seeded by the system again.
   */
  setSeed(seed?: Seed): this {
    this.#nextSeed = seed === undefined ? seed : resolveSeed(seed);
    return this;
  }

  /**
   * Computes `n` samples without statistics: `stats` is empty, and there are only the percentiles that were
   * asked for.
   */
  run(
    n: number,
    options: RunOptions<Settable<Params, Inputs>> & { computeStats: false },
  ): Promise<SimulationResult<Params, Output, Empty, Inputs>>;
  /**
   * Computes `n` samples of the model, and their statistics. `n` is an integer from 1 to 1e8, or up to 1e15
   * with `keepResults: false`.
   *
   * It rejects with `TypeError` or `RangeError` for a bad argument, {@link SimulationError} if a sample
   * fails, {@link CompileError} if the model must be compiled or sent to workers and cannot be, and
   * {@link BackendUnavailableError} if a backend that you named cannot run.
   *
   * @example
   * ```js
   * import { defineSimulation } from 'ulam';
   *
   * const project = defineSimulation({
   *   params: { tasks: 5 },
   *   sample(rng, { tasks }) {
   *     let days = 0;
   *     for (let i = 0; i < tasks; i++) days += rng.triangular(2, 3, 8);
   *     return days;
   *   },
   * });
   *
   * const result = await project.run(100_000, { seed: 1, params: { tasks: 8 }, percentiles: [90] });
   * console.log(result.mean, result.stdError, result.percentiles[90]);
   * ```
   */
  run<Metrics = DefaultMetrics>(
    n: number,
    options?: RunOptions<Settable<Params, Inputs>, Metrics>,
  ): Promise<SimulationResult<Params, Output, Metrics, Inputs>>;
  async run(n: number, options: object = {}): Promise<unknown> {
    return runPlan(this.planRun(n, options));
  }

  /**
   * Computes sample `index` of a past run again by calling the model's own function, so that you can step
   * through it in a debugger. For a {@link SimulationError}, `index` defaults to the sample that failed. It
   * returns a promise only if `prepare` or the function does. Throws `RangeError` if the run was of another
   * model, or has no such sample.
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
