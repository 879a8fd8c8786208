// @portable
import { exp } from './exp.js';
import { log } from './log.js';

/** log(1 + x): the logarithm of the rounded sum, corrected for what rounding lost. */
export function log1p(x: number): number {
  const sum = 1 + x;
  if (sum === 1) return x;
  const correction = sum > 0 && sum < Infinity ? (x - (sum - 1)) / sum : 0;
  return log(sum) + correction;
}

/** e^x - 1. Kahan's quotient cancels the rounding of the exponential. */
export function expm1(x: number): number {
  const power = exp(x);
  if (power === 1) return x;
  return Math.abs(x) < 1 ? ((power - 1) * x) / log(power) : power - 1;
}
