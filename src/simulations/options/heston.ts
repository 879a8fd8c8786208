// @portable
// Andersen's (2008) quadratic-exponential scheme, with his martingale correction.
import { exp } from '../../math/exp.js';
import type { Rng } from '../../random/rng.js';
import { checkNumber } from '../../support/check.js';
import { type BuiltInOptions, checkSteps, ifFinite } from '../built-in.js';
import { withDefaults } from '../defaults.js';
import { type Bridging, shocksOf } from '../shocks.js';
import type { Smoothness } from './greeks.js';
import { hestonAdvice } from './heston-advice.js';
import { hestonPrice } from './heston-price.js';
import {
  type HestonParams,
  SMALLEST_XI,
  decayedTime,
  meanVariance,
  nextVariance,
} from './heston-variance.js';
import { OptionSimulation, checkTerms } from './option.js';
import { OPTION_DEFAULTS, payoffOn } from './terms.js';

/**
 * A European option under Heston's (1993) stochastic volatility.
 *
 * @example
 * ```js
 * import { HestonSimulation } from 'ulam';
 *
 * const option = new HestonSimulation({ strike: 110, xi: 0.5, nSteps: 32 });
 * const { mean, stdError } = await option.run(20_000, { seed: 1 });
 * console.log(mean, stdError, option.exactMean(option.defaults));
 * ```
 */
export class HestonSimulation extends OptionSimulation<HestonParams> {
  /** Takes new defaults, and a `name`. An unknown parameter, or one of the wrong type, is a `TypeError`. */
  constructor(defaults?: BuiltInOptions<HestonParams>) {
    const variance = { v0: 0.04, kappa: 2, theta: 0.04, xi: 0.3, rho: -0.7, nSteps: 252 };
    super('Heston Option', { ...OPTION_DEFAULTS, ...variance }, defaults);
  }

  /** Throws a `RangeError` that names any parameter out of its range. Every run calls it first. */
  override validate(params: HestonParams): void {
    checkTerms(params);
    for (const name of ['v0', 'kappa', 'theta', 'xi'] as const) checkNumber(name, params[name], { min: 0 });
    checkNumber('rho', params.rho, { min: -1, max: 1 });
    checkSteps('nSteps', params.nSteps);
  }

  /**
   * One discounted payoff. Parameters that are left out take the model's defaults, and ranges are not checked.
   * It throws a `RangeError` if the steps are too long for `xi` and `rho`.
   */
  singleSimulation(rng: Rng, given?: Partial<HestonParams & Bridging>): number {
    const params = withDefaults<HestonParams & Bridging>(this, given);
    const { kappa, theta, maturity, nSteps } = params;
    const xi = params.xi < SMALLEST_XI ? 0 : params.xi;
    const rho = xi === 0 ? 0 : params.rho;
    const dt = maturity / nSteps;
    const decay = exp(-kappa * dt);
    const time = decayedTime(kappa, dt);
    const onNext = (xi === 0 ? 0 : (rho / xi) * (1 + 0.5 * kappa * dt)) - 0.25 * dt;
    const weight = 0.5 * dt * (1 - rho * rho);
    const shock = shocksOf(rng, params, nSteps, 2);
    let variance = params.v0;
    let logReturn = (params.rate - params.dividendYield) * maturity;
    for (let step = 0; step < nSteps; step++) {
      const mean = theta * kappa * time + variance * decay;
      const spread = xi * xi * time * (variance * decay + 0.5 * theta * kappa * time);
      const { next, logMoment } = nextVariance(mean, spread, shock(step, 0), onNext + 0.5 * weight);
      logReturn +=
        onNext * next -
        logMoment -
        0.5 * weight * variance +
        Math.sqrt(weight * (variance + next)) * shock(step, 1);
      variance = next;
    }
    if (Number.isNaN(logReturn))
      throw new RangeError('The steps are too long for so high an xi and rho. Raise nSteps.');
    return payoffOn(params.spot * exp(logReturn), params);
  }

  /** The price under the model itself, which the steps only approach. Undefined if its integral does not converge. */
  override exactMean(params: HestonParams): number | undefined {
    return this.keepsModelOf(HestonSimulation) ? ifFinite(hestonPrice(params)) : undefined;
  }

  /** @internal */
  override biasAdvice(params: HestonParams): string {
    return hestonAdvice(params);
  }

  /** @internal The final price may be far more peaked than a lognormal, so its spread is taken as half. */
  protected smoothness(params: HestonParams): Smoothness<HestonParams> {
    return {
      volatility: Math.sqrt(params.v0),
      withVolatility: (other) => ({ v0: other * other }),
      spread: Math.sqrt(meanVariance(params)) / 2,
      formula: hestonPrice,
    };
  }
}
