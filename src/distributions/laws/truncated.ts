// A law that is held to an interval.
import { LOG_SQRT_2PI } from '../../math/constants.js';
import { exp } from '../../math/exp.js';
import { forEachNode } from '../../math/lobatto.js';
import { normalCdf } from '../../math/normal-cdf.js';
import { REACH, curveAt } from '../inverse.js';
import { type Curve, type Law, type Truncation, tailsOfScore } from './law.js';
import { logMassOf } from './log-mass.js';
import { searchQuantile } from './search.js';
import { type Piece, curveInverse, tabulate } from './table.js';

/** The tail at this score is 1e-200. */
const FAR_SCORE = 30;

/** The mean of a power of x - `centre`, as an integral over the normal score. */
function momentOf(curve: Curve, pieces: Piece[], centre: number, power: 1 | 2, tailIndex = Infinity): number {
  const term = (x: number): number => (power === 1 ? x - centre : (x - centre) * (x - centre));
  const quantile = (z: number): number => searchQuantile(curve, tailsOfScore(z));
  let [sum, size] = [0, 0];
  const add = (from: number, to: number, valueAt: (z: number) => number): void =>
    forEachNode(from, to, (z, weight) => {
      const part = weight * exp(-0.5 * z * z - LOG_SQRT_2PI) * term(valueAt(z));
      sum += part;
      size += Math.abs(part);
    });
  for (const { from, to, row } of pieces) add(from, to, (z) => curveAt(row, 0, z));
  for (const [side, end] of [
    [-1, curve.low],
    [1, curve.high],
  ]) {
    const index = Number.isFinite(end) ? Infinity : tailIndex;
    // Exact for a tail that is a pure power, which a heavy one has become by the end of the table.
    const beyond = (z: number): number => (term(quantile(side * z)) * normalCdf(-z)) / (1 - power / index);
    let z = REACH;
    for (; z < FAR_SCORE && index > 10 && Math.abs(beyond(z)) > 1e-17 * size; z++)
      add(z, z + 1, (score) => quantile(side * score));
    sum += index > power ? beyond(z) : term(end);
  }
  return sum;
}

/** Undefined if the law has no probability from `from` to `to`. */
export function truncateLaw(base: Law, from: number, to: number): Truncation | undefined {
  if (from <= base.low && to >= base.high) return { law: base, logMass: 0 };
  if (base.truncate) return base.truncate(from, to);
  const [low, high] = [Math.max(from, base.low), Math.min(to, base.high)];
  const logMass = logMassOf(base, low, high);
  if (!Number.isFinite(logMass)) return undefined;
  const shareOf = (a: number, b: number): number => Math.min(1, exp(logMassOf(base, a, b) - logMass));
  const curve: Curve = {
    ...{ low, high },
    logPdf: (x) => base.logPdf(x) - logMass,
    tails(x) {
      const lower = shareOf(low, x);
      return { lower, upper: lower < 0.9 ? 1 - lower : shareOf(x, high) };
    },
  };
  const pieces = tabulate(curve);
  const median = searchQuantile(curve, tailsOfScore(0));
  const { tailIndex } = base;
  const mean = median + momentOf(curve, pieces, median, 1, tailIndex);
  const law: Law = {
    ...{ ...curve, mean, tailIndex },
    variance: Number.isFinite(mean) ? momentOf(curve, pieces, mean, 2, tailIndex) : Infinity,
    quantile: (p) => searchQuantile(curve, p, median),
    inverse: () => curveInverse(pieces),
  };
  return { law, logMass };
}
