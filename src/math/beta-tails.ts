// The tails of Fisher's F and Student's t, which are those of a beta distribution.
import { betaPowers } from './beta.js';
import { continuedFraction } from './continued-fraction.js';
import { type Tails, fromLower, fromUpper } from './tails.js';

/**
 * I_x(a, b) for x up to about the mean, by the fraction of DiDonato and Morris (1992). It is written in
 * a y - b x, so it keeps its digits for a huge `a`, where `incompleteBeta` loses them.
 */
function lowerTail(x: number, y: number, a: number, b: number): number {
  const gap = a * y - b * x + 1;
  const fraction = continuedFraction((a / (a + 1)) * gap, (n) => {
    const span = a + 2 * n - 1;
    const shared = (n * (b - n) * x) / span;
    return [
      ((a + n - 1) / span) * (a + b + n - 1) * shared * x,
      n + shared + ((a + n) / (span + 2)) * (gap + n * (1 + y)),
    ];
  });
  return betaPowers(x, y, a, b) / fraction;
}

export function fTails(f: number, df1: number, df2: number): Tails {
  const [a, b, odds] = [df1 / 2, df2 / 2, f * (df1 / df2)];
  if (odds === 0) return fromLower(0);
  if (odds === Infinity) return fromUpper(0);
  const [x, y] = [odds / (1 + odds), 1 / (1 + odds)];
  return a * y - b * x > x - y ? fromLower(lowerTail(x, y, a, b)) : fromUpper(lowerTail(y, x, b, a));
}

export function tTails(t: number, df: number): Tails {
  const beyond = fTails(t * t, 1, df).upper / 2;
  return t < 0 ? fromLower(beyond) : fromUpper(beyond);
}
