// Ranks families of distributions by how well they fit data.
import { log } from '../../math/log.js';
import { checkChoice, checkKeys, describe, isList } from '../../support/check.js';
import { messageOf } from '../../support/errors.js';
import { formatNumber, formatTable } from '../../support/text.js';
import { checkNumbers, createFamily } from '../create.js';
import type { ProbabilityDistribution } from '../distribution.js';
import { ESTIMATORS, type Tally } from './estimators.js';
import { distanceOf, meanLogLikelihood, pValueOf } from './goodness.js';

/** The families that `fit` tries. */
export type FittedFamily = keyof typeof ESTIMATORS;

export interface FitOptions {
  /** Which to try. Default: all that could have given the data. */
  families?: readonly FittedFamily[];
}

/** One family, with the parameters under which the data are likeliest. */
export interface Fit {
  family: FittedFamily;
  distribution: ProbabilityDistribution;
  logLikelihood: number;
  /** The Bayesian information criterion: -2 `logLikelihood`, plus log n for each parameter. Less is better. */
  bic: number;
  /** The widest gap between the fitted distribution function and that of the data. */
  ksDistance: number;
  /** Of a chi-square test. A small one says that the family does not fit. It is NaN for too few data. */
  pValue: number;
}

/** The fits, the best first. It prints as a table. */
export interface Fits extends Array<Fit> {
  /** Why each of the other families was left out. */
  readonly skipped: Partial<Record<FittedFamily, string>>;
  /** What makes the best fit doubtful. */
  readonly warnings: string[];
}

const LEAST_DATA = 5;
const POOR_FIT = 0.01;
/** A smaller gap in the criterion is "not worth more than a bare mention" (Kass and Raftery, 1995). */
const CLOSE_BIC = 2;

function tallyOf(data: readonly number[]): Tally {
  const sorted = Float64Array.from(data).sort();
  const starts = [...sorted.keys()].filter((i) => sorted[i] !== sorted[i - 1]);
  return {
    values: Float64Array.from(starts, (i) => sorted[i]),
    shares: Float64Array.from(
      starts,
      (start, i) => ((starts[i + 1] ?? sorted.length) - start) / sorted.length,
    ),
    isWhole: data.every((x) => Number.isInteger(x) && Math.abs(x) < 1e12),
  };
}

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
    pValue: pValueOf(law, tally, n, values.length),
  };
}

function doubtsAbout([best, ...others]: Fit[]): string[] {
  const close = others.filter(({ bic }) => bic - best.bic < CLOSE_BIC).map(({ family }) => family);
  return [
    best.pValue < POOR_FIT &&
      `Even the best family, ${best.family}, fits poorly (p = ${formatNumber(best.pValue, 2)}). Consider empirical(data), or a mixture.`,
    Number.isNaN(best.pValue) && 'There are too few values, or too few different ones, to test the fit.',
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
    Number.isNaN(pValue) ? '-' : formatNumber(pValue, 2),
  ]);
  return [
    ...formatTable([['Distribution', 'Log-likelihood', 'BIC', 'KS distance', 'p-value'], ...rows], true),
    ...(fits.warnings.length > 0 ? [''] : []),
    ...fits.warnings.map((warning) => `  Warning: ${warning}`),
  ].join('\n');
}

/**
 * Fits each family by maximum likelihood, and ranks them by that likelihood, less a penalty for each parameter. It needs five
 * numbers or more, which are not all equal.
 */
export function fit(data: ArrayLike<number>, options: FitOptions = {}): Fits {
  checkKeys('the fit options', options, ['families']);
  const all = Object.keys(ESTIMATORS) as FittedFamily[];
  const { families = all } = options;
  if (!isList(families) || families.length === 0)
    throw new TypeError(`families must be an array with a name in it; got ${describe(families)}.`);
  const numbers = checkNumbers("fit's data", data);
  const tally = tallyOf(numbers);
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
    warnings: { value: doubtsAbout(ranked) },
    toString: { value: () => formatFits(fits) },
  }) as Fits;
  return fits;
}
