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

/** Up to this size, `expOfSmall` is within 5e-16. */
export const SMALL_EXPONENT = 0.125;

/** e^x by its Taylor series, in Estrin's order. It needs no table, so in SIMD it is quicker than `exp`. */
export function expOfSmall(x: number): number {
  const square = x * x;
  const low = 1 / 2 + x * (1 / 6) + square * (1 / 24 + x * (1 / 120));
  const high = 1 / 720 + x * (1 / 5040) + square * (1 / 40320 + x * (1 / 362880));
  return 1 + (x + square * (low + square * square * high));
}
