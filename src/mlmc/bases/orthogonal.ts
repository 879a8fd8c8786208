import { addScaled, dot } from '../../math/linear-algebra.js';
import { symmetricEigen } from '../../math/symmetric-eigen.js';
import { checkChoice, checkKeys, checkNumber } from '../../support/check.js';
import { checkSymmetric, checkVector } from '../check-arrays.js';
import { type Basis, checkBasis, leadingConstant } from './basis.js';
import { slopeThreshold } from './slope-threshold.js';

/** The options of {@link orthogonalBasis}. */
export interface OrthogonalOptions {
  /** The basis whose functions are combined. Its first function must be a constant. */
  basis: Basis;
  /**
   * The covariance matrix of the functions at one sample, not of their estimated means. A matrix of the
   * means of their products works too.
   */
  covariance: ArrayLike<ArrayLike<number>>;
  /** The functions' means. With them the new functions are centred, and so orthogonal to the constant too. */
  mean?: ArrayLike<number>;
  /**
   * Combinations whose variance is at most this are dropped. By default, those that are only noise or
   * rounding. `'slope'` also drops those that fall below the trend of the eigenvalues' logarithms.
   */
  threshold?: number | 'slope';
}

/** A smaller variance, as a share of the largest, is rounding. */
const ROUNDING = 1e-13;

/** Takes out what varies with the first function. That turns means of products into a covariance. */
function givenFirst([first, ...others]: Float64Array[]): Float64Array[] {
  const varies = others.every((row, i) => first[0] > ROUNDING * Math.abs(row[i + 1]));
  return others.map((row) => addScaled(row, varies && first[0] ? -row[0] / first[0] : 0, first).subarray(1));
}

/**
 * Makes a basis of the constant 1, followed by uncorrelated combinations of a basis's functions, each of
 * variance 1, from the best determined to the worst.
 */
export function orthogonalBasis(options: OrthogonalOptions): Basis {
  checkKeys('options', options, ['basis', 'covariance', 'mean', 'threshold']);
  const basis = checkBasis('basis', options.basis);
  const constant = leadingConstant(basis);
  const pairs = symmetricEigen(givenFirst(checkSymmetric('covariance', options.covariance, basis.size)));
  const [first, ...mean] =
    options.mean === undefined
      ? [constant, ...pairs.map(() => 0)]
      : checkVector('mean', options.mean, basis.size);
  checkNumber('mean[0] over the constant', first / constant, { above: 0 });
  // No true variance is negative, so the lowest one shows the size of the noise.
  const noise = Math.max(0, ...pairs.map(({ value }) => Math.max(-value, ROUNDING * value)));
  const { threshold: given = noise } = options;
  if (typeof given === 'string') checkChoice('threshold, if not a number,', given, ['slope']);
  const threshold =
    given === 'slope'
      ? Math.max(noise, slopeThreshold(pairs.map(({ value }) => value).filter((value) => value > 0)))
      : checkNumber('threshold', given, { min: 0 });
  const rows = pairs
    .filter(({ value }) => value > threshold)
    .map(({ value, vector }) => vector.map((weight) => weight / Math.sqrt(value)))
    .map((row) => [-dot(row, Float64Array.from(mean)) / first, ...row]);
  return basis.combine([[1 / constant, ...pairs.map(() => 0)], ...rows]);
}
