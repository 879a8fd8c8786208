// @portable
// Single-precision forms of the functions whose double forms rely on how doubles round. They do not rely on the
// order of operations either, since a GPU may change it.
import { exp } from './exp.js';
import { log } from './log.js';
import { polynomial } from './polynomial.js';

const ATANH = [1 / 9, 1 / 7, 1 / 5, 1 / 3, 1];
const EXPM1 = [1 / 5040, 1 / 720, 1 / 120, 1 / 24, 1 / 6, 1 / 2, 1];

export function log1p(x: number): number {
  const s = x / (2 + x);
  return Math.abs(x) < 0.3 ? 2 * s * polynomial(s * s, ATANH) : log(1 + x);
}

export function expm1(x: number): number {
  return Math.abs(x) < 0.35 ? x * polynomial(x, EXPM1) : exp(x) - 1;
}

export function logInBase(x: number, _base: number, logOfE: number): number {
  const rough = log(x) * logOfE;
  const whole = nearest(rough);
  return Math.abs(rough - whole) <= 2.5e-7 * Math.abs(whole) ? whole : rough;
}

export function hypot(...sides: number[]): number {
  let largest = 0;
  for (const side of sides) largest = Math.abs(side) > largest ? Math.abs(side) : largest;
  const scale = largest > 0 && largest < Infinity ? largest : 1;
  let sum = 0;
  for (const side of sides) sum += (side / scale) * (side / scale);
  return largest === Infinity ? largest : scale * Math.sqrt(sum);
}

export function nearest(x: number): number {
  return Math.floor(x + 0.5);
}

/**
 * The first part of π/2 has 8 bits, so its product with a count below 2^16 is exact. Relaxed maths, as on Metal,
 * would add the two parts together first, but cannot across the minimum. Up to an angle of 1e5, `rough` is below 32.
 */
export function reduceAngle(x: number): { quarters: number; r: number } {
  const quarters = nearest(x * (2 / Math.PI));
  const rough = Math.min(x - quarters * 1.5703125, 64);
  return { quarters, r: rough - quarters * 4.838267948966e-4 };
}

export function isSmallAngle(x: number): boolean {
  return !(Math.abs(x) > 1e5 && Math.abs(x) < Infinity);
}
