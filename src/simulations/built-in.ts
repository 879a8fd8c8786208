import type { SampleOutput } from '../backends/outputs.js';
import { type ParamOverrides, mergeParams } from '../core/params.js';
import { type Empty, MonteCarloSimulation } from '../core/simulation.js';

/** Kernels count steps in 32 bits. */
export const MAX_STEPS = 1e9;

/** A model whose constructor takes new defaults. */
export abstract class BuiltInSimulation<
  Params extends object,
  Output extends SampleOutput = number,
  Derived extends object = Empty,
> extends MonteCarloSimulation<Params, Output, Derived> {
  constructor(name: string, defaults: Params, overrides: ParamOverrides<Params> | undefined) {
    super(name, mergeParams(defaults, overrides));
  }

  /** @internal A tuned kernel stands for the original function only, not for a subclass's. */
  protected keepsModelOf(original: { prototype: { singleSimulation: unknown } }): boolean {
    return this.singleSimulation === original.prototype.singleSimulation;
  }
}
