// Deals values into equal buckets: the first step of selecting, sorting and binning them.
import { type Kernels, sharedKernels, wasmProblem } from '../wasm/kernels.js';

/** Values and their buckets stay in the first-level cache. */
export const BATCH = 1024;
/** Holds the values that equal a grid's `low`, such as a payoff's zeros. */
export const TIES = 1;

/** It has `size + 3` buckets, each `1 / scale` wide. */
export interface Grid {
  readonly low: number;
  readonly scale: number;
  readonly size: number;
}

/** Bucket 0 is below `low`, or NaN. A greater value never has a lower bucket. */
function bucketOf(value: number, { low, scale, size }: Grid): number {
  return value > low ? 2 + (Math.min((value - low) * scale, size) | 0) : +(value === low);
}

/** Writes at the address `out` the buckets of the first values of the scratch space. */
export function findBuckets(kernels: Kernels, count: number, { low, scale, size }: Grid, out: number): void {
  kernels.exports.findBuckets(kernels.scratchAddress, count, out, low, scale, size);
}

/** Visits the values in batches, with their buckets. */
export function withBuckets(
  values: Float64Array,
  grid: Grid,
  visit: (buckets: Int32Array, batch: Float64Array) => void,
): void {
  const kernels = wasmProblem() ? undefined : sharedKernels();
  const scratch = kernels?.scratch(BATCH) ?? new Float64Array(BATCH);
  const buckets = new Int32Array(scratch.buffer, scratch.byteOffset, BATCH);
  for (let at = 0; at < values.length; at += BATCH) {
    const batch = values.subarray(at, at + BATCH);
    scratch.set(batch);
    if (kernels) findBuckets(kernels, batch.length, grid, kernels.scratchAddress);
    else batch.forEach((value, i) => (buckets[i] = bucketOf(value, grid)));
    visit(buckets, batch);
  }
}

export function countInto(counts: Uint32Array, buckets: Int32Array, length: number): void {
  for (let i = 0; i < length; i++) counts[buckets[i]]++;
}

/** Some of the values, in order. The stride is the golden ratio, so that periodic data cannot line up with it. */
export function probesOf(values: Float64Array, count: number): Float64Array {
  const probes = new Float64Array(count);
  for (let i = 0; i < count; i++)
    probes[i] = values[Math.floor(((i * 0.6180339887498949) % 1) * values.length)];
  return probes.sort();
}

/** Spans all but the outermost probes. Undefined if they are all equal, or not finite. */
export function gridOver(probes: Float64Array, size: number): Grid | undefined {
  const [low, high] = [probes[1], probes[probes.length - 2]];
  const scale = size / (high - low);
  return scale > 0 && scale < Infinity ? { low, scale, size } : undefined;
}
