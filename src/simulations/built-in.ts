import type { SampleOutput } from '../backends/runners/outputs.js';
import type { PrepareContext } from '../core/model/model.js';
import { type ParamOverrides, mergeParams } from '../core/model/params.js';
import { type Empty, MonteCarloSimulation } from '../core/model/simulation.js';
import type { SamplingPlan } from '../core/plan/plan.js';
import { isStratified } from '../random/stream.js';
import { checkKeys, checkNumber } from '../support/check.js';
import { portableSource } from '../support/portable.js';
import type { Bridging } from './shocks.js';

/** Kernels count steps in 32 bits. */
export const MAX_STEPS = 1e9;

/** How many samples a streamed run holds, where it has many outputs or needs no fine percentiles. */
export const SMALL_PILOT = 1 << 13;

export function checkSteps(name: string, steps: number): void {
  checkNumber(name, steps, { integer: true, min: 1, max: MAX_STEPS });
}

/** For an exact mean, which is unknown where its formula overflows. */
export function ifFinite(mean: number): number | undefined {
  return Number.isFinite(mean) ? mean : undefined;
}

export function refuseInputs(method: string, { inputs }: SamplingPlan): void {
  if (inputs) throw new TypeError(`${method} needs fixed parameters, but this model has uncertain inputs.`);
}

export function bridging({ sampling }: PrepareContext): Bridging {
  return { isBridged: isStratified(sampling) };
}

/** What the constructor of a built-in model takes: new defaults for any of its parameters, and a name. */
export type BuiltInOptions<Params> = ParamOverrides<Params> & {
  /** What results and reports call the model. Each class has its own default. An empty name is refused. */
  name?: string;
};

/** A model whose constructor takes new defaults. */
export abstract class BuiltInSimulation<
  Params extends object,
  Output extends SampleOutput = number,
  Derived extends object = Empty,
> extends MonteCarloSimulation<Params, Output, Derived> {
  constructor(name: string, defaults: Params, options: BuiltInOptions<Params> = {}) {
    checkKeys('params', options, [...Object.keys(defaults), 'name'], 'parameter');
    const { name: given = name, ...overrides } = options;
    super(given, mergeParams(defaults, overrides));
  }

  /** @internal False for a subclass with its own function. */
  protected hasOwnModel(): boolean {
    return portableSource(this.singleSimulation) !== undefined;
  }

  /** @internal For a method that follows the library's own paths. */
  protected requireOwnModel(method: string): void {
    if (!this.hasOwnModel())
      throw new TypeError(
        `${method} knows only the built-in paths, and this class has its own singleSimulation.`,
      );
  }

  /** @internal A tuned kernel or an exact mean stands for the original function only, not for a subclass's. */
  protected keepsModelOf(original: { prototype: { singleSimulation: unknown } }): boolean {
    return this.singleSimulation === original.prototype.singleSimulation;
  }
}
