import { isDetached } from '../backends/job.js';
import { defineSimulation } from '../core/model/define.js';
import type { Settable } from '../core/model/inputs.js';
import { EXTERNAL, FILE } from '../core/model/model.js';
import { refuseLooseParams } from '../core/plan/options.js';
import type { Empty, MonteCarloSimulation } from '../core/model/simulation.js';
import { COMMON_OPTIONS } from '../core/plan/option-table.js';
import type { SamplingPlan } from '../core/plan/plan.js';
import { prepareParams } from '../core/plan/prepare.js';
import type { Seed } from '../random/seed.js';
import { checkKeys, checkType, isList } from '../support/check.js';
import { whenAborted } from '../support/abort.js';
import { refuseRunOnImport } from '../support/worker-scope.js';
import { planCopy } from './copy/plan.js';
import { type Copy, checkSameLevels, checkSameQuantities } from './copy/survey.js';
import type { AnyDefinition, MultilevelDefinition } from './definition.js';
import { MemoryStore } from './memory-store.js';
import { checkFormats } from './quantities/format.js';
import { MultilevelResult } from './result.js';
import { Allocator } from './run/allocate.js';
import { Ladder, checkLevels } from './run/ladder.js';
import { readNotes } from './run/notes.js';
import {
  AIMS,
  type MultilevelOptions,
  RESUME_OPTIONS,
  RUN_OPTIONS,
  type ResumeOptions,
  checkOptions,
  checkStore,
  pick,
} from './run/options.js';
import { Rounds } from './run/rounds.js';
import { Session } from './run/session.js';
import type { SampleStore } from './store.js';

/** 256 MB of doubles. */
const AUTO_KEPT = 1 << 25;
const FIELDS = [
  'name',
  'params',
  'inputs',
  'correlations',
  'levels',
  'quantities',
  'validate',
  'prepare',
  'prepareLevel',
  'sample',
  'cost',
  'uses',
  'module',
];

/** Two runs at once would count samples twice, and overwrite each other's notes. */
const storesInUse = /* @__PURE__ */ new WeakSet<SampleStore>();

/**
 * A model at several resolutions, from {@link defineMultilevel}. Its `run` estimates the mean at the finest
 * one, while taking most samples at the cheap coarse ones.
 */
export class MultilevelSimulation<Params extends object = Empty, Extra extends object = Empty> {
  /** The model's name in results, reports and messages. */
  readonly name: string;
  /** The parameters, with their default values. */
  readonly defaults: Readonly<Params>;
  /** @internal Workers that import the model look for this. */
  readonly sample: unknown;
  /** @internal If its levels are a list. */
  readonly levelCount: number | undefined;
  readonly #definition: AnyDefinition;
  /** The same function as an ordinary model, which gives a level's samples once it is told the level. */
  readonly #base: MonteCarloSimulation<object>;

