import { highWord, powerOfTwo } from './bits.js';
import { LN2_HIGH, LN2_LOW, SMALLEST_NORMAL, TWO_TO_52 } from './constants.js';

/** The high word of the lower end of the reduced range, just under the square root of 1/2. */
const RANGE_START = 0x3fe6a09e;

/**
 * The natural logarithm within one unit in the last place, with the same bits on every engine and in
 * every kernel. x = 2^e (1 + f), and log(1 + f) = 2 atanh(s) with s = f / (2 + f), by its Taylor series.
 */
export function log(x: number): number {
  if (!(x > 0 && x < Infinity)) return x === 0 ? -Infinity : x > 0 ? x : NaN;
  const tiny = x < SMALLEST_NORMAL;
  const normal = tiny ? x * TWO_TO_52 : x;
  const shift = (highWord(normal) - RANGE_START) >> 20;
  const exponent = tiny ? shift - 52 : shift;
  const f = normal * powerOfTwo(-shift) - 1;
  const s = f / (2 + f);
  const z = s * s;
  const w = z * z;
  const odd = w * (w * (w * (w * (2 / 19) + 2 / 15) + 2 / 11) + 2 / 7) + 2 / 3;
  const even = w * (w * (w * (w * (2 / 21) + 2 / 17) + 2 / 13) + 2 / 9) + 2 / 5;
  const halfSquare = 0.5 * f * f;
  const small = s * (halfSquare + (z * odd + w * even)) + exponent * LN2_LOW;
  return exponent * LN2_HIGH + (small - halfSquare + f);
}
