// Maximum-likelihood estimates of each family's parameters.
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { log1p } from '../../math/near-zero.js';
import { FAMILIES, SHAPE } from '../catalogue.js';
import { bisect } from '../laws/search.js';

/** Data that vary, as distinct values in order, with the share of each. */
export interface Tally {
  values: Float64Array;
  shares: Float64Array;
  /** What the data were rounded to a multiple of, or 0. */
  step: number;
}

/** It gives the parameters, or says what the family needs of the data. */
type Estimator = (data: Tally) => number[] | string;

const PRECISION = 1e-11;
/** Below this range of df, a t distribution is mostly outliers. Above it, it is as good as normal. */
const DF_RANGE = [0.5, 1000];
const GOLDEN = (Math.sqrt(5) - 1) / 2;

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** Whole numbers have a step. Decimals have one only if some repeat, since it matters only then. */
export function stepOf(data: readonly number[]): number {
  const distinct = [...new Set(data)];
  const repeats = distinct.length < data.length;
  for (let power = 1; power <= (repeats ? 1e6 : 1); power *= 10) {
    const counts = distinct.map((x) => Math.round(Math.abs(x) * power));
    if (counts.every((count, i) => count < 1e12 && count / power === Math.abs(distinct[i])))
      return (repeats ? counts.reduce(gcd) : 1) / power;
  }
  return 0;
}

export function tallyOf(data: readonly number[], step: number): Tally {
  const sorted = Float64Array.from(data).sort();
  const starts = [...sorted.keys()].filter((i) => sorted[i] !== sorted[i - 1]);
  return {
    values: Float64Array.from(starts, (i) => sorted[i]),
    shares: Float64Array.from(
      starts,
      (start, i) => ((starts[i + 1] ?? sorted.length) - start) / sorted.length,
    ),
    step,
  };
}

export function average({ values, shares }: Tally, term: (x: number) => number = (x) => x): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += shares[i] * term(values[i]);
  return sum;
}

function meanAndSd(data: Tally): [number, number] {
  const mean = average(data);
  return [mean, Math.sqrt(average(data, (x) => (x - mean) * (x - mean)))];
}

const logsOf = (data: Tally): Tally => ({ ...data, values: data.values.map(log) });

/** log x - ψ(x), by the asymptotic series from 10 up. */
function digammaGap(x: number): number {
  if (x < 10) return digammaGap(x + 1) + 1 / x - log1p(1 / x);
  const w = 1 / (x * x);
  return 0.5 / x + w * (1 / 12 - w * (1 / 120 - w * (1 / 252 - w * (1 / 240 - w / 132))));
}

/** ψ(a + b) - ψ(a). */
const digammaRise = (a: number, b: number): number => log1p(b / a) - digammaGap(a + b) + digammaGap(a);

/** By golden sections, for a function with one peak. */
function peakOf(height: (x: number) => number, low: number, high: number, width: number): number {
  let inner = low + GOLDEN * (high - low);
  for (let best = height(inner); Math.abs(high - low) > width;) {
    const x = high - GOLDEN * (high - low);
    const found = height(x);
    if (found > best) [high, inner, best] = [inner, x, found];
    else [low, high] = [high, x];
  }
  return inner;
}

function gumbel(data: Tally): number[] {
  const [least, [mean, sd]] = [data.values[0], meanAndSd(data)];
  const weighed = (scale: number, term: (x: number) => number): number =>
    average(data, (x) => term(x - least) * exp((least - x) / scale));
  const isWide = (scale: number): boolean =>
    scale >= mean - least - weighed(scale, (x) => x) / weighed(scale, () => 1);
  const scale = bisect(isWide, 1e-6 * sd, mean - least, PRECISION);
  return [least - scale * log(weighed(scale, () => 1)), scale];
}

function beta(data: Tally): number[] {
  const [ofX, ofRest] = [-average(data, log), -average(data, (x) => log1p(-x))];
  const secondFor = (a: number): number => bisect((b) => digammaRise(a, b) >= ofX, 1e-12, 1e20, PRECISION);
  const a = bisect((each) => digammaRise(secondFor(each), each) <= ofRest, SHAPE.min, SHAPE.max, PRECISION);
  return [a, secondFor(a)];
}

