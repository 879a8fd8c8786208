// Counts values into the bins of a rank sketch.
import { type Kernels, privateKernels } from '../wasm/kernels.js';
import { BATCH, type Grid, countInto, findBuckets, withBuckets } from './buckets.js';
import { nativeLoopsFor } from './native-loops.js';
import { lowerBound } from './ordering.js';

const GUIDE_CELLS = 1 << 17;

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
  readonly edges: Float64Array;
  /** For each cell of the grid, how many edges lie in earlier cells. The search for a value's bin starts there. */
  readonly guide = new Uint16Array(GUIDE_CELLS + 4);
  readonly grid: Grid;

  constructor(edges: readonly number[]) {
    this.binCount = 2 * edges.length + 1;
    this.edges = new Float64Array(edges.length + 2).fill(Infinity);
    this.edges.set(edges);
    const [low, high] = guideRange(edges);
    const scale = GUIDE_CELLS / (high - low);
    this.grid = { low, scale: Number.isFinite(scale) ? scale : 0, size: GUIDE_CELLS };
    const inCell = new Uint32Array(GUIDE_CELLS + 3);
    withBuckets(this.edges.subarray(0, edges.length), this.grid, (cells, { length }) =>
      countInto(inCell, cells, length),
    );
    for (let cell = 0; cell < inCell.length; cell++) this.guide[cell + 1] = this.guide[cell] + inCell[cell];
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

export interface BinCounter {
  readonly counts: Float64Array;
  /** Counts those of the values that are finite. */
  add(values: Float64Array): void;
}

export function plainCounter({ binCount, edges, guide, grid }: Binning): BinCounter {
  const counts = new Float64Array(binCount);
  return {
    counts,
    add: (values) =>
      withBuckets(values, grid, (cells, batch) => countBatch(edges, guide, counts, cells, batch)),
  };
}

/** In doubles: a batch, and its cells. */
const TABLES_START = 1.5 * BATCH;

const roomFor = ({ binCount, edges, guide }: Binning): number => binCount + edges.length + guide.length / 4;

function wasmCounter({ binCount, edges, guide, grid }: Binning, kernels: Kernels, at: number): BinCounter {
  const [scratch, batch] = [kernels.scratch(0), kernels.scratchAddress];
  const [cells, countsAt] = [batch + 8 * BATCH, batch + 8 * at];
  const edgesAt = countsAt + 8 * binCount;
  const guideAt = edgesAt + edges.byteLength;
  new Float64Array(scratch.buffer, edgesAt).set(edges);
  new Uint16Array(scratch.buffer, guideAt).set(guide);
  const counts = scratch.subarray(at, at + binCount);
  return {
    counts,
    add(values) {
      const native = nativeLoopsFor(values);
      if (native) return native.countBins(values, grid.low, grid.scale, grid.size, guide, edges, counts);
      for (let start = 0; start < values.length; start += BATCH) {
        const count = Math.min(BATCH, values.length - start);
        scratch.set(count === values.length ? values : values.subarray(start, start + count));
        findBuckets(kernels, count, grid, cells);
        kernels.exports.countBins(batch, count, cells, guideAt, edgesAt, countsAt);
      }
    },
  };
}

/** Twice as fast as the JavaScript counters. They share one WebAssembly instance, since engines limit instances. */
export function wasmCounters(binnings: readonly Binning[]): BinCounter[] {
  const kernels = privateKernels();
  const starts = [TABLES_START];
  for (const binning of binnings) starts.push(starts[starts.length - 1] + roomFor(binning));
  kernels.scratch(starts[binnings.length]);
  return binnings.map((binning, i) => wasmCounter(binning, kernels, starts[i]));
}
