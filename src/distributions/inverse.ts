// @portable
// Turns a random word, or a standard normal, into a draw. Every backend runs this code.
import { TWO_TO_32 } from '../math/constants.js';
import { exp } from '../math/exp.js';
import { log } from '../math/log.js';
import { log1p } from '../math/near-zero.js';
import { normalCdf } from '../math/normal-cdf.js';
import { normalQuantile } from '../math/normal-quantile.js';
import { itemAt } from '../support/item.js';

/** A table gives the quantile as a function of the normal score. It ends here, where the tail is 1e-21. */
export const REACH = 9.5;
/** A row of a `curve`: its centre, the inverse of its half-width, its least and greatest value, and 8 coefficients. */
export const ROW = 12;

/** A quantile function, as plain data. All forms have the same fields, so that a draw may choose among them. */
export interface Inverse {
  /** The last three are tables: of constants, of polynomials, and of polynomials that are rounded up. */
  readonly form:
    | 'uniform'
    | 'triangular'
    | 'exponential'
    | 'weibull'
    | 'pareto'
    | 'gumbel'
    | 'normal'
    | 'lognormal'
    | 'steps'
    | 'curve'
    | 'counts';
  /** The location or lower end, the scale or upper end, and the shape. */
  readonly a: number;
  readonly b: number;
  readonly c: number;
  /** The score at which each piece of a table ends. */
  readonly edges: Float64Array;
  /** For each of some equal cells from -REACH to REACH, the first piece that may hold a score. */
  readonly guide: Float64Array;
  readonly rows: Float64Array;
}

/** The standard normal that has `lower` below it and `upper` above. Only the smaller is read, since it has more digits. */
export function scoreOf(lower: number, upper: number): number {
  const z = normalQuantile(lower < upper ? lower : upper);
  return lower < upper ? z : -z;
}

function exponentialAt(lower: number, upper: number): number {
  return lower < 0.25 ? -log1p(-lower) : -log(upper);
}

export function takesScore(form: Inverse['form']): boolean {
  return (
    form === 'normal' || form === 'lognormal' || form === 'steps' || form === 'curve' || form === 'counts'
  );
}

function formulaAt(inverse: Inverse, lower: number, upper: number): number {
  const { form, a, b, c } = inverse;
  if (form === 'uniform') return lower < upper ? a + (b - a) * lower : b - (b - a) * upper;
  if (form === 'triangular') {
    const isRising = lower < c || c === 1;
    const reach = (b - a) * Math.sqrt(isRising ? lower * c : upper * (1 - c));
    return isRising ? a + reach : b - reach;
  }
  if (form === 'gumbel') return a - b * log(exponentialAt(upper, lower));
  const standard = exponentialAt(lower, upper);
  if (form === 'exponential') return b * standard;
  return b * exp((form === 'weibull' ? log(standard) : standard) / c);
}

export function curveAt(rows: ArrayLike<number>, at: number, z: number): number {
  const t = (z - itemAt(rows, at)) * itemAt(rows, at + 1);
  let x = itemAt(rows, at + 4);
  for (let i = 5; i < 12; i++) x = x * t + itemAt(rows, at + i);
  const least = itemAt(rows, at + 2);
  const most = itemAt(rows, at + 3);
  return x < least ? least : x > most ? most : x;
}

function tableAt(inverse: Inverse, score: number): number {
  const { form, edges, guide, rows } = inverse;
  const z = score > -REACH ? (score < REACH ? score : REACH) : -REACH;
  let piece = itemAt(guide, Math.floor((z + REACH) * ((guide.length - 1) / (2 * REACH))));
  while (itemAt(edges, piece) < z) piece++;
  if (form === 'steps') return itemAt(rows, piece);
  const x = curveAt(rows, ROW * piece, z);
  return form === 'counts' ? Math.ceil(x) : x;
}

function scoreFormAt(inverse: Inverse, z: number): number {
  const { form, a, b } = inverse;
  if (form === 'normal') return a + b * z;
  return form === 'lognormal' ? exp(a + b * z) : tableAt(inverse, z);
}

export function invertTails(inverse: Inverse, lower: number, upper: number): number {
  return takesScore(inverse.form)
    ? scoreFormAt(inverse, scoreOf(lower, upper))
    : formulaAt(inverse, lower, upper);
}

/** The quantile at (word + 0.5) / 2^32. Both tails are found in whole numbers, so they keep their digits in single precision too. */
export function invertWord(inverse: Inverse, word: number): number {
  return invertTails(inverse, (word + 0.5) / TWO_TO_32, (TWO_TO_32 - 1 - word + 0.5) / TWO_TO_32);
}

/** The quantile at the probability that a standard normal is below z. */
export function invertScore(inverse: Inverse, z: number): number {
  if (takesScore(inverse.form)) return scoreFormAt(inverse, z);
  const tail = normalCdf(-Math.abs(z));
  return formulaAt(inverse, z < 0 ? tail : 1 - tail, z < 0 ? 1 - tail : tail);
}
