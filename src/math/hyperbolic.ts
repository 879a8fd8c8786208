// @portable
// Each is within a few units in the last place.
import { exp } from './exp.js';
import { log } from './log.js';
import { expm1, log1p } from './near-zero.js';

/** Beyond this, x² + 1 rounds to x². */
const LARGE = 1e9;

function withSignOf(x: number, size: number): number {
  return x < 0 ? -size : x === 0 ? x : size;
}

export function cosh(x: number): number {
  // Two halves, since e^x overflows slightly before cosh does.
  const root = exp(Math.abs(x) / 2);
  return 0.5 * root * root + 0.5 / (root * root);
}

export function sinh(x: number): number {
  if (Math.abs(x) > 20) return withSignOf(x, cosh(x));
  const excess = expm1(Math.abs(x));
  return withSignOf(x, 0.5 * (excess + excess / (excess + 1)));
}

export function tanh(x: number): number {
  const excess = expm1(-2 * Math.abs(x));
  return withSignOf(x, -excess / (excess + 2));
}

export function asinh(x: number): number {
  const size = Math.abs(x);
  if (size > LARGE) return withSignOf(x, log(size) + Math.LN2);
  return withSignOf(x, log1p(size + (size * size) / (1 + Math.sqrt(1 + size * size))));
}

export function acosh(x: number): number {
  if (x > LARGE) return log(x) + Math.LN2;
  return x >= 1 ? log1p(x - 1 + Math.sqrt((x - 1) * (x + 1))) : NaN;
}

export function atanh(x: number): number {
  const size = Math.abs(x);
  return withSignOf(x, 0.5 * log1p((2 * size) / (1 - size)));
}