  /** @internal */
  constructor(definition: AnyDefinition) {
    checkKeys('the definition', definition, FIELDS, 'field');
    const {
      name = 'Multilevel Simulation',
      params,
      inputs,
      correlations,
      sample,
      validate,
      uses,
      module,
    } = definition;
    for (const hook of ['prepare', 'prepareLevel', 'cost'] as const)
      if (definition[hook] !== undefined) checkType(hook, definition[hook], 'function');
    checkLevels(definition.levels);
    checkFormats(definition.quantities);
    this.#base = defineSimulation({
      name,
      params,
      inputs,
      correlations,
      sample: sample as never,
      validate,
      uses,
      module,
    });
    if (definition[EXTERNAL]) Reflect.set(this.#base, EXTERNAL, definition[EXTERNAL]);
    this.#definition = { ...definition };
    this.name = name;
    this.defaults = this.#base.defaults as Params;
    this.sample = sample;
    this.levelCount = isList(definition.levels) ? definition.levels.length : undefined;
  }

  /**
   * Makes the following sequence of runs repeatable. Each of them gets different random numbers. Without an
   * argument, runs are seeded by the system again.
   */
  setSeed(seed?: Seed): this {
    this.#base.setSeed(seed);
    return this;
  }

  /**
   * Takes samples until a {@link Goal} is met. With a store that has samples, it goes on from them, and the
   * seed defaults to theirs. A goal that is out of reach gives `converged: false`, not an error. It rejects
   * for a bad option, if too many samples fail, or if the store is of another run.
   */
  run(options: MultilevelOptions<Params, Extra>): Promise<MultilevelResult<Params>> {
    return this.#runAlone(options as MultilevelOptions, false);
  }

  /**
   * Goes on with the run in a store, by default with its parameters, seed and goal. Rejects with
   * `RangeError` if the store holds no run.
   */
  async resume(
    store: SampleStore,
    options: ResumeOptions<Params, Extra> = {},
  ): Promise<MultilevelResult<Params>> {
    return this.#runAlone(this.#optionsOf(store, options as ResumeOptions), false);
  }

  /**
   * Tries a store's failed samples again, with the same random numbers, and then goes on as `resume` does.
   */
  async renew(
    store: SampleStore,
    options: ResumeOptions<Params, Extra> = {},
  ): Promise<MultilevelResult<Params>> {
    return this.#runAlone(this.#optionsOf(store, options as ResumeOptions), true);
  }

  #optionsOf(store: SampleStore, options: ResumeOptions): MultilevelOptions {
    checkStore(store);
    checkKeys('the options', options, RESUME_OPTIONS);
    const notes = readNotes(store, false);
    if (!notes) throw new RangeError(`${store.name} holds no run to go on with.`);
    const given = pick(options, Object.keys(options) as (keyof ResumeOptions)[]);
    const hasNewAim = AIMS.some((name) => name in given);
    if (notes.hasTarget && !hasNewAim && !given.target)
      throw new TypeError(`${store.name} was run with a target, which it cannot keep. Give it again.`);
    const kept = hasNewAim
      ? { ...notes.goal, rmse: undefined, variance: undefined, counts: undefined }
      : notes.goal;
    // A number of levels means something else to another kind of aim, and counts bring their own.
    const isOtherKind = AIMS.some((name) => name in given && (name === 'counts' || !(name in notes.goal)));
    const keptLevels = isOtherKind && !isList(kept.levels) ? undefined : kept.levels;
    const levels =
      keptLevels ??
      (given.variance === undefined
        ? undefined
        : Math.max(store.levels.length, notes.copy?.counts.length ?? 0));
    // A parameter that the model no longer has is reported with the other changes.
    const params = Object.entries(notes.params).filter(([name]) =>
      Object.hasOwn({ ...this.defaults, ...this.#definition.inputs }, name),
    );
    return { ...kept, levels, ...given, params: { ...Object.fromEntries(params), ...given.params }, store };
  }

  /** @internal Throws if `run` would refuse these options. It starts nothing, but may take a seed. */
  check(options: MultilevelOptions): {
    plan: SamplingPlan;
    ladder: Ladder;
    allocator: Allocator;
    first: number[];
    copy: Copy | undefined;
  } {
    refuseLooseParams(options, this.defaults, RUN_OPTIONS);
    checkOptions(options);
    const { copyFrom } = options;
    const copy = planCopy(options);
    const formats = copyFrom && checkFormats(this.#definition.quantities);
    if (formats) checkSameQuantities(copyFrom, formats);
    const levels = isList(options.levels) ? options.levels : this.#definition.levels;
    let ladder!: Ladder, allocator!: Allocator, first!: number[];
    const stored = options.store && readNotes(options.store)?.seed;
    const passedOn = { seed: stored, ...pick(options, COMMON_OPTIONS) };
    // The store will keep it.
    if (isDetached(options.backend)) passedOn.seed ??= this.#base.takeSeed();
    Reflect.set(this.#base, FILE, Reflect.get(this, FILE));
    const plan = this.#base.planSampling(passedOn, (params) => {
      ladder = new Ladder(levels, this.#definition.cost, params);
      if (copyFrom && copy) checkSameLevels(copyFrom, copy, ladder);
      allocator = new Allocator(options, ladder, isList(levels), copy?.counts);
      first = allocator.first();
    });
    return { plan, ladder, allocator, first, copy };
  }

  async #runAlone(options: MultilevelOptions, renews: boolean): Promise<MultilevelResult<Params>> {
    const store = options?.store;
    if (store === undefined && isDetached(options?.backend))
      throw new TypeError(
        'A multilevel run that does not wait needs a store, from which a later call goes on.',
      );
    if (store === undefined) return this.#run(options, renews);
    checkStore(store);
    if (storesInUse.has(store))
      throw new Error(`${store.name} is in use by another run. Wait for that one to end.`);
    storesInUse.add(store);
    try {
      return await this.#run(options, renews);
    } finally {
      storesInUse.delete(store);
    }
  }

  async #run(options: MultilevelOptions, renews: boolean): Promise<MultilevelResult<Params>> {
    const { plan, ladder, allocator, first, copy } = this.check(options);
    const definition = this.#definition;
    const { keepSamples = 'auto', acceptModel = false, signal, copyFrom } = options;
    const store =
      options.store ??
      Object.assign(new MemoryStore(), {
        room: keepSamples === 'auto' ? AUTO_KEPT : keepSamples ? Infinity : -1,
      });
    const [timestamp, started] = [new Date().toISOString(), performance.now()];
    await refuseRunOnImport();
    const prepared = await prepareParams(definition, plan.params, plan.seed, plan.settings, plan.inputs);
    const stop = new AbortController();
    const levelPlan = { ...plan, params: prepared, settings: { ...plan.settings, signal: stop.signal } };
    const session = new Session(definition, options, levelPlan, plan.params, ladder, store, copy);
    const rounds = new Rounds(session, options, stop);
    signal?.throwIfAborted();
    const release = whenAborted(signal, () => stop.abort(signal?.reason));
    try {
      await session.checkStore(acceptModel);
      if (copyFrom) await session.checkSource(copyFrom);
      const outcome = await flushing(store, async () => {
        if (copyFrom) await session.copy(copyFrom, stop.signal);
        if (renews) await rounds.renew();
        return rounds.run(allocator, first);
      });
      const { warnings } = session.samplers;
      const metadata = {
        simulationName: this.name,
        timestamp,
        params: plan.params as Params,
        seed: plan.seed,
        ...session.samplers.placement,
        ...(warnings.length > 0 && { warnings }),
      };
      const executionTime = (performance.now() - started) / 1000;
      return new MultilevelResult(
        store,
        outcome.levels,
        { metadata, executionTime, ...outcome.stop },
        options.alpha,
      );
    } finally {
      release();
    }
  }
}

