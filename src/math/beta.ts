import { continuedFraction } from './continued-fraction.js';
import { exp } from './exp.js';
import { STIRLING_FROM, logGamma, stirlingRemainder } from './gamma.js';
import { log } from './log.js';
import { log1p } from './near-zero.js';
import { type Tails, fromLower, fromUpper } from './tails.js';

export function logBeta(a: number, b: number): number {
  const small = Math.min(a, b);
  const large = Math.max(a, b);
  const sum = a + b;
  if (large < STIRLING_FROM) return logGamma(a) + logGamma(b) - logGamma(sum);
  // log Γ(large) - log Γ(sum), with the terms that would cancel taken out.
  const remainders = stirlingRemainder(large) - stirlingRemainder(sum);
  return logGamma(small) + small - small * log(sum) - (large - 0.5) * log1p(small / large) + remainders;
}

/** x^a y^b / B(a, b), where y is 1 - x. */
function betaPowers(x: number, y: number, a: number, b: number): number {
  const logPowers = a * (x < 0.5 ? log(x) : log1p(-y)) + b * (y < 0.5 ? log(y) : log1p(-x));
  return exp(logPowers - logBeta(a, b));
}

/**
 * I_x(a, b) for x up to about the mean, by the fraction of DiDonato and Morris (1992). It is written in
 * a y - b x, so it keeps its digits for a huge `a`.
 */
function lowerTail(x: number, y: number, a: number, b: number, powers: typeof betaPowers): number {
  const gap = a * y - b * x + 1;
  const fraction = continuedFraction((a / (a + 1)) * gap, (n) => {
    const span = a + 2 * n - 1;
    const shared = (n * (b - n) * x) / span;
    return [
      ((a + n - 1) / span) * (a + b + n - 1) * shared * x,
      n + shared + ((a + n) / (span + 2)) * (gap + n * (1 + y)),
    ];
  });
  return powers(x, y, a, b) / fraction;
}

/**
 * `lower` is the regularised incomplete beta function I_x(a, b). `y` is 1 - x, which callers know more exactly. The default
 * `powers` loses digits where both shapes are large, but seeded intervals depend on its rounding.
 */
export function betaTails(x: number, y: number, a: number, b: number, powers = betaPowers): Tails {
  if (x <= 0) return fromLower(0);
  if (y <= 0) return fromUpper(0);
  return a * y - b * x > x - y
    ? fromLower(lowerTail(x, y, a, b, powers))
    : fromUpper(lowerTail(y, x, b, a, powers));
}
