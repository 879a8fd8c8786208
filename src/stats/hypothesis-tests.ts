import { fTails, tTails } from '../math/f-tails.js';
import { chiSquareTails } from '../math/chi-square.js';
import type { Tails } from '../math/tails.js';
import { checkChoice, checkKeys, checkNumber, checkType, describe } from '../support/check.js';
import { type Outcomes, type TestData, TestSample, meanGap } from './test-sample.js';

/**
 * A test's alternative hypothesis: that the true value differs from the one tested (`'two-sided'`, the
 * default), is `'less'` than it, or is `'greater'`.
 */
export type Alternative = 'two-sided' | 'less' | 'greater';

/** What {@link tTest}, {@link twoSampleTTest} and {@link varianceTest} return. */
export interface TestResult {
  /** The test statistic: t for a test of means, and χ² for a test of a variance. */
  statistic: number;
  /** The degrees of freedom of the statistic. */
  df: number;
  /** The probability of a statistic at least this extreme, if the null hypothesis is true. */
  pValue: number;
}

/** What {@link anova} returns. */
export interface AnovaResult {
  /** Fisher's F: the variance between the groups over the variance within them. */
  statistic: number;
  /** The degrees of freedom between groups: their number minus 1. */
  dfBetween: number;
  /** The degrees of freedom within groups: the number of values minus the number of groups. */
  dfWithin: number;
  /** The probability of an F at least this large, if all groups have the same mean. */
  pValue: number;
}

const square = (x: number): number => x * x;

function checkAlternative(alternative: unknown = 'two-sided'): Alternative {
  return checkChoice('alternative', alternative, ['two-sided', 'less', 'greater']);
}

function pValueOf({ lower, upper }: Tails, alternative: Alternative): number {
  if (alternative === 'two-sided') return Math.min(1, 2 * Math.min(lower, upper));
  return alternative === 'less' ? lower : upper;
}

function checkVaries(name: string, spread: number): number {
  if (spread > 0) return spread;
  throw new RangeError(`${name} must vary for a test of means; got a standard error of ${spread}.`);
}

function studentResult(statistic: number, df: number, alternative: Alternative): TestResult {
  return { statistic, df, pValue: pValueOf(tTails(statistic, df), alternative) };
}

/** The standard deviation within groups. Squares are of ratios, which cannot overflow. */
function pool(name: string, groups: readonly Outcomes[]): { std: number; df: number } {
  const widest = groups.reduce((most, { spread }) => Math.max(most, spread), 0);
  checkVaries(name, widest);
  const df = groups.reduce((sum, { count }) => sum + count - 1, 0);
  const squares = groups.reduce((sum, { count, spread }) => sum + count * square(spread / widest), 0);
  return { std: widest * Math.sqrt(squares / df), df };
}

/**
 * Runs Student's t-test of whether the true mean is `options.mean`. Throws `RangeError` if the data is
 * constant, is not finite, or has fewer than 2 values.
 *
 * @example
 * ```js
 * import { tTest } from 'ulam';
 *
 * const { statistic, pValue } = tTest([5.1, 4.9, 5.6, 5.8, 5.3], { mean: 5 });
 * console.log(statistic, pValue);
 * ```
 */
export function tTest(
  data: TestData,
  options: {
    /** The mean under the null hypothesis. Default 0. */
    mean?: number;
    /** The alternative hypothesis. Default `'two-sided'`. */
    alternative?: Alternative;
  } = {},
): TestResult {
  checkKeys('options', options, ['mean', 'alternative']);
  const { mean = 0 } = options;
  const [pivot, alternative] = [checkNumber('mean', mean), checkAlternative(options.alternative)];
  const estimate = new TestSample('data', data).meanEstimate();
  const statistic = meanGap(estimate, { pivot, offset: 0 }) / checkVaries('data', estimate.stdError);
  return studentResult(statistic, estimate.df, alternative);
}

