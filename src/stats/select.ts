// Exact order statistics without sorting or copying the data: count it into buckets, then look only inside
// the buckets that hold a wanted rank.
import { type Steps, inChunks } from '../support/steps.js';
import { sharedKernels, wasmProblem } from '../wasm/kernels.js';

const SORT_UP_TO = 2048;
const PROBES = 511;
const BUCKETS = 4096;
/** Values and their buckets stay in the first-level cache. */
const BATCH = 1024;

type Grid = readonly [low: number, scale: number];

/** Bucket 0 is below `low`, and bucket 1 is equal to it. A greater value never has a lower bucket. */
function bucketOf(value: number, [low, scale]: Grid): number {
  return value > low ? 2 + (Math.min((value - low) * scale, BUCKETS) | 0) : +(value === low);
}

/** Visits the values in batches, with their buckets. */
function withBuckets(
  values: Float64Array,
  grid: Grid,
  visit: (buckets: Int32Array, batch: Float64Array) => void,
): Steps<void> {
  const kernels = wasmProblem() ? undefined : sharedKernels();
  return inChunks(values.length, (start, end) => {
    const scratch = kernels?.scratch(BATCH) ?? new Float64Array(BATCH);
    const buckets = new Int32Array(scratch.buffer, scratch.byteOffset, BATCH);
    for (let at = start; at < end; at += BATCH) {
      const batch = values.subarray(at, Math.min(end, at + BATCH));
      scratch.set(batch);
      if (kernels)
        kernels.exports.findBuckets(kernels.scratchAddress, batch.length, grid[0], grid[1], BUCKETS);
      else batch.forEach((value, i) => (buckets[i] = bucketOf(value, grid)));
      visit(buckets, batch);
    }
  });
}

function chooseBuckets(values: Float64Array, depth: number): Grid {
  // A golden-ratio stride, so that periodic data cannot line up with the probes.
  const probes = new Float64Array(PROBES)
    .map((_, i) => values[Math.floor(((i * 0.6180339887498949) % 1) * values.length)])
    .sort();
  const [low, high] = [probes[1], probes[PROBES - 2]];
  const scale = BUCKETS / (high - low);
  if (depth % 2 === 0 && scale > 0 && scale < Infinity) return [low, scale];
  // Ties, and data spread over many magnitudes, defeat even buckets; a split at the median does not.
  return [probes[PROBES >> 1], 0];
}

function countInto(counts: Uint32Array, buckets: Int32Array, length: number): void {
  for (let i = 0; i < length; i++) counts[buckets[i]]++;
}

/** `cursors` holds each wanted bucket's next free place in `out`, and -1 for the others. */
function gatherInto(out: Float64Array, cursors: Int32Array, buckets: Int32Array, values: Float64Array): void {
  const { length } = values;
  for (let i = 0; i < length; i++) {
    // Few values are wanted, so four are ruled out at a time.
    while (
      i + 4 < length &&
      (cursors[buckets[i]] & cursors[buckets[i + 1]] & cursors[buckets[i + 2]] & cursors[buckets[i + 3]]) < 0
    )
      i += 4;
    if (cursors[buckets[i]] >= 0) out[cursors[buckets[i]]++] = values[i];
  }
}

/** The values that would stand at `ranks` (ascending, from 0) if the finite `values` were sorted. */
export function* select(values: Float64Array, ranks: readonly number[], depth = 0): Steps<number[]> {
  if (ranks.length === 0) return [];
  if (values.length <= SORT_UP_TO || depth > 60) {
    const sorted = values.slice().sort();
    return ranks.map((rank) => sorted[rank]);
  }
  const grid = chooseBuckets(values, depth);
  const counts = new Uint32Array(BUCKETS + 3);
  yield* withBuckets(values, grid, (buckets, { length }) => countInto(counts, buckets, length));

  const cursors = new Int32Array(counts.length).fill(-1);
  const wanted: { bucket: number; ranks: number[] }[] = [];
  let gatheredLength = 0;
  for (let bucket = 0, before = 0, next = 0; next < ranks.length; before += counts[bucket++]) {
    if (ranks[next] >= before + counts[bucket]) continue;
    const inside = [];
    while (ranks[next] < before + counts[bucket]) inside.push(ranks[next++] - before);
    wanted.push({ bucket, ranks: inside });
    if (bucket === 1) continue;
    cursors[bucket] = gatheredLength;
    gatheredLength += counts[bucket];
  }
  const gathered = new Float64Array(gatheredLength);
  yield* withBuckets(values, grid, (buckets, batch) => gatherInto(gathered, cursors, buckets, batch));

  const found = [];
  for (const { bucket, ranks: inside } of wanted) {
    const end = cursors[bucket];
    const members = gathered.subarray(end - counts[bucket], end);
    found.push(end < 0 ? inside.map(() => grid[0]) : yield* select(members, inside, depth + 1));
  }
  return found.flat();
}
