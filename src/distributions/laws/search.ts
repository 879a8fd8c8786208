// Roots of rising functions, to the last digit.
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import type { Tails } from '../../math/tails.js';
import { type Curve, tailsAt } from './law.js';

/** About half of the doubles between the two lie on each side of it, so 64 halvings reach any number. */
function middle(low: number, high: number): number {
  if (low < 0) return high > 0 ? 0 : -middle(-high, -low);
  const [small, large] = [Math.max(low, Number.MIN_VALUE), Math.min(high, Number.MAX_VALUE)];
  return large > 4 * small ? Math.sqrt(small) * Math.sqrt(large) : low + (large - low) / 2;
}

/** The least x above `low` at which `isReached` holds, or `high`. `precision` is relative. */
export function bisect(isReached: (x: number) => boolean, low: number, high: number, precision = 0): number {
  for (let x = middle(low, high); x > low && x < high; x = middle(low, high)) {
    if (isReached(x)) high = x;
    else low = x;
    if (high - low < precision * Math.abs(x)) break;
  }
  return high;
}

/** The same among whole numbers. */
export function bisectWhole(isReached: (k: number) => boolean, low: number, high: number): number {
  while (high - low > 1) {
    const k = low + Math.floor((high - low) / 2);
    if (isReached(k)) high = k;
    else low = k;
  }
  return high;
}

/** From a miss this small, one more step of Newton's is exact. */
const NEARLY = 1e-9;

/** Newton's method on the logarithm of the smaller tail. It bisects wherever a step does not halve the miss. */
export function searchQuantile(
  curve: Curve,
  p: Tails,
  guess = NaN,
  low = curve.low,
  high = curve.high,
): number {
  const side = p.lower < p.upper ? 'lower' : 'upper';
  let lastMiss = Infinity;
  for (let x = guess; ;) {
    if (!(x > low && x < high)) {
      x = middle(low, high);
      lastMiss = Infinity;
    }
    if (!(x > low && x < high)) return low === curve.low && tailsAt(curve, low).lower >= p.lower ? low : high;
    const tail = curve.tails(x)[side];
    const miss = side === 'lower' ? log(tail / p.lower) : -log(tail / p.upper);
    if (miss >= 0) high = x;
    else low = x;
    const step = miss * exp(log(tail) - curve.logPdf(x));
    const isNear = Math.abs(miss) < NEARLY && Math.abs(step) < NEARLY * Math.max(Math.abs(x), 1e-300);
    if (isNear && x - step >= low && x - step <= high) return x - step;
    x = Math.abs(miss) < lastMiss / 2 ? x - step : NaN;
    lastMiss = Math.abs(miss);
  }
}
