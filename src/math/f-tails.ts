// The tails of Fisher's F and Student's t, which are those of a beta distribution.
import { betaTails } from './beta.js';
import { type Tails, fromLower, fromUpper } from './tails.js';

export function fTails(f: number, df1: number, df2: number): Tails {
  const odds = f * (df1 / df2);
  if (odds === Infinity) return fromUpper(0);
  return betaTails(odds / (1 + odds), 1 / (1 + odds), df1 / 2, df2 / 2);
}

export function tTails(t: number, df: number): Tails {
  const beyond = fTails(t * t, 1, df).upper / 2;
  return t < 0 ? fromLower(beyond) : fromUpper(beyond);
}
