import type { SampleOutput } from '../backends/outputs.js';
import type { Rng } from '../random/rng.js';
import { type Seed, type SeedRecord, nextSeed, resolveSeed } from '../random/seed.js';
import type { DefaultMetrics } from '../stats/metrics.js';
import { checkName, checkType, describe, isRecord } from '../support/check.js';
import type { Model, PrepareContext, Tuning } from './model.js';
import { type RunOptions, refuseLooseParams, resolveSettings } from './options.js';
import { copyData, mergeParams } from './params.js';
import type { SimulationResult } from './result.js';
import { runPlan } from './run.js';
import type { Plan } from './sample.js';

export type Empty = Record<never, never>;

/**
 * A model that returns one random outcome, and the means to run it many times. `Derived` is what
 * `prepare` adds to the parameters.
 */
export abstract class MonteCarloSimulation<
  Params extends object = Empty,
  Output extends SampleOutput = number,
  Derived extends object = Empty,
> {
  readonly name: string;
  /** The parameters of a run that gives none. They also fix which names and types are allowed. */
  readonly defaults: Readonly<Params>;
  #nextSeed: SeedRecord | undefined;

  constructor(name = 'Simulation', defaults = {} as Params) {
    this.name = checkName('name', name);
    if (!isRecord(defaults)) throw new TypeError(`params must be a plain object; got ${describe(defaults)}.`);
    this.defaults = copyData(defaults);
  }

  /** One sample. It must take all its randomness from `rng`, and change nothing outside itself. */
  abstract singleSimulation(rng: Rng, params: Params & Derived): Output | Promise<Output>;

  /** Throws if the parameters make no sense. It is called before any work starts. */
  validate?(params: Params): void;

  /** Runs once before the samples. What it returns is added to their parameters. */
  prepare?(params: Params, context: PrepareContext): Derived | Promise<Derived>;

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
    options: RunOptions<Params> & { computeStats: false },
  ): Promise<SimulationResult<Params, Output, Empty>>;
  run<Metrics = DefaultMetrics>(
    n: number,
    options?: RunOptions<Params, Metrics>,
  ): Promise<SimulationResult<Params, Output, Metrics>>;
  async run(n: number, options: RunOptions<Params, unknown> = {}): Promise<unknown> {
    return runPlan(this.planRun(n, options));
  }

  /** @internal Checks a run's arguments, and only then takes its seed. */
  planRun(n: number, options: RunOptions<Params, unknown>, alsoCheck?: (params: Params) => void): Plan {
    checkType('singleSimulation', this.singleSimulation, 'function');
    refuseLooseParams(options, this.defaults);
    const settings = resolveSettings(n, options as RunOptions<unknown, unknown>);
    const params = mergeParams(this.defaults as Params, options.params);
    const verdict: unknown = this.validate?.(copyData(params));
    if (verdict === false || verdict instanceof Promise) {
      if (verdict) verdict.catch(() => undefined);
      throw new TypeError(
        `validate must throw to refuse parameters, and at once; it returned ${describe(verdict)}.`,
      );
    }
    alsoCheck?.(params);
    settings.signal?.throwIfAborted();
    const seed = settings.seed ?? this.#nextSeed ?? resolveSeed();
    if (!settings.seed) this.#nextSeed = nextSeed(seed);
    return { model: this as Model, n, params, seed, settings };
  }
}
