import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { checkNumber, checkPoint, isList } from '../../support/check.js';
import { type Basis, leadingConstant } from '../bases/basis.js';
import { Curve } from './curve.js';
import type { Fit } from './problem.js';

/** A function of one number, or of each number of an array, in any order. */
interface Elementwise {
  /** Takes one number, and returns the value there. */
  (x: number): number;
  /** Takes an array in any order, and returns the value at each of its numbers. */
  (xs: ArrayLike<number>): Float64Array;
}

/**
 * What {@link fitDensity} returns: the density of a quantity, given that it is in the basis's domain. Check
 * `converged` first.
 */
export interface Density {
  /** Whether the fit succeeded. If not, `pdf`, `logPdf`, `cdf` and `quantile` throw. */
  readonly converged: boolean;
  /** Why the fit failed, and what to try, if it did. */
  readonly reason: string | undefined;
  /** Returns the density at a number, or at each of an array. It is 0 outside the domain. */
  readonly pdf: Elementwise;
  /** Returns the natural logarithm of the density at a number, or at each of an array. */
  readonly logPdf: Elementwise;
  /** Returns the probability of a value up to a number, or up to each of an array. */
  readonly cdf: Elementwise;
  /** Returns the inverse of `cdf` at a probability from 0 to 1, or at each of an array. */
  readonly quantile: Elementwise;
  /** The functions that were used, which with `grow` may be fewer than were given. */
  readonly basis: Basis;
  /** The fitted coefficients. The density of x, or of log x, is exp(-Σ multipliers[k] × function k). */
  readonly multipliers: readonly number[];
  /** The probability of the domain, from the first moment. */
  readonly mass: number;
  /** The density's moments, minus the given ones divided by `mass`. */
  readonly residuals: readonly number[];
  /** The largest residual, in standard errors; 0 for exact moments. */
  readonly misfit: number;
  /** The weight of the roughness penalty, as given or as chosen. */
  readonly regularisation: number;
  /** How many Newton steps were taken, over all the fits that were tried. */
  readonly iterations: number;
}

const checkProbability = (name: string, p: unknown): number => checkNumber(name, p, { min: 0, max: 1 });

/** `reason` is given for a fit that failed. */
export function makeDensity(fit: Fit, reason: string | undefined): Density {
  const { basis, mass } = fit.target;
  const { axis } = basis;
  const curve = new Curve(fit);
  const elementwise = (name: string, check: typeof checkPoint, compute: (x: number) => number): Elementwise =>
    ((given: unknown) => {
      if (reason) throw new Error(`There is no density, as the fit did not converge. ${reason}`);
      if (!isList(given)) return compute(check(name, given));
      return Float64Array.from(given, (item, i) => compute(check(`${name}[${i}]`, item)));
    }) as Elementwise;
  const logPdf = (x: number): number =>
    axis.contains(x) ? curve.logPdf(axis.toReference(x)) - log(axis.stretch(x)) : -Infinity;
  const cdf = (x: number): number =>
    x <= axis.low ? 0 : x >= axis.high ? 1 : curve.cdf(axis.toReference(x));
  const quantile = (p: number): number =>
    p === 0 ? axis.low : p === 1 ? axis.high : axis.fromReference(curve.quantile(p));
  const multipliers = [...fit.multipliers];
  multipliers[0] += (fit.logTotal + log(axis.halfWidth)) / leadingConstant(basis);
  return {
    converged: !reason,
    reason,
    pdf: elementwise('x', checkPoint, (x) => exp(logPdf(x))),
    logPdf: elementwise('x', checkPoint, logPdf),
    cdf: elementwise('x', checkPoint, cdf),
    quantile: elementwise('probability', checkProbability, quantile),
    basis,
    multipliers,
    mass,
    residuals: [...fit.residuals],
    misfit: fit.misfit,
    regularisation: fit.regularisation,
    iterations: fit.iterations,
  };
}
