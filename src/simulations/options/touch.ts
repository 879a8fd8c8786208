// @portable
// When a Brownian motion first touches a level, for a rebate that is paid at that moment.
import { LOG_SQRT_2PI } from '../../math/constants.js';
import { exp } from '../../math/exp.js';
import { normalCdf } from '../../math/normal-cdf.js';

/**
 * The discount from the start of a step to a touch within it, without bias. `before` and `after` are the distances
 * of the step's ends from the level, and `decay` is the rate times the step's length.
 *
 * The time before the touch, over the time after it, is inverse Gaussian. Michael, Schucany and Haas (1976) draw that
 * as one of two roots, from a normal `shock` with the step's spread. Averaging the two keeps the sample smooth for Greeks.
 */
export function touchDiscount(before: number, after: number, shock: number, decay: number): number {
  const product = before * after;
  const half = 0.5 * shock * shock;
  const root = product + half + Math.sqrt(half * (half + 2 * product));
  // Without noise, a step that ends on the level touches it only then.
  if (root === 0) return exp(-decay);
  const early = exp((-decay * before * before) / (root + before * before));
  const late = exp((-decay * root) / (root + after * after));
  return early + (late - early) * (product / (root + product));
}

/**
 * The value of 1 that is paid at the touch, if that comes by maturity (Reiner and Rubinstein, 1991). The level is `gap`
 * away, `drift` leads away from it, and `decay` is the rate times the maturity. Near zero `sd` it may be NaN.
 */
export function touchValue(gap: number, drift: number, sd: number, decay: number): number {
  const [x, m] = [gap / sd, drift / sd];
  const square = m * m + 2 * decay;
  if (!(square < 0)) {
    const term = (root: number): number => exp(x * (root - m)) * normalCdf(-x - root);
    return term(Math.sqrt(square)) + term(-Math.sqrt(square));
  }
  // A negative rate can make that root imaginary. This series is in the moments of a driftless path's touch time.
  const edge = x * exp(-0.5 * x * x - LOG_SQRT_2PI);
  let [moment, factor, sum] = [2 * normalCdf(-x), 1, 0];
  for (let order = 1; order < 1000 && factor > 1e-17; order++) {
    sum += factor * moment;
    factor *= -square / (2 * order);
    moment = (edge - 0.5 * x * x * moment) / (order - 0.5);
  }
  return exp(-x * m) * sum;
}
