// The tails of chi-square: the incomplete gamma functions at a = df / 2 and x = statistic / 2.
import { LOG_SQRT_2PI } from './constants.js';
import { continuedFraction } from './continued-fraction.js';
import { exp } from './exp.js';
import { STIRLING_FROM, logGamma, stirlingRemainder } from './gamma.js';
import { log } from './log.js';
import { normalCdf } from './normal-cdf.js';
import { polynomial } from './polynomial.js';
import { type Tails, fromLower, fromUpper } from './tails.js';

/** The series takes about 8 √a terms. From here, two terms of Temme's expansion are as exact. */
const EXPANSION_FROM = 1e6;
/** Their Taylor series in η, which is below 0.04 wherever the tail does not underflow. */
const FIRST_TERM = [-139 / 777600, 1 / 2835, 1 / 864, -2 / 135, 1 / 12, -1 / 3];
const SECOND_TERM = [1 / 378, -1 / 288, -1 / 540];

/** x - a - a log(x / a), without its cancellation near x = a. */
export function deviance(x: number, a: number): number {
  const s = (x - a) / (x + a);
  if (Math.abs(s) > 0.2) return x - a - a * log(x / a);
  let series = 0;
  for (let odd = 25; odd >= 3; odd -= 2) series = (series + 1 / odd) * s * s;
  return s * (x - a - 2 * a * series);
}

/** x^a e^-x / Γ(a). */
function gammaPowers(x: number, a: number): number {
  if (a < STIRLING_FROM) return exp(a * log(x) - x - logGamma(a));
  return Math.sqrt(a) * exp(-deviance(x, a) - stirlingRemainder(a) - LOG_SQRT_2PI);
}

/** Temme (1979). */
function expandFromNormal(x: number, a: number): Tails {
  const halfSquare = deviance(x, a);
  const z = Math.sign(x - a) * Math.sqrt(2 * halfSquare);
  const [height, eta] = [exp(-halfSquare - LOG_SQRT_2PI) / Math.sqrt(a), z / Math.sqrt(a)];
  const correction = height && height * (polynomial(eta, FIRST_TERM) + polynomial(eta, SECOND_TERM) / a);
  return { lower: Math.max(0, normalCdf(z) - correction), upper: Math.max(0, normalCdf(-z) + correction) };
}

export function chiSquareTails(statistic: number, df: number): Tails {
  const [x, a] = [statistic / 2, df / 2];
  if (x === 0) return fromLower(0);
  if (x > 1e300) return fromUpper(0);
  if (a >= EXPANSION_FROM) return expandFromNormal(x, a);
  if (x >= a + 1) {
    const fraction = continuedFraction(x - a + 1, (n) => [n * (a - n), x - a + 2 * n + 1]);
    return fromUpper(gammaPowers(x, a) / fraction);
  }
  let sum = 0;
  for (let n = 1, term = 1 / a; sum + term > sum; term *= x / (a + n++)) sum += term;
  return fromLower(gammaPowers(x, a) * sum);
}
