// Ranks families of distributions by how well they fit data.
import { log } from '../../math/log.js';
import { checkChoice, checkKeys, describe, isList } from '../../support/check.js';
import { messageOf } from '../../support/errors.js';
import { formatNumber, formatTable } from '../../support/text.js';
import { FAMILIES, type Family } from '../catalogue.js';
import { checkNumbers, createFamily } from '../create.js';
import type { ProbabilityDistribution } from '../distribution.js';
import { ESTIMATORS, type Tally, stepOf, tallyOf } from './estimators.js';
import { distanceOf, meanLogLikelihood, pValueOf } from './goodness.js';

/** The name of a family that {@link fit} can try, such as `'normal'` or `'gamma'`. */
export type FittedFamily = keyof typeof ESTIMATORS;

/** The options of {@link fit}. */
export interface FitOptions {
  /** The families to try. Default: all that could have given the data. */
  families?: readonly FittedFamily[];
}

/** One family fitted to the data, with the parameters of greatest likelihood. */
export interface Fit {
  /** The family's name. */
  family: FittedFamily;
  /** The fitted distribution, ready for a model's `inputs`. */
  distribution: ProbabilityDistribution;
  /**
   * The log-likelihood of the data. Whole numbers, and decimals that repeat, are taken as rounded, so that
   * discrete and continuous families can be compared.
   */
  logLikelihood: number;
  /** The Bayesian information criterion: -2 `logLikelihood`, plus log n for each parameter. Less is better. */
  bic: number;
  /** The Kolmogorov-Smirnov distance: the widest gap between the fitted `cdf` and that of the data. */
  ksDistance: number;
  /**
   * The approximate chance of so large a `ksDistance` if the family were right. Below 0.01, it fits poorly.
   */
  pValue: number;
}

/**
 * What {@link fit} returns: an array of fits, the best first. `String(fits)` is a table, and its JSON has
 * `fits`, `skipped` and `warnings`.
 */
export interface Fits extends Array<Fit> {
  /** The families that could not be fitted, each with the reason. */
  readonly skipped: Partial<Record<FittedFamily, string>>;
  /** Reasons to doubt the best fit, as sentences. Empty if there are none. */
  readonly warnings: string[];
}

const [LEAST_DATA, FEW_DATA] = [5, 20];
const POOR_FIT = 0.01;
/** A smaller gap in the criterion is "not worth more than a bare mention" (Kass and Raftery, 1995). */
const CLOSE_BIC = 2;

function fitFamily(family: FittedFamily, tally: Tally, n: number): Fit | string {
  const values = ESTIMATORS[family](tally);
  if (typeof values === 'string') return `It needs ${values}.`;
  let distribution;
  try {
    distribution = createFamily(family, values);
  } catch (error) {
    return messageOf(error);
  }
  const { law } = distribution;
  const logLikelihood = n * meanLogLikelihood(law, tally);
  if (!Number.isFinite(logLikelihood)) return 'Its likelihood is not finite.';
  return {
    ...{ family, distribution, logLikelihood },
    bic: values.length * log(n) - 2 * logLikelihood,
    ksDistance: distanceOf(law, tally),
    pValue: pValueOf(distribution, tally, n, (sample) => {
      const found = ESTIMATORS[family](sample);
      return typeof found === 'string' ? undefined : (FAMILIES[family] as Family).law(...found);
    }),
  };
}

function doubtsAbout([best, ...others]: Fit[], n: number): string[] {
  const close = others.filter(({ bic }) => bic - best.bic < CLOSE_BIC).map(({ family }) => family);
  return [
    best.pValue < POOR_FIT &&
      `Even the best family, ${best.family}, fits poorly (p = ${formatNumber(best.pValue, 2)}). Consider empirical(data), or a mixture.`,
    n < FEW_DATA && `${n} values say little about a distribution's shape, and nothing about its tails.`,
    close.length > 0 &&
      `The data hardly favour ${best.family} over ${close.join(' or ')}, whose tails may differ much. Try your model with each.`,
  ].filter((line) => line !== false);
}

function formatFits(fits: Fits): string {
  const rows = fits.map(({ distribution, logLikelihood, bic, ksDistance, pValue }) => [
    String(distribution),
    formatNumber(logLikelihood),
    formatNumber(bic),
    formatNumber(ksDistance, 3),
    formatNumber(pValue, 2),
  ]);
  return [
    ...formatTable([['Distribution', 'Log-likelihood', 'BIC', 'KS distance', 'p-value'], ...rows], true),
    ...(fits.warnings.length > 0 ? [''] : []),
    ...fits.warnings.map((warning) => `  Warning: ${warning}`),
  ].join('\n');
}

/**
 * Fits families of distributions to data by maximum likelihood, and ranks them by the Bayesian information
 * criterion. Throws `RangeError` for fewer than 5 numbers, if they are all equal, or if no family can be
 * fitted.
 *
 * @example
 * ```js
 * import { fit } from 'ulam/distributions';
 *
 * const fits = fit([12.5, 9.1, 15.2, 31, 11.4, 18.9, 13, 22.7, 10.3, 16.8]);
 * console.log(String(fits));
 * console.log(fits[0].distribution.quantile(0.9));
 * ```
 */
export function fit(data: ArrayLike<number>, options: FitOptions = {}): Fits {
  checkKeys('the fit options', options, ['families']);
  const all = Object.keys(ESTIMATORS) as FittedFamily[];
  const { families = all } = options;
  if (!isList(families) || families.length === 0)
    throw new TypeError(`families must be an array with a name in it; got ${describe(families)}.`);
  const numbers = checkNumbers("fit's data", data);
  const tally = tallyOf(numbers, stepOf(numbers));
  if (numbers.length < LEAST_DATA)
    throw new RangeError(`fit needs at least ${LEAST_DATA} values; got ${numbers.length}.`);
  if (tally.values.length === 1)
    throw new RangeError(`fit needs values that differ, but all are ${numbers[0]}.`);
  const tried = [...new Set(families)].map(
    (family) => [family, fitFamily(checkChoice('A family', family, all), tally, numbers.length)] as const,
  );
  const ranked = tried
    .flatMap(([, each]) => (typeof each === 'string' ? [] : [each]))
    .sort((a, b) => a.bic - b.bic);
  const skipped = tried.filter(([, each]) => typeof each === 'string');
  if (ranked.length === 0)
    throw new RangeError(
      `No family could be fitted. ${skipped.map(([family, why]) => `${family}: ${why}`).join(' ')}`,
    );
  const fits = Object.defineProperties(ranked, {
    skipped: { value: Object.fromEntries(skipped) },
    warnings: { value: doubtsAbout(ranked, numbers.length) },
    toJSON: { value: () => ({ fits: [...fits], skipped: fits.skipped, warnings: fits.warnings }) },
    toString: { value: () => formatFits(fits) },
  }) as Fits;
  return fits;
}
