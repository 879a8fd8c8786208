// Finds a family's parameters from two percentiles, or from a mean and a standard deviation.
import { log } from '../math/log.js';
import { log1p } from '../math/near-zero.js';
import { normalQuantile } from '../math/normal-quantile.js';
import { fromLower } from '../math/tails.js';
import { checkNumber } from '../support/check.js';
import { FAMILIES, type Family, type FamilyName, SHAPE } from './catalogue.js';
import type { Law } from './laws/law.js';
import { bisect } from './laws/search.js';
import { preciseBetaTails } from './laws/special.js';

/** Two figures of a distribution that move with its location and scale. The second is the greater. */
interface Aim {
  values: [number, number];
  /** The probability below each value. If absent, the values are the mean, and the mean plus the standard deviation. */
  shares?: [number, number];
}

/** As a share of the distance between the two values. */
const TOLERANCE = 1e-6;
const MAX_SHAPE_OF_POWER = 1e9;

export function percentOf(key: string): number | undefined {
  return key === 'median' ? 50 : /^p\d+(\.\d+)?$/.test(key) ? Number(key.slice(1)) : undefined;
}

function figuresOf(law: Law, { shares }: Aim): number[] {
  return (
    shares?.map((share) => law.quantile(fromLower(share))) ?? [law.mean, law.mean + Math.sqrt(law.variance)]
  );
}

function locationAndScale(standard: Law, aim: Aim): [number, number] {
  const [[first, second], [x, y]] = [figuresOf(standard, aim), aim.values];
  const scale = (y - x) / (second - first);
  return [(x * second - y * first) / (second - first), scale];
}

/** The ratio of the two figures falls as the shape grows. */
function shapeAndScale(family: Family, aim: Aim, most: number): number[] {
  const [x, y] = aim.values;
  const isNarrow = (shape: number): boolean => {
    const [first, second] = figuresOf(family.law(shape, 1), aim);
    return second / first <= y / x;
  };
  const shape = bisect(isNarrow, SHAPE.min, most);
  return [shape, x / figuresOf(family.law(shape, 1), aim)[0]];
}

/** For each sum of the shapes, one mean gives the first percentile. The second then falls as the sum grows. */
function betaShapes({ values: [x, y], shares }: Aim): number[] {
  const shapes = (sum: number, mean: number): [number, number] => [sum * mean, sum * (1 - mean)];
  if (!shares) return shapes((x * (1 - x)) / ((y - x) * (y - x)) - 1, x);
  const below = (value: number, [a, b]: [number, number]): number =>
    preciseBetaTails(value, 1 - value, a, b).lower;
  const fitFirst = (sum: number): [number, number] =>
    shapes(
      sum,
      bisect((mean) => below(x, shapes(sum, mean)) <= shares[0], 1e-18, 1),
    );
  return fitFirst(bisect((sum) => below(y, fitFirst(sum)) >= shares[1], SHAPE.min, SHAPE.max));
}

/** Many pairs of n and p may have the same percentiles. The search starts from the normal approximation's n. */
function trialsAndChance(aim: Aim): number[] {
  const [mean, sd] = locationAndScale(FAMILIES.normal.law(0, 1), aim);
  const nearest = Math.max(1, Math.round(mean / Math.max(1 - (sd * sd) / mean, 1e-3)));
  const { values, shares } = aim;
  if (!shares || !(mean > 0)) return [nearest, mean / nearest];
  const tried = Array.from({ length: 41 }, (_, i) =>
    Math.round((nearest * (20 + (i % 2 ? i : -i) / 2.2)) / 20),
  );
  for (const n of tried.filter((count) => count >= values[1] && count <= SHAPE.max)) {
    const leastChance = (i: number, k: number): number =>
      bisect((p) => FAMILIES.binomial.law(n, p).quantile(fromLower(shares[i])) >= k, 1e-18, 1, 1e-12);
    const from = Math.max(...values.map((k, i) => leastChance(i, k)));
    const to = Math.min(...values.map((k, i) => leastChance(i, k + 1)));
    if (from < to) return [n, (from + to) / 2];
  }
  return [nearest, NaN];
}

