import type { Correlation } from '../core/model/inputs.js';
import type { EXTERNAL, ModelModule, PrepareContext } from '../core/model/model.js';
import type { Drawable } from '../random/drawable.js';
import type { Rng } from '../random/rng.js';
import type { QuantityFormat } from './store.js';

/** What tells one level from another. */
export interface Resolution {
  /** It must fall from level to level. Default 2 ** -index. */
  step: number;
}

/** A bare number is a step. */
export type LevelParameters<Extra> = number | (Extra & Partial<Resolution>);

/** A list, coarsest first, or a function that has no end. */
export type Levels<Params, Extra> =
  readonly LevelParameters<Extra>[] | ((index: number, params: Params) => LevelParameters<Extra>);

/** The two resolutions of one sample. On level 0, they are the same, and the coarse value is ignored. */
export interface Level<Extra = object> {
  readonly index: number;
  readonly fineStep: number;
  readonly coarseStep: number;
  readonly fine: Extra & Resolution;
  readonly coarse: Extra & Resolution;
}

/** Two numbers, or two arrays of one length. */
export interface SamplePair {
  fine: number | ArrayLike<number>;
  coarse?: number | ArrayLike<number>;
}

export interface MultilevelDefinition<
  Params extends object,
  Extra extends object,
  Derived extends object,
  Prepared extends object = object,
  Input extends string = never,
> {
  name?: string;
  /** The defaults. They also fix which names and types are allowed. */
  params?: Params;
  /** Uncertain inputs, as for `defineSimulation`. The fine and the coarse value of a sample share their draws. */
  inputs?: Record<Input, Drawable>;
  correlations?: readonly Correlation<NoInfer<Input>>[];
  levels?: Levels<NoInfer<Params>, Extra>;
  /** Names the parts of an array result, in order. Only `name` is needed for a single number. */
  quantities?: readonly (Pick<QuantityFormat, 'name'> & Partial<QuantityFormat>)[];
  /** Throws if the parameters make no sense. */
  validate?(params: NoInfer<Params>): void;
  /** Runs once before the samples. What it returns is added to their parameters. Write it above `sample`. */
  prepare?(params: NoInfer<Params>, context: PrepareContext): Derived | Promise<Derived>;
  /** Runs once for each level that is used, as to make its mesh. What it returns is added to that level's record. */
  prepareLevel?(
    resolution: NoInfer<Extra> & Resolution,
    params: NoInfer<Params & Derived>,
    context: PrepareContext,
  ): Prepared | Promise<Prepared>;
  /** One random input at two resolutions. If it throws, or gives a number that is not finite, that sample fails. */
  sample(
    rng: Rng,
    params: NoInfer<Params & Derived & Record<Input, number>>,
    level: Level<NoInfer<Extra & Prepared>>,
  ): SamplePair | Promise<SamplePair>;
  /** The cost of one sample, in any unit. Default 1 / fineStep. */
  cost?(level: Level<NoInfer<Extra>>, params: NoInfer<Params>): number;
  /** Lists the outer constants and functions that `sample` names, as in `() => [RATE, payoff]`. */
  uses?(): readonly unknown[];
  /** Lets workers import the model, if it cannot be compiled. */
  module?: ModelModule;
  /** @internal */
  [EXTERNAL]?: () => unknown;
}

export type AnyDefinition = MultilevelDefinition<object, object, object>;
