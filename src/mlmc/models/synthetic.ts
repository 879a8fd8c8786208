// @portable
import { type ParamOverrides, mergeParams } from '../../core/model/params.js';
import type { Rng } from '../../random/rng.js';
import { checkNumber } from '../../support/check.js';
import type { Level, SamplePair } from '../definition.js';
import { type MultilevelSimulation, defineMultilevel } from '../simulation.js';

/** The parameters of {@link syntheticModel}. */
export interface SyntheticParams {
  /** The mean of the normal input. Default 0. */
  mean: number;
  /** The standard deviation of the normal input, at least 0. Default 1. */
  std: number;
  /** The chance that a sample fails, whatever its value. From 0 to 1; default 0.02. */
  failureRate: number;
}

function perturbedNormal(rng: Rng, { mean, std, failureRate }: SyntheticParams, level: Level): SamplePair {
  const x = rng.normal(mean, std);
  if (rng.bernoulli(failureRate)) throw new Error('The synthetic solver failed, as it was asked to.');
  const error = Math.sqrt(1e-4 + Math.abs(x));
  return { fine: x + level.fineStep * error, coarse: x + level.coarseStep * error };
}

/**
 * Makes a cheap multilevel model for trying things out. It draws a normal x, and adds the error h √(1e-4 +
 * |x|) at the step h, so its true mean is that of x.
 */
export function syntheticModel(
  defaults?: ParamOverrides<SyntheticParams>,
): MultilevelSimulation<SyntheticParams> {
  return defineMultilevel({
    name: 'Synthetic',
    params: mergeParams<SyntheticParams>({ mean: 0, std: 1, failureRate: 0.02 }, defaults),
    validate({ mean, std, failureRate }) {
      checkNumber('mean', mean);
      checkNumber('std', std, { min: 0 });
      checkNumber('failureRate', failureRate, { min: 0, max: 1 });
    },
    sample: perturbedNormal,
  });
}
