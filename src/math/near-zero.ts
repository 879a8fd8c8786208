// @portable
import { log } from './log.js';

/** log(1 + x): the logarithm of the rounded sum, corrected for what rounding lost. */
export function log1p(x: number): number {
  const sum = 1 + x;
  if (sum === 1) return x;
  const correction = sum > 0 && sum < Infinity ? (x - (sum - 1)) / sum : 0;
  return log(sum) + correction;
}
