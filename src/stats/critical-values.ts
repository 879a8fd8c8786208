import { normalQuantile } from '../math/normal-quantile.js';
import { tQuantile } from '../math/student-t.js';
import { checkChoice, checkNumber } from '../support/check.js';

export type CiMethod = 'auto' | 'z' | 't';

export const CI_METHODS: readonly CiMethod[] = ['auto', 'z', 't'];

export function checkConfidence(confidence: unknown): number {
  return checkNumber('confidence', confidence, { above: 0, below: 1 });
}

/** The two-sided critical value of the normal distribution: 1.96 for 0.95. */
export function zCrit(confidence: number): number {
  return -normalQuantile((1 - checkConfidence(confidence)) / 2);
}

/** The two-sided critical value of Student's t with `df` degrees of freedom. */
export function tCrit(confidence: number, df: number): number {
  return -tQuantile((1 - checkConfidence(confidence)) / 2, checkNumber('df', df, { min: 1 }));
}

/** The critical value for the mean of `n` samples. `'auto'` takes t below 30 samples, and z from there. */
export function autoCrit(
  confidence: number,
  n: number,
  method: CiMethod = 'auto',
): { crit: number; method: 'z' | 't' } {
  checkNumber('n', n, { min: 2 });
  const useT = checkChoice('method', method, CI_METHODS) === 't' || (method === 'auto' && n < 30);
  return useT ? { crit: tCrit(confidence, n - 1), method: 't' } : { crit: zCrit(confidence), method: 'z' };
}
