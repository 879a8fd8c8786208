// The mathematics of a distribution, with no checks of arguments and no name.
import { exp } from '../../math/exp.js';
import { normalCdf } from '../../math/normal-cdf.js';
import { type Tails, fromLower, fromUpper } from '../../math/tails.js';
import { type Inverse, scoreOf } from '../inverse.js';

/** What a search for a quantile needs. Both functions are asked only from `low` to `high`. */
export interface Curve {
  readonly low: number;
  readonly high: number;
  /** Of the density, or of the probability where a value has its own. */
  logPdf(x: number): number;
  /** The probabilities of at most x, and of more. */
  tails(x: number): Tails;
}

export interface Law extends Curve {
  /** Where it is more exact than the exponential of `logPdf`. */
  pdf?(x: number): number;
  /** The least x that has these tails, for a probability strictly between 0 and 1. */
  quantile(p: Tails): number;
  readonly mean: number;
  readonly variance: number;
  /** For a tail that falls as a power of x: that power. Only lower moments exist. */
  readonly tailIndex?: number;
  /** It may make a table, which takes milliseconds. */
  inverse(): Inverse;
  /** The values that have a probability of their own, in order, but for those too rare for a table. */
  atoms?(): ArrayLike<number>;
  /** For a law that has atoms or parts. Undefined if it has no probability there. */
  truncate?(low: number, high: number): Truncation | undefined;
}

export interface Truncation {
  law: Law;
  /** The logarithm of the probability that was kept. */
  logMass: number;
}

export function tailsAt(curve: Curve, x: number): Tails {
  return x < curve.low ? fromLower(0) : x >= curve.high ? fromUpper(0) : curve.tails(x);
}

export function logPdfAt(curve: Curve, x: number): number {
  return x >= curve.low && x <= curve.high && Number.isFinite(x) ? curve.logPdf(x) : -Infinity;
}

export function pdfAt(law: Law, x: number): number {
  return law.pdf && x >= law.low && x <= law.high ? law.pdf(x) : exp(logPdfAt(law, x));
}

export function tailsOfScore(z: number): Tails {
  return z < 0 ? fromLower(normalCdf(z)) : fromUpper(normalCdf(-z));
}

/** The standard normal that has the same tails as x. */
export function scoreAt(curve: Curve, x: number): number {
  const { lower, upper } = tailsAt(curve, x);
  return scoreOf(lower, upper);
}

/** The gap from x to its neighbours, or up to twice that. */
export function spacingAt(x: number): number {
  return Math.max(Math.abs(x) * Number.EPSILON, Number.MIN_VALUE);
}
