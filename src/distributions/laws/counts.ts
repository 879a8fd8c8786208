// Poisson and binomial laws. Their formulas also hold between whole numbers, which gives a short table for a wide law.
import { chiSquareTails } from '../../math/chi-square.js';
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import type { Tails } from '../../math/tails.js';
import type { Inverse } from '../inverse.js';
import { type Curve, type Law, type Truncation, scoreAt } from './law.js';
import { ROUNDING, checkValueCount, pointsLaw } from './points.js';
import { bisectWhole } from './search.js';
import { logBetaPowers, logGammaPowers, preciseBetaTails } from './special.js';
import { curveInverse, tableInverse, tabulate } from './table.js';

/** From this variance, polynomials take less room than a row for each value. */
const SMOOTH_FROM = 1000;
/** Values that are less likely than the likeliest by e to this power are left out of a list. */
const NEGLIGIBLE = 70;

const swap = ({ lower, upper }: Tails): Tails => ({ lower: upper, upper: lower });

function countsLaw(curve: Curve, mean: number, variance: number): Law {
  /** The probability above this value underflows to 0. */
  const last = Math.min(curve.high, Math.ceil(mean + 40 * Math.sqrt(variance) + 800));

  function likelyValues(low: number, high: number): { values: number[]; logPeak: number } {
    const nearest = Math.max(low, Math.min(Math.round(mean), high));
    const logPeak = curve.logPdf(nearest);
    const isLikely = (k: number): boolean => curve.logPdf(k) > logPeak - NEGLIGIBLE;
    const first = bisectWhole(isLikely, low - 1, nearest);
    const end = bisectWhole((k) => !isLikely(k), nearest, Math.min(high, nearest + last) + 1);
    checkValueCount(end - first);
    return { values: Array.from({ length: end - first }, (_, i) => first + i), logPeak };
  }

  const atoms = (): number[] => likelyValues(0, curve.high).values;

  function inverse(): Inverse {
    if (variance >= SMOOTH_FROM)
      return curveInverse(
        tabulate({ ...curve, logPdf: (x) => curve.logPdf(Math.min(x + 0.5, curve.high)) }),
        'counts',
      );
    const values = atoms();
    return tableInverse(
      'steps',
      values.map((k) => scoreAt(curve, k)),
      values,
    );
  }

  function truncate(from: number, to: number): Truncation | undefined {
    const [low, high] = [Math.max(0, Math.ceil(from)), Math.min(curve.high, Math.floor(to))];
    if (low > high || low > Number.MAX_SAFE_INTEGER / 2) return undefined;
    const { values, logPeak } = likelyValues(low, high);
    const weights = values.map((k) => exp(curve.logPdf(k) - logPeak));
    return {
      law: pointsLaw(values, weights),
      logMass: logPeak + log(weights.reduce((sum, each) => sum + each)),
    };
  }

  return {
    ...{ low: 0, high: curve.high, mean, variance, atoms, inverse, truncate },
    logPdf: (x) => (Number.isInteger(x) ? curve.logPdf(x) : -Infinity),
    tails: (x) => curve.tails(Math.min(Math.floor(x), last)),
    quantile: ({ lower, upper }) =>
      bisectWhole(
        (k) => curve.tails(k).lower >= lower * ROUNDING && curve.tails(k).upper <= upper + Number.EPSILON,
        -1,
        last,
      ),
  };
}

export function poissonLaw(rate: number): Law {
  const curve: Curve = {
    ...{ low: 0, high: Infinity },
    logPdf: (k) => logGammaPowers(rate, k + 1) - log(rate),
    tails: (k) => swap(chiSquareTails(2 * rate, 2 * (k + 1))),
  };
  return countsLaw(curve, rate, rate);
}

export function binomialLaw(n: number, p: number): Law {
  const q = 1 - p;
  const curve: Curve = {
    ...{ low: 0, high: n },
    logPdf: (k) => logBetaPowers(p, q, k + 1, n - k + 1) - log(p) - log(q) - log(n + 1),
    tails: (k) => swap(preciseBetaTails(p, q, k + 1, n - k)),
  };
  return countsLaw(curve, n * p, n * p * q);
}
