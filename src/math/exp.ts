import { powerOfTwo } from './bits.js';
import { LN2_HIGH, LN2_LOW, ROUNDER } from './constants.js';
import { EXP_TABLE } from './exp-table.js';

/**
 * e^x within one unit in the last place, with the same bits on every engine and in every kernel.
 * x = k ln(2)/128 + r; a table gives 2^(k/128) and a Taylor series e^r.
 */
export function exp(x: number): number {
  if (x > 710) return Infinity;
  if (x < -746) return 0;
  const k = x * (128 / Math.LN2) + ROUNDER - ROUNDER;
  const r = x - k * (LN2_HIGH / 128) - k * (LN2_LOW / 128);
  const row = 2 * (k & 127);
  const square = r * r;
  const series = square * (r * (1 / 120) + 1 / 24) + (r * (1 / 6) + 1 / 2);
  const mantissa = EXP_TABLE[row] * (square * series + (EXP_TABLE[row + 1] + r)) + EXP_TABLE[row];
  // Two factors, because the power alone may be out of range when the result is not.
  const half = k >> 8;
  return mantissa * powerOfTwo(half) * powerOfTwo((k >> 7) - half);
}
