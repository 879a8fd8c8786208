// @portable
// Andersen's (2008) quadratic-exponential scheme, with his martingale correction.
import type { ParamOverrides } from '../../core/model/params.js';
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { expm1 } from '../../math/near-zero.js';
import { normalCdf } from '../../math/normal-cdf.js';
import type { Rng } from '../../random/rng.js';
import { checkNumber } from '../../support/check.js';
import { checkSteps } from '../built-in.js';
import { type Bridging, shocksOf } from '../shocks.js';
import type { Smoothness } from './greeks.js';
import { OptionSimulation, checkTerms } from './option.js';
import { OPTION_DEFAULTS, type OptionTerms, payoffOn } from './terms.js';

/** The variance follows dv = kappa (theta - v) dt + xi √v dW from v0, with correlation rho to the price. */
export interface HestonParams extends OptionTerms {
  /** Default 0.04. */
  v0: number;
  /** Default 2. */
  kappa: number;
  /** Default 0.04. */
  theta: number;
  /** Default 0.3. */
  xi: number;
  /** Default -0.7. */
  rho: number;
  /** Default 252. Use at least 32 a year. */
  nSteps: number;
}

/** Above this squared relative spread, the next variance is drawn from an atom at 0 and an exponential. */
const QUADRATIC_LIMIT = 1.5;
/** The scheme divides by xi. Below this, the variance is taken as certain. */
const SMALLEST_XI = 1e-8;

/** The integral of e^(-kappa t) over a time. */
function decayedTime(kappa: number, time: number): number {
  return kappa > 0 ? -expm1(-kappa * time) / kappa : time;
}

/** The next variance, and the log of the mean of e^(tilt × it). That is NaN if the mean is infinite. */
function nextVariance(
  mean: number,
  spread: number,
  z: number,
  tilt: number,
): { next: number; logMoment: number } {
  const psi = spread / (mean * mean);
  if (!(psi > 1e-100)) return { next: mean, logMoment: tilt * mean };
  if (psi <= QUADRATIC_LIMIT) {
    const ratio = 2 / psi;
    const square = ratio - 1 + Math.sqrt(ratio * (ratio - 1));
    const scale = mean / (1 + square);
    const root = Math.sqrt(square) + z;
    const room = 1 - 2 * tilt * scale;
    return { next: scale * root * root, logMoment: (tilt * square * scale) / room - 0.5 * log(room) };
  }
  const positive = 2 / (psi + 1);
  const size = mean / positive;
  const tail = normalCdf(-z);
  const room = 1 - tilt * size;
  return {
    next: tail < positive ? size * log(positive / tail) : 0,
    logMoment: room > 0 ? log(1 - positive + positive / room) : NaN,
  };
}

/** A European option under Heston's (1993) stochastic volatility. */
export class HestonSimulation extends OptionSimulation<HestonParams> {
  constructor(defaults?: ParamOverrides<HestonParams>) {
    const variance = { v0: 0.04, kappa: 2, theta: 0.04, xi: 0.3, rho: -0.7, nSteps: 252 };
    super('Heston Option', { ...OPTION_DEFAULTS, ...variance }, defaults);
  }

  override validate(params: HestonParams): void {
    checkTerms(params);
    for (const name of ['v0', 'kappa', 'theta', 'xi'] as const) checkNumber(name, params[name], { min: 0 });
    checkNumber('rho', params.rho, { min: -1, max: 1 });
    checkSteps('nSteps', params.nSteps);
  }

  singleSimulation(rng: Rng, params: HestonParams & Bridging): number {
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

  /** @internal The final price may be far more peaked than a lognormal, so its spread is taken as half. */
  protected smoothness({ v0, kappa, theta, maturity }: HestonParams): Smoothness {
    const variance = Math.max(0, theta * maturity + (v0 - theta) * decayedTime(kappa, maturity));
    return {
      volatility: Math.sqrt(v0),
      withVolatility: (other) => ({ v0: other * other }),
      spread: Math.sqrt(variance) / 2,
    };
  }
}
