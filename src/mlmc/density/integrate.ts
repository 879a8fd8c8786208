// Adaptive integrals of functions that a user gives, which may have jumps, kinks or poles at the ends.
import { addScaled } from '../../math/linear-algebra.js';
import { equalPanels, forEachNode } from '../../math/lobatto.js';
import type { Axis } from '../bases/axis.js';

/** A peak must be wider than about 1/5,000 of the domain to be found. */
const FIRST_PANELS = 64;
const MAX_SPLITS = 2000;
/** Errors, as shares of the largest integral: the one sought, and the worst that is returned. */
const SOUGHT = 1e-13;
const TOLERATED = 1e-6;
/** Keeps nodes off the very ends, where a formula may give 0 / 0. */
const INSIDE = 1 - Number.EPSILON;

interface Piece {
  low: number;
  high: number;
  halves: Float64Array[];
  error: number;
}

/** Writes each of the functions at x, which is t on the reference interval. */
type Integrand = (x: number, t: number, out: Float64Array) => void;

/** The integrals of `size` functions over the axis's domain. It halves the worst panel until all are good. */
export function integrate(axis: Axis, size: number, integrand: Integrand): Float64Array {
  const values = new Float64Array(size);
  const sumOver = (low: number, high: number): Float64Array => {
    const sum = new Float64Array(size);
    forEachNode(low, high, (t, weight) => {
      const x = axis.fromReference(Math.max(-INSIDE, Math.min(INSIDE, t)));
      integrand(x, t, values);
      addScaled(sum, weight * axis.stretch(x), values);
    });
    return sum;
  };
  const measure = (low: number, high: number, whole = sumOver(low, high)): Piece => {
    const halves = [sumOver(low, (low + high) / 2), sumOver((low + high) / 2, high)];
    const error = whole.reduce(
      (most, value, k) => Math.max(most, Math.abs(halves[0][k] + halves[1][k] - value)),
      0,
    );
    return { low, high, halves, error };
  };
  const totalOf = (parts: Piece[]): Float64Array =>
    parts
      .flatMap(({ halves }) => halves)
      .reduce((sum, half) => addScaled(sum, 1, half), new Float64Array(size));
  const largestOf = (total: Float64Array): number =>
    total.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

  const pieces = equalPanels(FIRST_PANELS).map(([low, high]) => measure(low, high));
  for (let splits = 0, scale = 0; splits < MAX_SPLITS; splits++) {
    if (splits % 16 === 0) scale = largestOf(totalOf(pieces));
    const worst = pieces.reduce((at, { error }, i) => (error > pieces[at].error ? i : at), 0);
    const { low, high, halves, error } = pieces[worst];
    if (!(error > SOUGHT * scale)) break;
    pieces.splice(
      worst,
      1,
      measure(low, (low + high) / 2, halves[0]),
      measure((low + high) / 2, high, halves[1]),
    );
  }
  const [total, error] = [totalOf(pieces), pieces.reduce((sum, piece) => sum + piece.error, 0)];
  if (error <= TOLERATED * largestOf(total)) return total;
  throw new RangeError(
    `The density must be smooth enough to integrate over [${axis.low}, ${axis.high}]; got an error of ${error}.`,
  );
}
