import { normalQuantile } from '../math/normal-quantile.js';
import { tQuantile } from '../math/student-t.js';
import { checkChoice, checkNumber } from '../support/check.js';

/**
 * How the confidence interval of a mean is found: from the normal distribution (`'z'`) or Student's
 * (`'t'`). `'auto'` takes t below 30 samples, z from there, and an exact interval for the probability of a
 * rare event.
 */
export type CiMethod = 'auto' | 'z' | 't';

export const CI_METHODS: readonly CiMethod[] = ['auto', 'z', 't'];

export function checkConfidence(confidence: unknown): number {
  return checkNumber('confidence', confidence, { above: 0, below: 1 });
}

/**
 * Returns the two-sided critical value of the normal distribution: 1.96 for 0.95. Throws `RangeError`
 * unless `confidence` is strictly between 0 and 1.
 */
export function zCrit(confidence: number): number {
  return -normalQuantile((1 - checkConfidence(confidence)) / 2);
}

/**
 * Returns the two-sided critical value of Student's t with `df` degrees of freedom. Throws `RangeError`
 * unless `confidence` is strictly between 0 and 1, and `df` at least 1.
 */
export function tCrit(confidence: number, df: number): number {
  return -tQuantile((1 - checkConfidence(confidence)) / 2, checkNumber('df', df, { min: 1 }));
}

/**
 * Returns the two-sided critical value for the mean of `n` samples. The default method, `'auto'`, takes t
 * below 30 samples and z from there. Throws `RangeError` if `n` is below 2.
 */
export function autoCrit(
  confidence: number,
  n: number,
  method: CiMethod = 'auto',
): {
  /** How many standard errors the interval reaches on each side of the mean. */
  crit: number;
  /** The distribution that was used. */
  method: 'z' | 't';
} {
  checkNumber('n', n, { min: 2 });
  const useT = checkChoice('method', method, CI_METHODS) === 't' || (method === 'auto' && n < 30);
  return useT ? { crit: tCrit(confidence, n - 1), method: 't' } : { crit: zCrit(confidence), method: 'z' };
}
