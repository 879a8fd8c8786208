// @portable
import { SMALLEST_NORMAL } from './constants.js';
import { exp } from './exp.js';
import { log } from './log.js';

/** By repeated squaring, so it is exact whenever the result fits in a double. */
function wholePower(x: number, exponent: number): number {
  let product = 1;
  for (let left = exponent; left > 0; left = Math.floor(left / 2)) {
    if (Math.floor(left / 2) * 2 < left) product *= x;
    x *= x;
  }
  return product;
}

/** x ** y. The relative error is about 2e-16 × (1 + |y log x|), or under 1e-14 for integers up to 64. */
export function pow(x: number, y: number): number {
  const isWhole = Math.floor(y) === y;
  if (isWhole && y >= 0 && y <= 64) return wholePower(x, y);
  if (y === 0.5) return x === -Infinity ? Infinity : Math.sqrt(x + 0);
  if (isWhole && (x === 2 || x === 0.5) && Math.abs(y) < 1100)
    return wholePower(y < 0 ? 1 / x : x, Math.abs(y));
  if (isWhole && y < 0 && y >= -64) {
    const inverse = wholePower(x, -y);
    if (Math.abs(inverse) >= SMALLEST_NORMAL && Math.abs(inverse) < Infinity) return 1 / inverse;
  }
  const size = exp(y * log(Math.abs(x)));
  if (!isWhole) return x < 0 && x > -Infinity ? NaN : size;
  return Math.floor(y / 2) * 2 < y && (x < 0 || 1 / x < 0) ? -size : size;
}

export function cbrt(x: number): number {
  const size = Math.abs(x);
  const guess = exp(log(size) / 3);
  const root = guess + (size / (guess * guess) - guess) / 3;
  const whole = Math.floor(root + 0.5);
  const best = whole * whole * whole === size ? whole : root;
  return size > 0 && size < Infinity ? (x < 0 ? -best : best) : x;
}

/** Exact at the powers of the base, so that its floor counts digits. */
export function logInBase(x: number, base: number, logOfE: number): number {
  const rough = log(x) * logOfE;
  const whole = Math.floor(rough + 0.5);
  if (!(Math.abs(rough - whole) < 1e-12)) return rough;
  // Beyond 1e22, powers of ten are rounded, so the comparison must allow for the error of `pow`.
  const slack = base === 10 && Math.abs(whole) > 22 ? 5e-16 * Math.abs(whole) : 0;
  return Math.abs(pow(base, whole) / x - 1) <= slack ? whole : rough;
}

export function log2(x: number): number {
  return logInBase(x, 2, Math.LOG2E);
}

export function log10(x: number): number {
  return logInBase(x, 10, Math.LOG10E);
}

export function hypot(...sides: number[]): number {
  let largest = 0;
  for (const side of sides) largest = Math.abs(side) > largest ? Math.abs(side) : largest;
  // Powers of two keep the squares in range without rounding them.
  const scale = largest > 1e150 ? 2.409919865102884e-181 : largest < 1e-150 ? 4.149515568880993e180 : 1;
  let sum = 0;
  for (const side of sides) sum += side * scale * (side * scale);
  return largest === Infinity ? largest : Math.sqrt(sum) / scale;
}