/**
 * Tests whether two independent samples have the same mean. The statistic is for `a` minus `b`. Throws
 * `RangeError` for two results with the same seed, which are not independent, and for data that is not
 * finite or does not vary.
 */
export function twoSampleTTest(
  a: TestData,
  b: TestData,
  options: {
    /** Whether to assume one variance, as Student's test does. Default false, which is Welch's test. */
    equalVariance?: boolean;
    /** The alternative hypothesis, about the mean of `a` against that of `b`. Default `'two-sided'`. */
    alternative?: Alternative;
  } = {},
): TestResult {
  checkKeys('options', options, ['equalVariance', 'alternative']);
  const { equalVariance = false } = options;
  checkType('equalVariance', equalVariance, 'boolean');
  const alternative = checkAlternative(options.alternative);
  const samples = [new TestSample('a', a), new TestSample('b', b)];
  TestSample.checkUnrelated(samples);
  if (equalVariance) {
    const [first, second] = samples.map((sample) => sample.independentOutcomes());
    const { std, df } = pool('a or b', [first, second]);
    const stdError = std * Math.sqrt(1 / first.count + 1 / second.count);
    return studentResult(meanGap(first, second) / stdError, df, alternative);
  }
  const [first, second] = samples.map((sample) => sample.meanEstimate());
  const larger = checkVaries('a or b', Math.max(first.stdError, second.stdError));
  const [u, v] = [square(first.stdError / larger), square(second.stdError / larger)];
  const df = square(u + v) / (square(u) / first.df + square(v) / second.df);
  return studentResult(meanGap(first, second) / (larger * Math.sqrt(u + v)), df, alternative);
}

/**
 * Runs the chi-square test of whether the true variance is `options.variance`. It holds only for normal
 * data, however many values there are. Throws `RangeError` for data that is not finite, or not independent,
 * as under a sampling mode.
 */
export function varianceTest(
  data: TestData,
  options: {
    /** The variance under the null hypothesis, above 0. */
    variance: number;
    /** The alternative hypothesis. Default `'two-sided'`. */
    alternative?: Alternative;
  },
): TestResult {
  checkKeys('options', options, ['variance', 'alternative']);
  const variance = checkNumber('variance', options.variance, { above: 0 });
  const alternative = checkAlternative(options.alternative);
  const { count, spread } = new TestSample('data', data).independentOutcomes();
  const [statistic, df] = [count * square(spread / Math.sqrt(variance)), count - 1];
  return { statistic, df, pValue: pValueOf(chiSquareTails(statistic, df), alternative) };
}

/**
 * Runs a one-way analysis of variance: a test of whether independent groups of equal variance have the same
 * mean. Throws `RangeError` for fewer than 2 groups, results with the same seed or a sampling mode, and
 * data that is not finite or does not vary.
 */
export function anova(groups: readonly TestData[]): AnovaResult {
  if (!Array.isArray(groups))
    throw new TypeError(`groups must be an array of arrays or results; got ${describe(groups)}.`);
  if (groups.length < 2) throw new RangeError(`groups must have 2 or more groups; got ${groups.length}.`);
  const samples = Array.from(groups, (group: TestData, i) => new TestSample(`groups[${i}]`, group, 1));
  TestSample.checkUnrelated(samples);
  const outcomes = samples.map((sample) => sample.independentOutcomes());
  const { std, df: dfWithin } = pool('One of the groups', outcomes);
  const gaps = outcomes.map((group) => meanGap(group, outcomes[0]) / std);
  const total = dfWithin + groups.length;
  const centre = outcomes.reduce((sum, { count }, i) => sum + (count / total) * gaps[i], 0);
  const between = outcomes.reduce((sum, { count }, i) => sum + count * square(gaps[i] - centre), 0);
  const dfBetween = groups.length - 1;
  const statistic = gaps.every(Number.isFinite) ? between / dfBetween : Infinity;
  return { statistic, dfBetween, dfWithin, pValue: fTails(statistic, dfBetween, dfWithin).upper };
}
