import type { Correlation } from '../core/model/inputs.js';
import type { EXTERNAL, ModelModule, PrepareContext } from '../core/model/model.js';
import type { Drawable } from '../random/drawable.js';
import type { Rng } from '../random/rng.js';
import type { QuantityFormat } from './store.js';

/** The record that describes one level. It may have fields of your own besides `step`. */
export interface Resolution {
  /**
   * The level's step size, such as a time step or a mesh size. It must fall from level to level. Default
   * `2 ** -index`.
   */
  step: number;
}

/** One level, as you write it: its step, or a record such as `{ step, cells }`. */
export type LevelParameters<Extra> = number | (Extra & Partial<Resolution>);

/**
 * A multilevel model's `levels`: a list, coarsest first, or a function that gives the level for any index.
 */
export type Levels<Params, Extra> =
  readonly LevelParameters<Extra>[] | ((index: number, params: Params) => LevelParameters<Extra>);

/**
 * The third argument of a multilevel model's `sample`: the two resolutions to solve at. On level 0 they are
 * the same.
 */
export interface Level<Extra = object> {
  /** The level's number, from 0 for the coarsest. */
  readonly index: number;
  /** This level's step. */
  readonly fineStep: number;
  /** The step of the level before. */
  readonly coarseStep: number;
  /** This level's record, with what `prepareLevel` added. */
  readonly fine: Extra & Resolution;
  /** The record of the level before. */
  readonly coarse: Extra & Resolution;
}

/** What a multilevel model's `sample` returns: one random outcome at two resolutions. */
export interface SamplePair {
  /** The outcome at the fine step: a number or an array. */
  fine: number | ArrayLike<number>;
  /**
   * The outcome at the coarse step, from the same random input and of the same length. It is ignored on
   * level 0.
   */
  coarse?: number | ArrayLike<number>;
}

/** A multilevel model, as {@link defineMultilevel} takes it. Only `sample` is required. */
export interface MultilevelDefinition<
  Params extends object,
  Extra extends object,
  Derived extends object,
  Prepared extends object = object,
  Input extends string = never,
> {
  /** The model's name in results, reports and messages. Default `'Multilevel Simulation'`. */
  name?: string;
  /**
   * The parameters, with their default values. A run may set only these names, to values of the same types.
   */
  params?: Params;
  /** Uncertain inputs, as for `defineSimulation`. The fine and the coarse value of a sample share their draws. */
  inputs?: Record<Input, Drawable>;
  /**
   * Spearman's rank correlations between inputs, as in `[['load', 'width', -0.4]]`. Default 0 for each
   * pair.
   */
  correlations?: readonly Correlation<NoInfer<Input>>[];
  /** The levels, coarsest first. By default level `index` has the step `2 ** -index`. */
  levels?: Levels<NoInfer<Params>, Extra>;
  /** Names the parts of an array result, in order. Only `name` is needed for a single number. */
  quantities?: readonly (Pick<QuantityFormat, 'name'> & Partial<QuantityFormat>)[];
  /** Checks a run's parameters before any work starts. Throw to refuse them. */
  validate?(params: NoInfer<Params>): void;
  /** Runs once before the samples. What it returns is added to their parameters. Write it above `sample`. */
  prepare?(params: NoInfer<Params>, context: PrepareContext): Derived | Promise<Derived>;
  /**
   * Runs once for each level that is used, for work such as making its mesh. What it returns is added to
   * that level's record.
   */
  prepareLevel?(
    resolution: NoInfer<Extra> & Resolution,
    params: NoInfer<Params & Derived>,
    context: PrepareContext,
  ): Prepared | Promise<Prepared>;
  /**
   * Solves one random input at the level's fine and coarse resolutions. If it throws, or gives a number
   * that is not finite, the sample is recorded as failed and the run goes on.
   */
  sample(
    rng: Rng,
    params: NoInfer<Params & Derived & Record<Input, number>>,
    level: Level<NoInfer<Extra & Prepared>>,
  ): SamplePair | Promise<SamplePair>;
  /** Gives the cost of one sample on a level, in any unit. Default 1 / `fineStep`. */
  cost?(level: Level<NoInfer<Extra>>, params: NoInfer<Params>): number;
  /** Lists the outer constants and functions that `sample` names, as in `() => [RATE, payoff]`. */
  uses?(): readonly unknown[];
  /**
   * The model's own file, as in `{ url: import.meta.url }`, so that workers can import a model that cannot
   * be compiled.
   */
  module?: ModelModule;
  /** @internal */
  [EXTERNAL]?: () => unknown;
}

export type AnyDefinition = MultilevelDefinition<object, object, object>;
