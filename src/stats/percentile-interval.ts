// Distribution-free intervals for percentiles: the number of samples below a true percentile is binomial.
import { betaTails } from '../math/beta.js';
import type { Steps } from '../support/steps.js';
import { zCrit } from './critical-values.js';
import type { Dataset } from './dataset.js';

export interface Interval<Method extends string = string> {
  confidence: number;
  method: Method;
  low: number;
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
export function intervalRanks(data: Dataset, percents: readonly number[], confidence: number): number[] {
  const n = data.size;
  const slack = Math.ceil(data.rankError * n);
  const widen = (rank: number): number => (rank < 0 ? rank : Math.max(0, rank - slack));
  return percents.flatMap((percent) => [
    widen(lowerRank(n, percent / 100, confidence)),
    n - 1 - widen(lowerRank(n, (100 - percent) / 100, confidence)),
  ]);
}

/** An end is infinite where the sample is too small to bound the percentile on that side. */
export function* percentileIntervals(
  data: Dataset,
  percents: readonly number[],
  confidence: number,
): Steps<Interval<'order-statistics'>[]> {
  const ends = yield* data.valuesAt(intervalRanks(data, percents, confidence));
  return percents.map((_, i) => ({
    confidence,
    method: 'order-statistics',
    low: ends[2 * i],
    high: ends[2 * i + 1],
  }));
}
