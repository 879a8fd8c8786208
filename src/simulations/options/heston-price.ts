// Heston's exact price, as a contour integral of the final price's moments. The form of the moments, and the
// contour, follow Andersen and Lake (2018), "Robust high-precision option pricing by Fourier transforms".
import { Complex } from '../../math/complex.js';
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { log1p } from '../../math/near-zero.js';
import { atan2 } from '../../math/trigonometric.js';
import { black, forwardOf } from './formulas.js';
import { type HestonParams, SMALLEST_XI, meanVariance } from './heston-variance.js';
import { discountOf, signOf } from './terms.js';

/** The contour leans by this slope, to the side where the integrand dies away instead of oscillating. */
const LEAN = 0.25;
/** The quadrature's variable runs this far each way, which spans 37 powers of ten. */
const REACH = 4;
const MAX_NODES = 1 << 13;
/** Halving the spacing about doubles the correct digits, so the error is far below this change. */
const TOLERANCE = 1e-9;

/** The maturity from which the final price's moment of this order is infinite (Andersen and Piterbarg, 2007). */
export function explosionTime(order: number, { kappa, xi, rho }: HestonParams): number {
  const pull = kappa - rho * xi * order;
  const square = pull * pull + xi * xi * order * (1 - order);
  const root = Math.sqrt(Math.abs(square));
  if (square < 0) return (2 * atan2(root, -pull)) / root;
  if (pull >= 0) return Infinity;
  return root === 0 ? -2 / pull : log1p((-2 * root) / (pull + root)) / root;
}

/** The log of the mean of (final price / forward)^s. Nothing here cancels as xi or kappa goes to 0. */
function logMoment(s: Complex, { v0, kappa, theta, xi, rho, maturity }: HestonParams): Complex {
  const convexity = s.times(s.scaled(1, -1));
  const pull = s.scaled(-rho * xi, kappa);
  const root = s
    .times(s.scaled(-xi * xi * (1 - rho) * (1 + rho), xi * (xi - 2 * kappa * rho)))
    .scaled(1, kappa * kappa)
    .sqrt();
  const [sum, difference] = [pull.plus(root), pull.plus(root.scaled(-1))];
  const limit =
    sum.squaredSize > difference.squaredSize ? convexity.over(sum) : difference.scaled(1 / (xi * xi));
  const halfTime =
    root.squaredSize > 0 ? root.scaled(-maturity).expm1().over(root.scaled(-2)) : new Complex(maturity / 2);
  const bend = limit.times(halfTime).scaled(xi * xi);
  const onStart = convexity.times(halfTime).over(bend.scaled(1, 1));
  const onLevel = limit.scaled(maturity).plus(bend.log1p().scaled(-2 / (xi * xi)));
  return onStart.scaled(v0).plus(onLevel.scaled(kappa * theta));
}

/** Where the contour crosses the real axis, and the log of the integrand there. */
interface Crossing {
  order: number;
  height: number;
}

function crossingAt(order: number, moneyness: number, params: HestonParams): Crossing {
  const moment = logMoment(new Complex(order), params).re;
  return { order, height: order * moneyness + moment - log(Math.abs(order * (order - 1))) };
}

/** Near the integrand's least value little cancels, so that even a tiny price keeps its digits. */
function lowestCrossing(moneyness: number, params: HestonParams): Crossing {
  let best = crossingAt(0.5, moneyness, params);
  for (let [gap, last] = [0.25, Infinity]; gap < 1e15; gap *= 1.25) {
    const orderAt = (distance: number): number => (moneyness < 0 ? 1 + distance : -distance);
    if (!(explosionTime(orderAt(1.02 * gap), params) > params.maturity)) break;
    const next = crossingAt(orderAt(gap), moneyness, params);
    if (!(next.height < last)) break;
    last = next.height;
    if (last < best.height) best = next;
  }
  return best;
}

/** The integral from 0 to infinity by Takahasi and Mori's (1974) exp-sinh rule, or NaN if it does not settle. */
function integrate(integrand: (x: number) => number, scale: number): number {
  let [sum, last] = [0, NaN];
  for (let nodes = 32; nodes <= MAX_NODES; nodes *= 2) {
    const spacing = (2 * REACH) / nodes;
    for (let i = 1; i < nodes; i += nodes === 32 ? 1 : 2) {
      const grown = exp(i * spacing - REACH);
      const x = scale * exp((Math.PI / 4) * (grown - 1 / grown));
      sum += integrand(x) * x * (Math.PI / 4) * (grown + 1 / grown);
    }
    const estimate = sum * spacing;
    if (!Number.isFinite(estimate)) break;
    if (Math.abs(estimate - last) <= TOLERANCE * Math.abs(estimate)) return estimate;
    last = estimate;
  }
  return NaN;
}

/** For an order above 1 this is the call, below 0 the put, and between them the call less the forward. */
function contourIntegral(
  { order, height }: Crossing,
  lean: number,
  moneyness: number,
  params: HestonParams,
): number {
  // The result would be below the least double.
  if (height < -800) return 0;
  const direction = new Complex(lean, 1);
  const integrand = (x: number): number => {
    const s = direction.scaled(x, order);
    const power = logMoment(s, params).plus(s.scaled(moneyness, -height)).exp();
    return power.times(direction).over(s.times(s.scaled(1, -1))).im;
  };
  const scale = Math.min(1 / Math.sqrt(meanVariance(params)), Math.abs(order) + 1);
  return (params.strike * exp(height) * integrate(integrand, scale)) / Math.PI;
}

/** NaN if the integral does not converge. */
export function hestonPrice(params: HestonParams): number {
  const { strike, v0, kappa, theta, xi, rho, maturity } = params;
  const [sign, forward, sd] = [signOf(params), forwardOf(params), Math.sqrt(meanVariance(params))];
  if (xi < SMALLEST_XI || sd === 0 || strike === 0)
    return discountOf(params) * black(sign, forward, strike, sd);
  const moneyness = log(forward / strike);
  const frequency = moneyness - (rho * (v0 + kappa * theta * maturity)) / xi;
  for (const crossing of [lowestCrossing(moneyness, params), crossingAt(0.5, moneyness, params)])
    for (const lean of [frequency > 0 ? -LEAN : LEAN, 0]) {
      const integral = contourIntegral(crossing, lean, moneyness, params);
      if (Number.isNaN(integral)) continue;
      const [forCall, forPut] =
        crossing.order > 1
          ? [0, strike - forward]
          : crossing.order < 0
            ? [forward - strike, 0]
            : [forward, strike];
      return discountOf(params) * Math.max(0, integral + (sign > 0 ? forCall : forPut));
    }
  return NaN;
}
