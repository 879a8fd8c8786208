// Percentiles in constant memory. A pilot sample fixes bin edges of about equal probability, and every
// value is counted into them. Counts are integers, so the order of arrival cannot change an answer.
import { type Ordering, interpolate, lowerBound } from './ordering.js';

/** 16 pilot values a bin. The chance that any of the 32,768 bins holds 1e-4 of the values is under 1e-4. */
export const PILOT_SIZE = 1 << 19;
const BINS = 1 << 15;
/** Every one of this many pilot values at each end is an edge, since tails are sparse. */
const TAIL_EDGES = 128;

/** The pilot's values must be finite and in order. */
export function chooseEdges(sorted: Float64Array): number[] {
  const stride = Math.max(1, Math.round(sorted.length / BINS));
  const upperTail = sorted.length - TAIL_EDGES;
  const edges: number[] = [];
  for (let i = 0; i < sorted.length;) {
    if (sorted[i] !== edges.at(-1)) edges.push(sorted[i]);
    i = i + 1 < TAIL_EDGES || i >= upperTail ? i + 1 : Math.min(upperTail, i + stride - (i % stride));
  }
  return edges;
}

/** Counts the pilot into the bins of its own edges, as binning.ts would. */
export function countSorted(sorted: Float64Array, edges: readonly number[], counts: Float64Array): void {
  let at = 0;
  for (let i = 0; i < edges.length; i++) {
    const [edge, from] = [edges[i], at];
    while (sorted[at] < edge) at++;
    counts[2 * i] += at - from;
    const tiesFrom = at;
    while (at < sorted.length && sorted[at] === edge) at++;
    counts[2 * i + 1] += at - tiesFrom;
  }
}

export function sketchOrdering(edges: number[], counts: Float64Array, min: number, max: number): Ordering {
  let total = 0;
  const through = counts.map((count) => (total += count));
  const before = (bin: number): number => through[bin] - counts[bin];
  const ends = (bin: number): [number, number] => [edges[(bin - 1) >> 1] ?? min, edges[bin >> 1] ?? max];
  const fullestOpenBin = counts.reduce((most, count, bin) => (bin % 2 ? most : Math.max(most, count)), 0);

  function valueAt(rank: number): number {
    if (rank === 0) return min;
    if (rank === total - 1) return max;
    const bin = lowerBound(through, rank + 1);
    return interpolate(...ends(bin), (rank - before(bin) + 1) / (counts[bin] + 1));
  }

  return {
    rankError: total === 0 ? 0 : fullestOpenBin / total,
    *valuesAt(ranks) {
      yield;
      return ranks.map(valueAt);
    },
    countBelow(limit, inclusive) {
      if (limit < min || (limit === min && !inclusive)) return 0;
      if (limit > max || (limit === max && inclusive)) return total;
      const edge = lowerBound(edges, limit);
      const bin = 2 * edge;
      if (edges[edge] === limit) return through[inclusive ? bin + 1 : bin];
      const [low, high] = ends(bin);
      return before(bin) + Math.round(counts[bin] * (high > low ? (limit - low) / (high - low) : 0));
    },
  };
}
