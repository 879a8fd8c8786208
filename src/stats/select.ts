// Exact order statistics without sorting or copying the data: count it into buckets, then look only inside
// the buckets that hold a wanted rank.
import { type Steps, inChunks } from '../support/steps.js';

const SORT_UP_TO = 2048;
const PROBES = 511;
const BUCKETS = 4096;

/** Bucket 0 is below `low`, bucket 1 is equal to it, and the last is above `high`. */
function bucketOf(value: number, low: number, high: number, scale: number): number {
  if (value < low) return 0;
  return value > high ? BUCKETS + 3 : 1 + +(value > low) + (((value - low) * scale) | 0);
}

function chooseBuckets(values: Float64Array, depth: number): [low: number, high: number, scale: number] {
  // A golden-ratio stride, so that periodic data cannot line up with the probes.
  const probes = new Float64Array(PROBES)
    .map((_, i) => values[Math.floor(((i * 0.6180339887498949) % 1) * values.length)])
    .sort();
  const [low, high] = [probes[1], probes[PROBES - 2]];
  const scale = BUCKETS / (high - low);
  if (depth % 2 === 0 && scale > 0 && scale < Infinity) return [low, high, scale];
  // Ties, and data spread over many magnitudes, defeat even buckets; a split at the median does not.
  return [probes[PROBES >> 1], probes[PROBES >> 1], 0];
}

/** Notes each value's bucket in `buckets`, which makes the second pass several times as fast. */
function countInto(
  counts: Uint32Array,
  buckets: Uint16Array,
  values: Float64Array,
  grid: Float64Array,
): void {
  const low = grid[0];
  const high = grid[1];
  const scale = grid[2];
  for (let i = 0; i < values.length; i++) counts[(buckets[i] = bucketOf(values[i], low, high, scale))]++;
}

/** `cursors` holds each wanted bucket's next free place in `out`, and -1 for the others. */
function gatherInto(
  out: Float64Array,
  cursors: Int32Array,
  buckets: Uint16Array,
  values: Float64Array,
): void {
  const { length } = buckets;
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
  const grid = Float64Array.from(chooseBuckets(values, depth));
  const buckets = new Uint16Array(values.length);
  const counts = new Uint32Array(BUCKETS + 4);
  yield* inChunks(values.length, (from, to) =>
    countInto(counts, buckets.subarray(from, to), values.subarray(from, to), grid),
  );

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
  yield* inChunks(values.length, (from, to) =>
    gatherInto(gathered, cursors, buckets.subarray(from, to), values.subarray(from, to)),
  );

  const found = [];
  for (const { bucket, ranks: inside } of wanted) {
    const end = cursors[bucket];
    const members = gathered.subarray(end - counts[bucket], end);
    found.push(end < 0 ? inside.map(() => grid[0]) : yield* select(members, inside, depth + 1));
  }
  return found.flat();
}
