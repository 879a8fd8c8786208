import type { SampleOutput } from '../../backends/runners/outputs.js';
import type { Drawable } from '../../random/drawable.js';
import type { Rng } from '../../random/rng.js';
import { checkKeys, checkType } from '../../support/check.js';
import { type Correlation, checkInputs } from './inputs.js';
import { type ExactMean, type ModelModule, type PrepareContext, STANDS_ALONE } from './model.js';
import { checkModule } from '../place/send.js';
import { type Empty, MonteCarloSimulation } from './simulation.js';

export interface SimulationDefinition<
  Params extends object,
  Output extends SampleOutput,
  Derived extends object,
  Input extends string = never,
> {
  name?: string;
  /** The defaults. They also fix which names and types are allowed. */
  params?: Params;
  /** Uncertain inputs, from `ulam/distributions`. Each sample draws them first, and finds them among its parameters. */
  inputs?: Record<Input, Drawable>;
  /** Spearman's, as in `[['demand', 'cost', -0.4]]`. Pairs that are left out have none. */
  correlations?: readonly Correlation<NoInfer<Input>>[];
  /** Throws if the parameters make no sense. */
  validate?(params: NoInfer<Params>): void;
  /** Runs once before the samples. What it returns is added to their parameters. Write it above `sample`. */
  prepare?(params: NoInfer<Params>, context: PrepareContext): Derived | Promise<Derived>;
  /** One sample. It must take all its randomness from `rng`, and change nothing outside itself. */
  sample(rng: Rng, params: NoInfer<Params & Derived & Record<Input, number>>): Output | Promise<Output>;
  /** The true mean, for `validateConvergence` and `control`. */
  exactMean?(params: NoInfer<Params>): ExactMean;
  /** Lists the outer constants and functions that `sample` names, as in `() => [RATE, payoff]`. */
  uses?(): readonly unknown[];
  /** Lets workers import the model, if it cannot be compiled. */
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

/** Makes a simulation from one function. The types of its parameters come from their defaults. */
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