/** For each df, the location and scale are found by reweighting (Kent, Tyler and Vardi, 1994). */
function studentT(data: Tally): number[] | string {
  if (data.shares.some((share) => share > DF_RANGE[0] / (DF_RANGE[0] + 1) / 2))
    return 'values that seldom repeat';
  let [location, scale] = meanAndSd(data);
  const likelihood = (logDf: number): number => {
    const df = exp(logDf);
    const weight = (x: number): number => 1 / (df + ((x - location) / scale) * ((x - location) / scale));
    for (let [round, change] = [0, Infinity]; round < 500 && change > 1e-7 * scale; round++) {
      const total = average(data, weight);
      const shift = average(data, (x) => weight(x) * (x - location)) / total;
      const next = Math.sqrt(average(data, (x) => weight(x) * (x - location) * (x - location)) / total);
      [location, scale, change] = [location + shift, next, Math.abs(shift) + Math.abs(next - scale)];
    }
    return average(data, FAMILIES.studentT.law(df, location, scale).logPdf);
  };
  const logDf = peakOf(likelihood, log(DF_RANGE[0]), log(DF_RANGE[1]), 1e-4);
  if (exp(logDf) > 0.99 * DF_RANGE[1]) return "tails that are heavier than a normal's";
  likelihood(logDf);
  return [exp(logDf), location, scale];
}

function binomial(data: Tally): number[] | string {
  const [[mean, sd], most] = [meanAndSd(data), data.values[data.values.length - 1]];
  if (sd * sd >= mean) return 'a variance below the mean';
  const likelihood = (n: number): number => average(data, FAMILIES.binomial.law(n, mean / n).logPdf);
  const near = exp(peakOf((logN) => likelihood(Math.round(exp(logN))), log(most), log(1000 * most), 1e-9));
  let n = Math.round(near);
  for (const step of [-1, 1])
    while (n + step >= most && n < 1000 * most && likelihood(n + step) > likelihood(n)) n += step;
  return [n, mean / n];
}

function needing(
  rule: string,
  holds: (least: number, most: number, data: Tally) => boolean,
  estimate: Estimator,
): Estimator {
  return (data) => (holds(data.values[0], data.values[data.values.length - 1], data) ? estimate(data) : rule);
}

/** A 0 among rounded data stands for a small value. */
const positive = (estimate: Estimator): Estimator =>
  needing(
    'values above 0',
    (least, _, { step }) => least > 0 || (least === 0 && step > 0),
    (data) => estimate({ ...data, values: data.values.map((x) => x || data.step / 3) }),
  );
const counts = (estimate: Estimator): Estimator =>
  needing(
    'whole numbers from 0 to 1e9',
    (least, most, { step }) => step === 1 && least >= 0 && most <= 1e9,
    estimate,
  );

export const ESTIMATORS = {
  normal: meanAndSd,
  lognormal: positive((data) => meanAndSd(logsOf(data))),
  gamma: positive((data) => {
    const mean = average(data);
    const gap = -average(data, (x) => log(x / mean));
    const shape = bisect((each) => digammaGap(each) <= gap, SHAPE.min, SHAPE.max, PRECISION);
    return [shape, mean / shape];
  }),
  // Minus its logarithm is a Gumbel variable.
  weibull: positive(({ values, shares, step }) => {
    const mirrored = {
      values: values.map((x) => -log(x)).reverse(),
      shares: shares.slice().reverse(),
      step,
    };
    const [location, scale] = gumbel(mirrored);
    return [1 / scale, exp(-location)];
  }),
  exponential: needing(
    'no negative values',
    (least) => least >= 0,
    (data) => [average(data)],
  ),
  gumbel,
  pareto: positive((data) => [1 / average(data, (x) => log(x / data.values[0])), data.values[0]]),
  studentT,
  beta: needing('values between 0 and 1', (least, most) => least > 0 && most < 1, beta),
  uniform: ({ values, step }) => [values[0] - step / 2, values[values.length - 1] + step / 2],
  bernoulli: needing(
    'only 0 and 1',
    (least, most, { step }) => step === 1 && least === 0 && most === 1,
    (data) => [average(data)],
  ),
  poisson: counts((data) => [average(data)]),
  binomial: counts(binomial),
} satisfies Partial<Record<keyof typeof FAMILIES, Estimator>>;
