// @portable
// JavaScript's exactly defined operations that kernels have no instruction for.
import { TWO_TO_52 } from './constants.js';

export function round(x: number): number {
  const up = Math.ceil(x);
  return up - 0.5 > x ? up - 1 : up;
}

export function sign(x: number): number {
  return x > 0 ? 1 : x < 0 ? -1 : x;
}

export function clz32(x: number): number {
  let zeros = 32;
  for (let word = x >>> 0; word > 0; word = Math.floor(word / 2)) zeros--;
  return zeros;
}

/** Long division in binary, in which every subtraction is exact. Both are positive and finite. */
function longRemainder(size: number, divisor: number): number {
  let multiple = divisor;
  while (multiple * 2 <= size) multiple *= 2;
  for (; size >= divisor; multiple /= 2) if (size >= multiple) size -= multiple;
  return size;
}

/** a % b. */
export function remainder(a: number, b: number): number {
  const size = Math.abs(a);
  const divisor = Math.abs(b);
  let rest;
  if (Number.isInteger(divisor) && divisor > 0 && size <= TWO_TO_52) {
    // The product is an exact integer, though the quotient may have been rounded up to one.
    rest = size - Math.floor(size / divisor) * divisor;
    rest += rest < 0 ? divisor : 0;
  } else if (size < Infinity && divisor > 0) rest = longRemainder(size, divisor);
  else rest = NaN;
  return a < 0 ? -rest : a === 0 ? a * rest : rest;
}
