// Percentiles in constant memory. A pilot sample fixes bin edges of about equal probability, and every
// value is counted into them. Counts are integers, so the order of arrival cannot change an answer.
import { type Grid, countInto, withBuckets } from './buckets.js';
import { type Ordering, interpolate, lowerBound } from './ordering.js';
import { sortedCopy } from './sort.js';

/** 16 pilot values a bin. The chance that any of the 32,768 bins holds 1e-4 of the values is under 1e-4. */
export const PILOT_SIZE = 1 << 19;
const BINS = 1 << 15;
/** Every one of this many pilot values at each end is an edge, since tails are sparse. */
const TAIL_EDGES = 128;
const GUIDE_CELLS = 1 << 17;

export function chooseEdges(finitePilot: Float64Array): number[] {
  const sorted = sortedCopy(finitePilot);
  const stride = Math.max(1, Math.round(sorted.length / BINS));
  const edges: number[] = [];
  for (let i = 0; i < sorted.length; i++) {
    const inTail = i < TAIL_EDGES || i >= sorted.length - TAIL_EDGES;
    if ((inTail || i % stride === 0) && sorted[i] !== edges.at(-1)) edges.push(sorted[i]);
  }
  return edges;
}

/** Leaves out long tails, but reaches a near end, where a payoff's many zeros lie. */
function guideRange(edges: readonly number[]): [low: number, high: number] {
  if (edges.length === 0) return [0, 0];
  const [last, margin] = [edges.length - 1, edges.length >> 7];
  const [low, high] = [edges[margin], edges[last - margin]];
  const reach = (high - low) / 16;
  return [Math.max(edges[0], low - reach), Math.min(edges[last], high + reach)];
}

/** Bin 2i holds the values between edges i - 1 and i; bin 2i + 1 those equal to edge i, so ties are exact. */
export class Binning {
  readonly binCount: number;
  /** Ends in Infinity twice, which no counted value equals. */
  readonly #edges: Float64Array;
  /** For each of many equal cells, how many edges lie in earlier cells: a search has little left to do. */
  readonly #guide = new Uint16Array(GUIDE_CELLS + 4);
  readonly #grid: Grid;

  constructor(edges: readonly number[]) {
    this.binCount = 2 * edges.length + 1;
    this.#edges = new Float64Array(edges.length + 2).fill(Infinity);
    this.#edges.set(edges);
    const [low, high] = guideRange(edges);
    const scale = GUIDE_CELLS / (high - low);
    this.#grid = { low, scale: Number.isFinite(scale) ? scale : 0, size: GUIDE_CELLS };
    const inCell = new Uint32Array(GUIDE_CELLS + 3);
    withBuckets(this.#edges.subarray(0, edges.length), this.#grid, (cells, { length }) =>
      countInto(inCell, cells, length),
    );
    for (let cell = 0; cell < inCell.length; cell++) this.#guide[cell + 1] = this.#guide[cell] + inCell[cell];
  }

  /** Adds the finite values to `counts`. */
  count(values: Float64Array, counts: Float64Array): void {
    withBuckets(values, this.#grid, (cells, batch) =>
      countBatch(this.#edges, this.#guide, counts, cells, batch),
    );
  }
}

function countBatch(
  edges: Float64Array,
  guide: Uint16Array,
  counts: Float64Array,
  cells: Int32Array,
  batch: Float64Array,
): void {
  for (let i = 0; i < batch.length; i++) {
    const value = batch[i];
    if (value - value !== 0) continue;
    const cell = cells[i];
    let edge = guide[cell];
    // Most cells hold at most two edges, and then no branch depends on the value.
    if (guide[cell + 1] - edge > 2) edge = lowerBound(edges, value, edge, guide[cell + 1]);
    else edge += +(edges[edge] < value) + +(edges[edge + 1] < value);
    counts[2 * edge + +(edges[edge] === value)]++;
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
