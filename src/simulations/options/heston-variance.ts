// @portable
// Heston's variance, and a step of it by Andersen's (2008) quadratic-exponential scheme.
import { log } from '../../math/log.js';
import { expm1 } from '../../math/near-zero.js';
import { normalCdf } from '../../math/normal-cdf.js';
import type { OptionTerms } from './terms.js';

/** The parameters of `HestonSimulation`. The variance follows dv = kappa (theta - v) dt + xi √v dW from v0. */
export interface HestonParams extends OptionTerms {
  /** Today's variance per year, the square of the volatility. At least 0; default 0.04. */
  v0: number;
  /** How fast the variance returns to `theta`, per year. At least 0; default 2. */
  kappa: number;
  /** The long-run variance per year. At least 0; default 0.04. */
  theta: number;
  /** The volatility of the variance. At least 0; default 0.3. */
  xi: number;
  /** The correlation of the variance's shocks with the price's, from -1 to 1; default -0.7. */
  rho: number;
  /** For the whole maturity, from 1 to 1e9; default 252. A run warns if too few steps bias its price. */
  nSteps: number;
}

/** Above this squared relative spread, the next variance is drawn from an atom at 0 and an exponential. */
const QUADRATIC_LIMIT = 1.5;
/** The scheme divides by xi. Below this, the variance is taken as certain. */
export const SMALLEST_XI = 1e-8;

/** The integral of e^(-kappa t) over a time. */
export function decayedTime(kappa: number, time: number): number {
  return kappa > 0 ? -expm1(-kappa * time) / kappa : time;
}

/** The mean of the variance's integral up to maturity. */
export function meanVariance({ v0, kappa, theta, maturity }: HestonParams): number {
  return Math.max(0, theta * maturity + (v0 - theta) * decayedTime(kappa, maturity));
}

/** The next variance, and the log of the mean of e^(tilt × it). That is NaN if the mean is infinite. */
export function nextVariance(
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
