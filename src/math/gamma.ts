// @portable
import { LOG_SQRT_2PI } from './constants.js';
import { log } from './log.js';

/** From here up, seven terms of Stirling's series reach double precision. */
export const STIRLING_FROM = 10;

/** log Γ(x) - ((x - 1/2) log x - x + log √(2π)), for x ≥ STIRLING_FROM. */
export function stirlingRemainder(x: number): number {
  const w = 1 / (x * x);
  const late = 1 / 1188 - w * (691 / 360360 - w / 156);
  return (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w * (1 / 1680 - w * late)))) / x;
}

/** For x > 0. The absolute error is about 1e-15 × max(10, result). */
export function logGamma(x: number): number {
  let product = 1;
  for (; x < STIRLING_FROM; x++) product *= x;
  return (x - 0.5) * log(x) - x + LOG_SQRT_2PI + stirlingRemainder(x) - log(product);
}
