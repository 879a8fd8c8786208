import type { SampleOutput } from '../../backends/runners/outputs.js';
import type { Drawable } from '../../random/drawable.js';
import type { Rng } from '../../random/rng.js';
import { checkKeys, checkType } from '../../support/check.js';
import { type Correlation, checkInputs } from './inputs.js';
import { type ExactMean, type ModelModule, type PrepareContext, STANDS_ALONE } from './model.js';
import { checkModule } from '../place/send.js';
import { type Empty, MonteCarloSimulation } from './simulation.js';

/** A model, as {@link defineSimulation} takes it. Only `sample` is required. */
export interface SimulationDefinition<
  Params extends object,
  Output extends SampleOutput,
  Derived extends object,
  Input extends string = never,
> {
  /** The model's name in results, reports and messages. Default `'Simulation'`. */
  name?: string;
  /**
   * The parameters, with their default values. A run may set only these names, to values of the same types.
   */
  params?: Params;
  /**
   * Uncertain inputs: distributions from `ulam/distributions`, by name. Each sample draws a number from
   * each, and `sample` finds those among its parameters.
   */
  inputs?: Record<Input, Drawable>;
  /**
   * Spearman's rank correlations between inputs, as in `[['demand', 'cost', -0.4]]`. Default 0 for each
   * pair.
   */
  correlations?: readonly Correlation<NoInfer<Input>>[];
  /** Checks a run's parameters before any work starts. Throw to refuse them. It must not be `async`. */
  validate?(params: NoInfer<Params>): void;
  /**
   * Runs once before the samples, and may be `async`. The fields that it returns are added to the
   * parameters of `sample`. Write it above `sample`, so that TypeScript can infer their types.
   */
  prepare?(params: NoInfer<Params>, context: PrepareContext): Derived | Promise<Derived>;
  /**
   * Computes one random outcome: a number, a boolean, text, `null`, or arrays and records of those. It must
   * take all its randomness from `rng` and change nothing outside itself, since samples run in any order,
   * on any thread.
   */
  sample(rng: Rng, params: NoInfer<Params & Derived & Record<Input, number>>): Output | Promise<Output>;
  /**
   * Gives the true mean, if it is known, for {@link validateConvergence} and the option `control`. A run
   * warns if its estimate contradicts it.
   */
  exactMean?(params: NoInfer<Params>): ExactMean;
  /**
   * Lists the outer constants and functions that `sample` names, as in `() => [RATE, payoff]`. It is needed
   * only where ulam cannot find them itself, as on a page with no build step.
   */
  uses?(): readonly unknown[];
  /**
   * The model's own file, as in `{ url: import.meta.url }`, so that workers can import a model that cannot
   * be compiled.
   */
  module?: ModelModule;
}

class DefinedSimulation<
  Params extends object,
  Output extends SampleOutput,
  Derived extends object,
> extends MonteCarloSimulation<Params, Output, Derived> {
  readonly singleSimulation: SimulationDefinition<Params, Output, Derived>['sample'];
  readonly [STANDS_ALONE] = true;

  constructor(definition: SimulationDefinition<Params, Output, Derived>) {
    const { name, params, sample, validate, prepare, exactMean, uses, module, inputs, correlations } =
      definition;
    super(name, params);
    this.singleSimulation = sample;
    this.validate = validate;
    this.prepare = prepare;
    this.exactMean = exactMean;
    this.uses = uses;
    this.module = module;
    if (inputs !== undefined || correlations !== undefined)
      checkInputs(Object.assign(this, { inputs, correlations }));
  }
}

/**
 * Makes a simulation from a function that computes one random outcome. The types of its parameters are
 * inferred from their defaults. Throws `TypeError` if `sample` is missing, or a field is unknown or of the
 * wrong type.
 *
 * @example
 * ```js
 * import { defineSimulation } from 'ulam';
 *
 * const shop = defineSimulation({
 *   params: { price: 5 },
 *   sample(rng, { price }) {
 *     const demand = Math.max(0, rng.normal(1000, 200));
 *     const profit = (price - 3) * demand - 1500;
 *     return { profit, isLoss: profit < 0 };
 *   },
 * });
 *
 * const { outputs } = await shop.run(100_000, { seed: 1 });
 * console.log(outputs.profit.mean, outputs.isLoss.mean);
 * ```
 */
export function defineSimulation<
  Params extends object = Empty,
  Output extends SampleOutput = number,
  Derived extends object = Empty,
  Input extends string = never,
>(
  definition: SimulationDefinition<Params, Output, Derived, Input>,
): MonteCarloSimulation<Params, Output, Derived, Record<Input, number>> {
  checkKeys(
    'the definition',
    definition,
    [
      'name',
      'params',
      'inputs',
      'correlations',
      'sample',
      'validate',
      'prepare',
      'exactMean',
      'uses',
      'module',
    ],
    'field',
  );
  checkType('sample', definition.sample, 'function');
  for (const hook of ['validate', 'prepare', 'exactMean', 'uses'] as const) {
    if (definition[hook] !== undefined) checkType(hook, definition[hook], 'function');
  }
  if (definition.module !== undefined) checkModule(definition.module);
  return new DefinedSimulation(definition as never) as never;
}
