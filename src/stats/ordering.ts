import type { Steps } from '../support/steps.js';
import { select } from './select.js';

/** Answers questions about the order of a sample's finite values. */
export interface Ordering {
  /** The most by which an answer may be off, as a share of the values. */
  readonly rankError: number;
  /** The values at these ranks, which ascend from 0. */
  valuesAt(ranks: readonly number[]): Steps<number[]>;
  /** How many values are below `limit`; with `inclusive`, how many are at most `limit`. */
  countBelow(limit: number, inclusive: boolean): number;
}

export function exactOrdering(finite: Float64Array): Ordering {
  return {
    rankError: 0,
    valuesAt: (ranks) => select(finite, ranks),
    countBelow(limit, inclusive) {
      let count = 0;
      if (inclusive) for (let i = 0; i < finite.length; i++) count += +(finite[i] <= limit);
      else for (let i = 0; i < finite.length; i++) count += +(finite[i] < limit);
      return count;
    },
  };
}

/** The first index from `low` up to `high` whose value is at least `target`, or `high` if none is. */
export function lowerBound(sorted: ArrayLike<number>, target: number, low = 0, high = sorted.length): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < target) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The point `share` of the way from a to b. It stays between them, even for ties and infinities. */
export function interpolate(a: number, b: number, share: number): number {
  if (share === 0 || a === b) return a;
  const span = b - a;
  return Number.isFinite(span) ? Math.min(b, a + span * share) : a * (1 - share) + b * share;
}
