// @portable
// A European option on geometric Brownian motion, stepped by the Euler or the Milstein scheme (Giles, 2008).
import { type ParamOverrides, mergeParams } from '../../core/model/params.js';
import type { Rng } from '../../random/rng.js';
import { checkLognormalTerms } from '../../simulations/options/option.js';
import { LOGNORMAL_DEFAULTS, type LognormalTerms, payoffOn } from '../../simulations/options/terms.js';
import { checkChoice } from '../../support/check.js';
import type { Level, SamplePair } from '../definition.js';
import { type MultilevelSimulation, defineMultilevel } from '../simulation.js';

/** The parameters of {@link gbmOptionModel}: an option's terms, and how its path is stepped. */
export interface GbmOptionParams extends LognormalTerms {
  /** The time-stepping scheme. Default `'milstein'`. */
  scheme: 'euler' | 'milstein';
}

function growth(
  { rate, dividendYield, volatility, scheme }: GbmOptionParams,
  dt: number,
  shock: number,
): number {
  const euler = 1 + (rate - dividendYield) * dt + volatility * shock;
  return scheme === 'milstein' ? euler + 0.5 * volatility * volatility * (shock * shock - dt) : euler;
}

/** A step is a share of the maturity. Both paths follow one Brownian motion. */
function coupledPayoffs(rng: Rng, params: GbmOptionParams, { fineStep, coarseStep }: Level): SamplePair {
  const steps = Math.round(1 / coarseStep);
  const ratio = Math.round(coarseStep / fineStep);
  if (Math.abs(steps * coarseStep - 1) > 1e-9 || Math.abs(steps * ratio * fineStep - 1) > 1e-9)
    throw new RangeError(
      'Each step must go a whole number of times into the one before, and the first into 1.',
    );
  const dt = params.maturity / (steps * ratio);
  let [fine, coarse] = [params.spot, params.spot];
  for (let step = 0; step < steps; step++) {
    let sum = 0;
    for (let part = 0; part < ratio; part++) {
      const shock = Math.sqrt(dt) * rng.normal();
      fine *= growth(params, dt, shock);
      sum += shock;
    }
    coarse *= growth(params, ratio * dt, sum);
  }
  return { fine: payoffOn(fine, params), coarse: payoffOn(coarse, params) };
}

/**
 * Makes a multilevel model of a European option's discounted payoff, with 2^l time steps on level l.
 * `defaults` replaces some of its default parameters.
 */
export function gbmOptionModel(
  defaults?: ParamOverrides<GbmOptionParams>,
): MultilevelSimulation<GbmOptionParams> {
  return defineMultilevel({
    name: 'GBM Option',
    params: mergeParams<GbmOptionParams>({ ...LOGNORMAL_DEFAULTS, scheme: 'milstein' }, defaults),
    validate(params) {
      checkLognormalTerms(params);
      checkChoice('scheme', params.scheme, ['euler', 'milstein']);
    },
    sample: coupledPayoffs,
  });
}
