import { checkChoice, checkKeys, checkNumber, checkType, describe } from '../../support/check.js';
import { formatNumber } from '../../support/text.js';
import type { Basis } from '../bases/basis.js';
import { type Density, makeDensity } from './density.js';
import { IMPLAUSIBLE, type MomentEstimate, resolveTarget } from './moments.js';
import type { Decay, Fit, FitProgress, Settings } from './problem.js';
import { fitGrowingBasis, fitWholeBasis } from './search.js';

/** The options of {@link fitDensity}. */
export interface FitOptions {
  /**
   * The means of the basis's functions: estimates with their errors, as from `quantity.moments`, or an
   * array of exact ones.
   */
  moments: ArrayLike<number> | MomentEstimate;
  /**
   * The functions to fit. Default `moments.basis`. If both are given, this must be a part or a combination
   * of that.
   */
  basis?: Basis;
  /**
   * How strongly to smooth the log density, from 0 to 1e6. The default, `'auto'`, chooses it from the
   * moments' errors.
   */
  regularisation?: number | 'auto';
  /**
   * Keeps the density from rising towards both ends of the domain (`true`), or the `'lower'` or `'upper'`
   * one. Default false.
   */
  decay?: Decay;
  /** Whether to add the functions one by one, and keep the best number of them. Default false. */
  grow?: boolean;
  /** The most Newton steps for each fit that is tried, from 1 to 100,000. Default 200. */
  maxIterations?: number;
  /**
   * Stops once the residuals' norm is at most this, in functions that are orthonormal on the domain. It is above 0 and
   * at most 0.1, and a fit that cannot reach it has not converged. Default: as far as rounding allows.
   */
  tolerance?: number;
  /** An earlier fit that converged, of any basis. Newton's method starts from it wherever that is the better start. */
  start?: Density;
  /** Called before each fit's first Newton step, and after every step. An error that it throws ends the fit. */
  onIteration?(progress: FitProgress): void;
}

/** Beyond its domain, the earlier fit is taken to stay level. */
function logPdfOf(start: Density): (x: number) => number {
  if (start?.converged !== true || typeof start.logPdf !== 'function')
    throw new TypeError(
      `start must be a result of fitDensity that converged; got ${start?.converged === false ? 'one that did not' : describe(start)}.`,
    );
  const [low, high] = start.basis.domain;
  return (x) => start.logPdf(Math.min(high, Math.max(low, x)));
}

function checkSettings({
  tolerance,
  start,
  onIteration,
  regularisation = 'auto',
  decay = false,
  maxIterations = 200,
}: FitOptions): Settings {
  if (tolerance !== undefined) checkNumber('tolerance', tolerance, { above: 0, max: 0.1 });
  if (onIteration !== undefined) checkType('onIteration', onIteration, 'function');
  return {
    ...{ tolerance, onIteration, start: start === undefined ? start : logPdfOf(start) },
    regularisation:
      typeof regularisation === 'string'
        ? checkChoice('regularisation, if not a number,', regularisation, ['auto'] as const)
        : checkNumber('regularisation', regularisation, { min: 0, max: 1e6 }),
    decay:
      typeof decay === 'boolean'
        ? decay
        : checkChoice('decay, if not a boolean,', decay, ['lower', 'upper'] as const),
    maxIterations: checkNumber('maxIterations', maxIterations, { integer: true, min: 1, max: 1e5 }),
  };
}

function failureOf(fit: Fit, { regularisation, decay, tolerance }: Settings): string | undefined {
  if (!fit.converged) {
    const miss = formatNumber(Math.max(...fit.residuals.map(Math.abs)), 2);
    return (
      `After ${fit.iterations} Newton steps a moment is still out by ${miss}. ` +
      'Perhaps no density has these moments, or it is all but 0 on much of the domain. ' +
      `Try ${tolerance ? 'a larger tolerance, ' : ''}${fit.target.covariance ? '' : "the moments' variances, "}a narrower domain, fewer functions or more regularisation.`
    );
  }
  // Smoothing that the user chose may move the moments as far as it likes.
  if (fit.misfit <= IMPLAUSIBLE || (regularisation !== 'auto' && regularisation > 0)) return undefined;
  return (
    `The fit misses a moment by ${formatNumber(fit.misfit, 2)} standard errors. ` +
    `Check that the variances are not too small, and that the quantity has a density${decay ? ' that decays' : ''}.`
  );
}

/**
 * Finds the density of greatest entropy that has the given moments, to within their errors. A fit that
 * fails does not throw, but has `converged: false`. Throws `RangeError` if the basis's functions are not
 * linearly independent.
 *
 * @example
 * ```js
 * import { fitDensity, legendre, syntheticModel } from 'ulam/mlmc';
 *
 * const result = await syntheticModel().run({ counts: [20_000, 2000, 200], seed: 1 });
 * const value = result.quantity();
 * const density = fitDensity({ moments: value.moments(legendre(5, value.domain())) });
 * console.log(density.converged ? density.quantile([0.05, 0.95]) : density.reason);
 * ```
 */
export function fitDensity(options: FitOptions): Density {
  checkKeys('options', options, [
    'basis',
    'moments',
    'regularisation',
    'decay',
    'grow',
    'maxIterations',
    'tolerance',
    'start',
    'onIteration',
  ]);
  const { grow = false } = options;
  checkType('grow', grow, 'boolean');
  const settings = checkSettings(options);
  const target = resolveTarget(options.basis, options.moments);
  if (settings.regularisation === 'auto' && !target.covariance) settings.regularisation = 0;
  const fit = (grow ? fitGrowingBasis : fitWholeBasis)(target, settings);
  if (fit) return makeDensity(fit, failureOf(fit, settings));
  throw new RangeError(
    `basis must be linearly independent, but its ${target.basis.size} functions are not, to within rounding. Use fewer, or legendre.`,
  );
}
