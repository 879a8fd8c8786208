// The probability of an interval, where a difference of tails would underflow or cancel.
import { exp } from '../../math/exp.js';
import { forEachNode } from '../../math/lobatto.js';
import { log } from '../../math/log.js';
import { type Curve, logPdfAt, tailsAt } from './law.js';

/** A smaller tail has lost digits to underflow, and a smaller share of one has lost them to cancellation. */
const [LEAST_TAIL, LEAST_SHARE] = [1e-280, 1e-3];
/** One rule of 16 nodes is exact while the density falls by no more than e to this power. */
const MAX_FALL = 8;

/** Goes from the denser end, in panels that grow. In a far tail or a short interval, a density only falls that way. */
function integrate(curve: Curve, low: number, high: number): number {
  const [start, end] = logPdfAt(curve, low) >= logPdfAt(curve, high) ? [low, high] : [high, low];
  const peak = logPdfAt(curve, start);
  if (peak === -Infinity) return peak;
  let sum = 0;
  for (let [x, width] = [start, Math.min(high - low, Math.abs(start) || 1)]; x !== end;) {
    const next = start < end ? Math.min(x + width, end) : Math.max(x - width, end);
    if (next === x) break;
    if (!(logPdfAt(curve, x) - logPdfAt(curve, next) <= MAX_FALL)) {
      width /= 4;
      continue;
    }
    const before = sum;
    const [from, to] = [Math.min(x, next), Math.max(x, next)];
    forEachNode(from, to, (t, weight) => (sum += weight * exp(curve.logPdf(Math.min(t, to)) - peak)));
    if (sum === before) break;
    [x, width] = [next, Math.min(2 * width, Math.abs(next) || 1)];
  }
  return peak + log(sum);
}

/** Of the probability between two values, for a law with a density. */
export function logMassOf(curve: Curve, from: number, to: number): number {
  const [low, high] = [Math.max(from, curve.low), Math.min(to, curve.high)];
  if (!(low < high)) return -Infinity;
  const [first, second] = [tailsAt(curve, low), tailsAt(curve, high)];
  const [larger, smaller] =
    second.lower < first.upper ? [second.lower, first.lower] : [first.upper, second.upper];
  const mass = larger - smaller;
  return mass > LEAST_TAIL && mass > LEAST_SHARE * larger ? log(mass) : integrate(curve, low, high);
}
