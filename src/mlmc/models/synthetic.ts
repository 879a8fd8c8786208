// @portable
import { type ParamOverrides, mergeParams } from '../../core/model/params.js';
import type { Rng } from '../../random/rng.js';
import { checkNumber } from '../../support/check.js';
import type { Level, SamplePair } from '../definition.js';
import { type MultilevelSimulation, defineMultilevel } from '../simulation.js';

export interface SyntheticParams {
  /** Of the normal input; defaults 0 and 1. */
  mean: number;
  std: number;
  /** The chance that a sample fails, whatever its value; default 0.02. */
  failureRate: number;
}

function perturbedNormal(rng: Rng, { mean, std, failureRate }: SyntheticParams, level: Level): SamplePair {
  const x = rng.normal(mean, std);
  if (rng.bernoulli(failureRate)) throw new Error('The synthetic solver failed, as it was asked to.');
  const error = Math.sqrt(1e-4 + Math.abs(x));
  return { fine: x + level.fineStep * error, coarse: x + level.coarseStep * error };
}

/** A normal x with the error h √(1e-4 + |x|) at the step h. It is cheap, and its limit is known. */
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
