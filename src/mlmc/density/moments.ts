// Turns the moments that a user gives into the target of a fit.
import { type Rows, combineRows, diagonalMatrix, multiply, sandwich } from '../../math/linear-algebra.js';
import { symmetricEigen } from '../../math/symmetric-eigen.js';
import { describe, isList } from '../../support/check.js';
import { type Basis, type FamilyBasis, checkBasis, leadingConstant } from '../bases/basis.js';
import { checkSymmetric, checkVector } from '../check-arrays.js';

/** Estimated means of a basis's functions, counting a sample outside the domain as 0. Other fields are ignored. */
export interface MomentEstimate {
  /** The estimated mean of each function. */
  readonly mean: ArrayLike<number>;
  /** The variance of each estimate: its standard error squared. */
  readonly variance?: ArrayLike<number>;
  /** The covariance matrix of the estimates. If given, it is used in place of `variance`. */
  readonly covariance?: ArrayLike<ArrayLike<number>>;
  /** The basis whose functions were averaged. */
  readonly basis?: Basis;
}

export interface Target {
  basis: FamilyBasis;
  /** The probability of the domain. The next two are conditional on it. */
  mass: number;
  mean: Float64Array;
  /** Undefined for exact moments. */
  covariance: Rows | undefined;
}

/** An honest estimate is this many standard errors out less than once in 1e8. */
export const IMPLAUSIBLE = 6;

/** Negative eigenvalues come from rounding or from noise, and would make the fit unbounded. */
function withoutNegativeVariance(matrix: Rows): Rows {
  const pairs = symmetricEigen(matrix);
  const lowest = pairs[pairs.length - 1].value;
  if (lowest < -1e-6 * Math.abs(pairs[0].value))
    throw new RangeError(
      `moments.covariance must be positive semi-definite; got an eigenvalue of ${lowest}.`,
    );
  const vectors = pairs.map(({ vector }) => vector);
  const weightsOf = (i: number): Float64Array =>
    Float64Array.from(pairs, ({ value, vector }) => Math.max(0, value) * vector[i]);
  return lowest >= 0 ? matrix : matrix.map((_, i) => combineRows(vectors, weightsOf(i), matrix.length));
}

function errorsOf({ variance, covariance }: MomentEstimate, size: number): Rows | undefined {
  if (covariance !== undefined)
    return withoutNegativeVariance(checkSymmetric('moments.covariance', covariance, size));
  return variance === undefined
    ? undefined
    : diagonalMatrix(checkVector('moments.variance', variance, size, { min: 0 }));
}

/** The matrix that gives the functions of `basis` from those of `source`. */
function conversion(basis: FamilyBasis, source: FamilyBasis): Rows {
  const familyOf = ({ family, domain, log, reference, hasOwnReference }: FamilyBasis): string =>
    `${family} on [${domain.join(', ')}]${log ? ' in log x' : ''}${hasOwnReference ? `, mapped onto [${reference.join(', ')}]` : ''}`;
  const identity = diagonalMatrix(new Float64Array(source.size).fill(1));
  if (familyOf(basis) === familyOf(source)) {
    if (basis.weights && !source.weights && basis.order <= source.size)
      return basis.weights.map((row) => identity[0].map((_, k) => row[k] ?? 0));
    const isPrefix = String(basis.weights) === String(source.weights?.slice(0, basis.size));
    if (isPrefix && basis.size <= source.size) return identity.slice(0, basis.size);
  }
  throw new RangeError(
    `basis must be made from moments.basis (${source.size} of ${familyOf(source)}); got ${basis.size} of ${familyOf(basis)}.`,
  );
}

/** Divides by the mass in the domain, carrying its error along to first order. */
function conditionOnDomain(basis: FamilyBasis, raw: Float64Array, errors: Rows | undefined): Target {
  const constant = leadingConstant(basis);
  const mass = raw[0] / constant;
  const slack = 1e-6 + (IMPLAUSIBLE * Math.sqrt(errors?.[0][0] ?? 0)) / Math.abs(constant);
  if (!(mass > 0 && mass <= 1 + slack))
    throw new RangeError(
      `The first moment is the probability of the domain, so it must be above 0 and at most 1; got ${mass}.`,
    );
  const mean = raw.map((value) => value / mass);
  const jacobian = diagonalMatrix(mean.map(() => 1 / mass));
  jacobian.forEach((row, k) => (row[0] = k === 0 ? 0 : -mean[k] / raw[0]));
  const covariance = errors && sandwich(jacobian, errors);
  return { basis, mass, mean, covariance: covariance?.some((row, k) => row[k] > 0) ? covariance : undefined };
}

export function resolveTarget(given: Basis | undefined, moments: ArrayLike<number> | MomentEstimate): Target {
  if (typeof moments !== 'object' || moments === null)
    throw new TypeError(
      `moments must be an array of numbers or { mean, variance, covariance }; got ${describe(moments)}.`,
    );
  const estimate = (isList(moments) ? { mean: moments } : moments) as MomentEstimate;
  const basis = checkBasis('basis', given ?? estimate.basis);
  const source = checkBasis('moments.basis', estimate.basis ?? basis);
  const rows = conversion(basis, source);
  const mean = Float64Array.from(
    checkVector(isList(moments) ? 'moments' : 'moments.mean', estimate.mean, source.size),
  );
  const errors = errorsOf(estimate, source.size);
  return conditionOnDomain(basis, multiply(rows, mean), errors && sandwich(rows, errors));
}

/** The target of the first `size` functions. */
export function truncateTarget({ basis, mass, mean, covariance }: Target, size: number): Target {
  return {
    basis: basis.resize(size),
    mass,
    mean: mean.slice(0, size),
    covariance: covariance?.slice(0, size).map((row) => row.slice(0, size)),
  };
}