function logParameters({ values: [x, y], shares }: Aim): number[] {
  if (shares) {
    const [first, second] = shares.map(normalQuantile);
    const sigma = log(y / x) / (second - first);
    return [log(x) - sigma * first, sigma];
  }
  const variance = log1p(((y - x) / x) * ((y - x) / x));
  return [log(x) - variance / 2, Math.sqrt(variance)];
}

interface Matcher {
  /** Where the values must lie, if not anywhere. */
  range?: { above: number; below?: number };
  /** `fixed` has the arguments that came before. */
  find(aim: Aim, fixed: number[]): number[];
}

const POSITIVE = { above: 0 };

export const MATCHERS: Partial<Record<FamilyName, Matcher>> = {
  uniform: {
    find(aim) {
      const [low, range] = locationAndScale(FAMILIES.uniform.law(0, 1), aim);
      return [low, low + range];
    },
  },
  normal: { find: (aim) => locationAndScale(FAMILIES.normal.law(0, 1), aim) },
  gumbel: { find: (aim) => locationAndScale(FAMILIES.gumbel.law(0, 1), aim) },
  studentT: { find: (aim, [df]) => [df, ...locationAndScale(FAMILIES.studentT.law(df, 0, 1), aim)] },
  lognormal: { range: POSITIVE, find: logParameters },
  gamma: { range: POSITIVE, find: (aim) => shapeAndScale(FAMILIES.gamma, aim, SHAPE.max) },
  weibull: { range: POSITIVE, find: (aim) => shapeAndScale(FAMILIES.weibull, aim, MAX_SHAPE_OF_POWER) },
  pareto: { range: POSITIVE, find: (aim) => shapeAndScale(FAMILIES.pareto, aim, MAX_SHAPE_OF_POWER) },
  beta: { range: { above: 0, below: 1 }, find: betaShapes },
  binomial: { range: { above: -1 }, find: trialsAndChance },
};

function aimOf(name: FamilyName, given: Record<string, unknown>): Aim {
  const value = (key: string): number => checkNumber(`${name}'s ${key}`, given[key], MATCHERS[name]?.range);
  if ('mean' in given)
    return { values: [value('mean'), value('mean') + checkNumber(`${name}'s sd`, given.sd, { above: 0 })] };
  const keys = Object.keys(given).sort((a, b) => percentOf(a)! - percentOf(b)!);
  const [[x, y], [p, q]] = [keys.map(value), keys.map((key) => percentOf(key)! / 100)];
  const isBounded = name === 'uniform' && q <= 1;
  if (!(p < q && (isBounded || (p > 0 && q < 1))))
    throw new RangeError(
      `${name} needs two different percentiles, above 0 and below 100; got ${keys.join(' and ')}.`,
    );
  if (!(x < y)) throw new RangeError(`${name}'s ${keys[1]} must be above its ${keys[0]}, ${x}; got ${y}.`);
  return { values: [x, y], shares: [p, q] };
}

/** `given` has two percentiles, or `mean` and `sd`. */
export function matchParameters(name: FamilyName, given: Record<string, unknown>, fixed: number[]): number[] {
  const aim = aimOf(name, given);
  const family: Family = FAMILIES[name];
  const values = MATCHERS[name]!.find(aim, fixed);
  const isInRange = Object.values(family.parameters).every(
    ({ min = -Number.MAX_VALUE, max = Number.MAX_VALUE }, i) => values[i] >= min && values[i] <= max,
  );
  const [x, y] = aim.values;
  const slack = TOLERANCE * (y - x) + 1e-14 * Math.abs(x);
  if (
    isInRange &&
    figuresOf(family.law(...values), aim).every((found, i) => Math.abs(found - aim.values[i]) <= slack)
  )
    return values;
  const wanted = Object.entries(given).map(([key, value]) => `${key} ${value}`);
  throw new RangeError(`No ${name} distribution has ${wanted.join(' and ')}.`);
}
