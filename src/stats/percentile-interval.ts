// Distribution-free intervals for percentiles: the number of samples below a true percentile is binomial.
import { betaTails } from '../math/beta.js';
import type { Steps } from '../support/steps.js';
import { zCrit } from './critical-values.js';
import { type Origin, safeSize } from './metric-input.js';

/** A confidence interval. */
export interface Interval<Method extends string = string> {
  /** The confidence level, such as 0.95. */
  confidence: number;
  /** The name of the method that gave the interval. */
  method: Method;
  /** The lower end. */
  low: number;
  /** The upper end. */
  high: number;
}

/** The largest k with P(Binomial(n, p) ≤ k) ≤ (1 - confidence) / 2, or -1. */
function lowerRank(n: number, p: number, confidence: number): number {
  if (p === 0 || p === 1) return p * n - 1;
  const variance = n * p * (1 - p);
  const z = zCrit(confidence);
  let k = Math.floor(n * p - z * Math.sqrt(variance) + ((1 - 2 * p) * (z * z - 1)) / 6 - 0.5);
  // By now the skew-corrected normal approximation is off by far less than a rank.
  if (variance > 1e5) return k;
  const isLowEnough = (rank: number): boolean =>
    rank < 0 || (rank < n && betaTails(1 - p, p, n - rank, rank + 1).lower <= (1 - confidence) / 2);
  while (!isLowEnough(k)) k--;
  while (isLowEnough(k + 1)) k++;
  return k;
}

/** The ranks of both ends of each percentile's interval, widened by the error of streamed ranks. */
export function intervalRanks(origin: Origin, percents: readonly number[], confidence: number): number[] {
  const { size, rankError } = origin.data;
  const worth = Math.max(1, Math.floor(safeSize(origin)));
  const slack = Math.ceil(rankError * size);
  const rankFor = (share: number): number => {
    // Each of the independent samples stands for several of the actual ones.
    const rank = Math.floor(lowerRank(worth, share, confidence) * (size / worth));
    return rank < 0 ? -1 : Math.max(0, rank - slack);
  };
  return percents.flatMap((percent) => [rankFor(percent / 100), size - 1 - rankFor((100 - percent) / 100)]);
}

/** An end is infinite where the sample is too small to bound the percentile on that side. */
export function* percentileIntervals(
  origin: Origin,
  percents: readonly number[],
  confidence: number,
): Steps<Interval<'order-statistics'>[]> {
  const ends = yield* origin.data.valuesAt(intervalRanks(origin, percents, confidence));
  return percents.map((_, i) => ({
    confidence,
    method: 'order-statistics',
    low: ends[2 * i],
    high: ends[2 * i + 1],
  }));
}
