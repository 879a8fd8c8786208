import { exp } from './exp.js';
import { STIRLING_FROM, logGamma, stirlingRemainder } from './gamma.js';
import { log } from './log.js';
import { log1p } from './near-zero.js';

function logBeta(a: number, b: number): number {
  const small = Math.min(a, b);
  const large = Math.max(a, b);
  const sum = a + b;
  if (large < STIRLING_FROM) return logGamma(a) + logGamma(b) - logGamma(sum);
  // log Γ(large) - log Γ(sum), with the terms that would cancel taken out.
  const remainders = stirlingRemainder(large) - stirlingRemainder(sum);
  return logGamma(small) + small - small * log(sum) - (large - 0.5) * log1p(small / large) + remainders;
}

/** The continued fraction of DLMF 8.17.22, by Lentz's method. */
function betaFraction(x: number, a: number, b: number): number {
  const awayFromZero = (value: number): number => (Math.abs(value) < 1e-300 ? 1e-300 : value);
  let [value, c, d] = [1, 1, 0];
  for (let term = 1; term < 1e6; term++) {
    const m = Math.floor(term / 2);
    const numerator = term % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m);
    const coefficient = (numerator * x) / ((a + term - 1) * (a + term));
    d = 1 / awayFromZero(1 + coefficient * d);
    c = awayFromZero(1 + coefficient / c);
    value *= c * d;
    if (term % 2 === 1 && Math.abs(c * d - 1) < 1e-15) return 1 / value;
  }
  throw new RangeError(`The incomplete beta function did not converge at x = ${x}, a = ${a}, b = ${b}.`);
}

/** x^a y^b / B(a, b), where y is 1 - x. */
export function betaPowers(x: number, y: number, a: number, b: number): number {
  const logPowers = a * (x < 0.5 ? log(x) : log1p(-y)) + b * (y < 0.5 ? log(y) : log1p(-x));
  return exp(logPowers - logBeta(a, b));
}

/** The regularised incomplete beta function I_x(a, b). `y` is 1 - x, which callers know more exactly. */
export function incompleteBeta(x: number, y: number, a: number, b: number): number {
  if (x <= 0) return 0;
  if (y <= 0) return 1;
  const front = betaPowers(x, y, a, b);
  if (x < (a + 1) / (a + b + 2)) return (front * betaFraction(x, a, b)) / a;
  return 1 - (front * betaFraction(y, b, a)) / b;
}