async function flushing<T>(store: SampleStore, work: () => Promise<T>): Promise<T> {
  const outcome = await work().catch((error: unknown) => {
    try {
      store.flush();
    } catch {
      // The first error is the one that is reported.
    }
    throw error;
  });
  store.flush();
  return outcome;
}

/**
 * Makes a multilevel model from a function that solves one random input at a fine and a coarse resolution.
 * Throws `TypeError` or `RangeError` for a bad definition.
 *
 * @example
 * ```js
 * import { defineMultilevel } from 'ulam/mlmc';
 *
 * // Euler's method for y' = -k y, with a random k.
 * const decay = defineMultilevel({
 *   sample(rng, params, { fineStep, coarseStep }) {
 *     const k = rng.uniform(0, 0.5);
 *     const solve = (step) => (1 - k * step) ** (1 / step);
 *     return { fine: solve(fineStep), coarse: solve(coarseStep) };
 *   },
 * });
 *
 * const { mean, rmse, converged } = await decay.run({ rmse: 0.001, seed: 1 });
 * console.log(mean, rmse, converged);
 * ```
 */
export function defineMultilevel<
  Params extends object = Empty,
  Extra extends object = Empty,
  Derived extends object = Empty,
  Prepared extends object = Empty,
  Input extends string = never,
>(
  definition: MultilevelDefinition<Params, Extra, Derived, Prepared, Input>,
): MultilevelSimulation<Settable<Params, Record<Input, number>>, Extra> {
  return new MultilevelSimulation(definition as unknown as AnyDefinition);
}
