// @portable
// Samplers that invert a distribution function.
import { log } from '../../math/log.js';
import { normalQuantile } from '../../math/normal-quantile.js';
import type { Rng } from '../rng.js';

export function standardExponential(rng: Rng): number {
  return -log(1 - rng.standardUniform());
}

export function fineNormal(rng: Rng): number {
  return normalQuantile(rng.standardUniform64());
}
