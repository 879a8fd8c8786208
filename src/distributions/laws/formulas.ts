// The laws whose quantiles have a formula.
import { LOG_SQRT_2PI } from '../../math/constants.js';
import { exp } from '../../math/exp.js';
import { logGamma } from '../../math/gamma.js';
import { log } from '../../math/log.js';
import { expm1, log1p } from '../../math/near-zero.js';
import { polynomial } from '../../math/polynomial.js';
import { type Tails, fromLower, fromUpper } from '../../math/tails.js';
import { type Inverse, invertTails } from '../inverse.js';
import { type Law, tailsOfScore } from './law.js';
import { formulaInverse } from './table.js';

const EULER = 0.5772156649015329;
/** (-1)^j ζ(j) (2^j - 2) / j, for j from 8 down to 2. */
const SPREAD_SERIES = [
  31.879456059284735, -18.150286992874612, 10.51254497383931, -6.22156653086022, 3.7881313179889835,
  -2.4041138063191885, 1.6449340668482264,
];

function withFormula(inverse: Inverse, law: Omit<Law, 'quantile' | 'inverse'>): Law {
  return { ...law, inverse: () => inverse, quantile: (p) => invertTails(inverse, p.lower, p.upper) };
}

/** Of a standard exponential at x. */
const exponentialTails = (x: number): Tails => ({ lower: -expm1(-x), upper: exp(-x) });

/** log(x / scale), with its digits near 0, and where the quotient would overflow. */
function logRatio(x: number, scale: number): number {
  return Math.abs(x - scale) < scale / 2 ? log1p((x - scale) / scale) : log(x) - log(scale);
}

export function uniformLaw(low: number, high: number): Law {
  const range = high - low;
  return withFormula(formulaInverse('uniform', low, high), {
    ...{ low, high, mean: low + range / 2, variance: (range * range) / 12 },
    pdf: () => 1 / range,
    logPdf: () => -log(range),
    tails: (x) => ({ lower: (x - low) / range, upper: (high - x) / range }),
  });
}

export function triangularLaw(low: number, mode: number, high: number): Law {
  const [range, rise, fall] = [high - low, mode - low, high - mode];
  const height = (x: number): number => (x < mode ? (x - low) / rise : x > mode ? (high - x) / fall : 1);
  const pdf = (x: number): number => (2 * height(x)) / range;
  return withFormula(formulaInverse('triangular', low, high, rise / range), {
    ...{ low, high, pdf, mean: low + (rise + range) / 3 },
    variance: (rise * rise + rise * fall + fall * fall) / 18,
    logPdf: (x) => log(pdf(x)),
    // A triangle on one side of x; on the other, a trapezium and a triangle.
    tails: (x) =>
      x < mode
        ? { lower: (height(x) * (x - low)) / range, upper: ((1 + height(x)) * (mode - x) + fall) / range }
        : { lower: ((1 + height(x)) * (x - mode) + rise) / range, upper: (height(x) * (high - x)) / range },
  });
}

const logNormalPdf = (z: number, sd: number): number => -0.5 * z * z - LOG_SQRT_2PI - log(sd);

export function normalLaw(mean: number, sd: number): Law {
  return withFormula(formulaInverse('normal', mean, sd), {
    ...{ low: -Infinity, high: Infinity, mean, variance: sd * sd },
    logPdf: (x) => logNormalPdf((x - mean) / sd, sd),
    tails: (x) => tailsOfScore((x - mean) / sd),
  });
}

export function lognormalLaw(mu: number, sigma: number): Law {
  const mean = exp(mu + (sigma * sigma) / 2);
  return withFormula(formulaInverse('lognormal', mu, sigma), {
    ...{ low: 0, high: Infinity, mean, variance: expm1(sigma * sigma) * mean * mean },
    logPdf: (x) => (x > 0 ? logNormalPdf((log(x) - mu) / sigma, sigma) - log(x) : -Infinity),
    tails: (x) => tailsOfScore((log(x) - mu) / sigma),
  });
}

export function exponentialLaw(scale: number): Law {
  return withFormula(formulaInverse('exponential', 0, scale), {
    ...{ low: 0, high: Infinity, mean: scale, variance: scale * scale },
    logPdf: (x) => -x / scale - log(scale),
    tails: (x) => exponentialTails(x / scale),
  });
}

export function weibullLaw(shape: number, scale: number): Law {
  const h = 1 / shape;
  const mean = scale * exp(logGamma(1 + h));
  // log Γ(1 + 2h) - 2 log Γ(1 + h), which cancels for a small h.
  const spread = h < 0.01 ? h * h * polynomial(h, SPREAD_SERIES) : logGamma(1 + 2 * h) - 2 * logGamma(1 + h);
  return withFormula(formulaInverse('weibull', 0, scale, shape), {
    ...{ low: 0, high: Infinity, mean, variance: mean * mean * expm1(spread) },
    logPdf(x) {
      const t = logRatio(x, scale);
      return log(shape / scale) + (shape === 1 ? 0 : (shape - 1) * t) - exp(shape * t);
    },
    tails: (x) => exponentialTails(exp(shape * logRatio(x, scale))),
  });
}

export function gumbelLaw(location: number, scale: number): Law {
  return withFormula(formulaInverse('gumbel', location, scale), {
    ...{ low: -Infinity, high: Infinity, mean: location + EULER * scale },
    variance: (Math.PI * Math.PI * scale * scale) / 6,
    logPdf: (x) => (location - x) / scale - exp((location - x) / scale) - log(scale),
    tails(x) {
      const rate = exp((location - x) / scale);
      return rate > 1 ? fromLower(exp(-rate)) : fromUpper(-expm1(-rate));
    },
  });
}

export function paretoLaw(shape: number, scale: number): Law {
  const mean = shape > 1 ? (scale * shape) / (shape - 1) : Infinity;
  return withFormula(formulaInverse('pareto', 0, scale, shape), {
    ...{ low: scale, high: Infinity, mean, tailIndex: shape },
    variance: shape > 2 ? (mean * mean) / (shape * (shape - 2)) : Infinity,
    logPdf: (x) => log(shape / x) - shape * logRatio(x, scale),
    tails: (x) => exponentialTails(shape * logRatio(x, scale)),
  });
}
