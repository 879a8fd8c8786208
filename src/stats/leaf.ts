import { sharedKernels, wasmProblem } from '../wasm/kernels.js';
import { type Moments, NO_MOMENTS, unitOf } from './moments.js';
import { nativeLoopsFor } from './native-loops.js';

/** Samples in a leaf of the reduction tree. Seeded statistics depend on it, so it never changes. */
export const LEAF_SIZE = 1024;

/** min, max, pivot, and the sums of the first four powers of the deviations from the pivot. */
type LeafSums = ArrayLike<number>;

/** Adds in the order of the SIMD kernel: four running sums, then (0 + 2) + (1 + 3). */
function laneSum(values: Float64Array, term: (value: number) => number): number {
  const lanes = [0, 0, 0, 0];
  for (let i = 0; i < values.length; i++) lanes[i & 3] += term(values[i]);
  return lanes[0] + lanes[2] + (lanes[1] + lanes[3]);
}

/** The definition of a leaf's sums, for finite values. assembly/moments.ts gives the same bits. */
export function sumLeaf(values: Float64Array): LeafSums {
  const min = Math.min(...values) + 0;
  const max = Math.max(...values) + 0;
  const pivot = Math.min(Math.max(laneSum(values, (x) => x) / values.length, min), max);
  const deviations = values.map((x) => x - pivot);
  return [
    min,
    max,
    pivot,
    laneSum(deviations, (d) => d),
    laneSum(deviations, (d) => d * d),
    laneSum(deviations, (d) => d * d * d),
    laneSum(deviations, (d) => d * d * (d * d)),
  ];
}

const nativeSums = /* @__PURE__ */ new Float64Array(7);

export function sumLeafQuickly(values: Float64Array): LeafSums {
  const native = nativeLoopsFor(values);
  if (native) {
    native.sumLeaf(values, nativeSums);
    return nativeSums;
  }
  const { length } = values;
  if (length % 4 !== 0 || wasmProblem()) return sumLeaf(values);
  const kernels = sharedKernels();
  const scratch = kernels.scratch(LEAF_SIZE + 8);
  scratch.set(values, 8);
  kernels.exports.sumLeaf(kernels.scratchAddress + 64, length, kernels.scratchAddress);
  return scratch;
}

function centre(count: number, sums: LeafSums): Moments {
  const offset = sums[3] / count;
  return {
    count,
    min: sums[0],
    max: sums[1],
    pivot: sums[2],
    offset,
    m2: sums[4] - offset * sums[3],
    m3: sums[5] - offset * (3 * sums[4] - 2 * offset * sums[3]),
    m4: sums[6] - offset * (4 * sums[5] - offset * (6 * sums[4] - 3 * offset * sums[3])),
    nanCount: 0,
    firstNanIndex: Infinity,
    positiveInfinities: 0,
    negativeInfinities: 0,
  };
}

/** A leaf with values that are not finite, or so large or small that they need a unit. */
function unusualLeaf(values: Float64Array, firstIndex: number): Moments {
  const tally = { nanCount: 0, firstNanIndex: Infinity, positiveInfinities: 0, negativeInfinities: 0 };
  const range = { min: Infinity, max: -Infinity };
  const finite = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Number.isFinite(value)) {
      finite[count++] = value;
      range.min = Math.min(range.min, value + 0);
      range.max = Math.max(range.max, value + 0);
    } else if (value > 0) tally.positiveInfinities++;
    else if (value < 0) tally.negativeInfinities++;
    else if (tally.nanCount++ === 0) tally.firstNanIndex = firstIndex + i;
  }
  if (count === 0) return { ...NO_MOMENTS, ...tally };
  const unit = unitOf(range);
  const scaled = finite.subarray(0, count).map((value) => value / unit);
  return { ...centre(count, sumLeafQuickly(scaled)), ...range, ...tally };
}

export function leafMoments(values: Float64Array, firstIndex: number): Moments {
  const moments = centre(values.length, sumLeafQuickly(values));
  return Number.isFinite(moments.m4) && unitOf(moments) === 1 ? moments : unusualLeaf(values, firstIndex);
}
