// The laws that rest on the incomplete gamma and beta functions, and so are drawn through a table.
import { betaTails, logBeta } from '../../math/beta.js';
import { chiSquareTails, deviance } from '../../math/chi-square.js';
import { LOG_SQRT_2PI } from '../../math/constants.js';
import { exp } from '../../math/exp.js';
import { STIRLING_FROM, logGamma, stirlingRemainder } from '../../math/gamma.js';
import { log } from '../../math/log.js';
import { log1p } from '../../math/near-zero.js';
import { type Tails, fromLower, fromUpper } from '../../math/tails.js';
import type { Law } from './law.js';
import { searchQuantile } from './search.js';
import { curveInverse, tabulate } from './table.js';

/** Beyond this, the square of t may overflow, and its tail is a pure power. */
const HUGE_T = 1e100;

/** Of x^a e^-x / Γ(a). */
export function logGammaPowers(x: number, a: number): number {
  if (a < STIRLING_FROM) return a * log(x) - x - logGamma(a);
  return log(a) / 2 - deviance(x, a) - stirlingRemainder(a) - LOG_SQRT_2PI;
}

/** Of x^a y^b / B(a, b), in terms that do not cancel for large shapes (Loader, 2000). */
export function logBetaPowers(x: number, y: number, a: number, b: number): number {
  const sum = a + b;
  if (Math.min(a, b) >= STIRLING_FROM)
    return logGammaPowers(sum * x, a) + logGammaPowers(sum * y, b) - logGammaPowers(sum, sum);
  return a * (x < 0.5 ? log(x) : log1p(-y)) + b * (y < 0.5 ? log(y) : log1p(-x)) - logBeta(a, b);
}

const betaPowers = (x: number, y: number, a: number, b: number): number => exp(logBetaPowers(x, y, a, b));

export function preciseBetaTails(x: number, y: number, a: number, b: number): Tails {
  return betaTails(x, y, a, b, betaPowers);
}

export function withTable(law: Omit<Law, 'quantile' | 'inverse'>): Law {
  return {
    ...law,
    quantile: (p) => searchQuantile(law, p, law.mean),
    inverse: () => curveInverse(tabulate(law, law.atoms?.())),
  };
}

/** Of a density that goes as x^(shape - 1), at 0. `atOne` is its value if the shape is 1. */
const logPdfAtEnd = (shape: number, atOne: number): number =>
  shape === 1 ? log(atOne) : shape < 1 ? Infinity : -Infinity;

export function gammaLaw(shape: number, scale: number): Law {
  return withTable({
    ...{ low: 0, high: Infinity, mean: shape * scale, variance: shape * scale * scale },
    logPdf: (x) => (x > 0 ? logGammaPowers(x / scale, shape) - log(x) : logPdfAtEnd(shape, 1 / scale)),
    tails: (x) => chiSquareTails(2 * (x / scale), 2 * shape),
  });
}

export function betaLaw(a: number, b: number, low = 0, high = 1): Law {
  const [range, share, rest] = [high - low, a / (a + b), b / (a + b)];
  return withTable({
    ...{ low, high, mean: low + range * share, variance: (range * range * share * rest) / (a + b + 1) },
    logPdf(value) {
      const [x, y] = [(value - low) / range, (high - value) / range];
      if (x === 0 || y === 0) return x === 0 ? logPdfAtEnd(a, b / range) : logPdfAtEnd(b, a / range);
      return logBetaPowers(x, y, a, b) - log(x) - log(y) - log(range);
    },
    tails: (value) => preciseBetaTails((value - low) / range, (high - value) / range, a, b),
  });
}

export function studentLaw(df: number, location: number, scale: number): Law {
  const logPeak = -logBeta(df / 2, 0.5) - log(df) / 2;
  const logStandard = (t: number): number =>
    logPeak - (df + 1) * (t < HUGE_T ? log1p((t * t) / df) / 2 : log(t) - log(df) / 2);
  const beyond = (t: number): number =>
    t < HUGE_T
      ? preciseBetaTails(df / (df + t * t), (t * t) / (df + t * t), df / 2, 0.5).lower / 2
      : exp(logStandard(t) + log(t) - log(df)) || 0;
  const law = withTable({
    ...{ low: -Infinity, high: Infinity, tailIndex: df, mean: df > 1 ? location : NaN },
    variance: df > 2 ? (scale * scale * df) / (df - 2) : df > 1 ? Infinity : NaN,
    logPdf: (x) => logStandard(Math.abs(x - location) / scale) - log(scale),
    tails: (x) => (x < location ? fromLower : fromUpper)(beyond(Math.abs(x - location) / scale)),
  });
  return { ...law, quantile: (p) => (p.lower === p.upper ? location : law.quantile(p)) };
}
