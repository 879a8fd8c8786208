// Exact order statistics without sorting or copying the data: count it into buckets, then look only inside
// the buckets that hold a wanted rank.
import { type Steps, inChunks } from '../support/steps.js';
import { type Grid, TIES, countInto, gridOver, probesOf, withBuckets } from './buckets.js';

const SORT_UP_TO = 2048;
const PROBES = 511;
const BUCKETS = 4096;
const FAR_TAIL = 0.02;

function inBuckets(values: Float64Array, grid: Grid, visit: Parameters<typeof withBuckets>[2]): Steps<void> {
  return inChunks(values.length, (start, end) => withBuckets(values.subarray(start, end), grid, visit));
}

function chooseBuckets(values: Float64Array, depth: number): Grid {
  const probes = probesOf(values, PROBES);
  // Ties, and data spread over many magnitudes, defeat even buckets; a split at the median does not.
  const atMedian = { low: probes[PROBES >> 1], scale: 0, size: BUCKETS };
  return (depth % 2 === 0 && gridOver(probes, BUCKETS)) || atMedian;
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

function gatherBeyond(out: number[], values: Float64Array, sign: number, limit: number): void {
  for (let i = 0; i < values.length; i++) if (sign * values[i] > limit) out.push(values[i]);
}

/** If all the ranks lie far out in one tail, a single cheap pass sets that tail aside. */
function* selectInTail(values: Float64Array, ranks: readonly number[]): Steps<number[] | undefined> {
  const { length } = values;
  const isUpper = ranks[0] > length / 2;
  const depth = isUpper ? length - ranks[0] : ranks[ranks.length - 1] + 1;
  if (depth > FAR_TAIL * length) return undefined;
  const probes = probesOf(values, PROBES);
  const expected = (PROBES * depth) / length;
  const inwards = Math.ceil(expected + 3 * Math.sqrt(expected) + 3);
  const [sign, limit] = isUpper ? [1, probes[PROBES - 1 - inwards]] : [-1, -probes[inwards]];
  const tail: number[] = [];
  yield* inChunks(length, (start, end) => gatherBeyond(tail, values.subarray(start, end), sign, limit));
  if (tail.length < depth) return undefined;
  const passed = isUpper ? length - tail.length : 0;
  return yield* select(
    Float64Array.from(tail),
    ranks.map((rank) => rank - passed),
    2,
  );
}

/** The values that would stand at `ranks` (ascending, from 0) if the finite `values` were sorted. */
export function* select(values: Float64Array, ranks: readonly number[], depth = 0): Steps<number[]> {
  if (ranks.length === 0) return [];
  if (values.length <= SORT_UP_TO || depth > 60) {
    const sorted = values.slice().sort();
    return ranks.map((rank) => sorted[rank]);
  }
  const inTail = depth === 0 ? yield* selectInTail(values, ranks) : undefined;
  if (inTail) return inTail;
  const grid = chooseBuckets(values, depth);
  const counts = new Uint32Array(BUCKETS + 3);
  yield* inBuckets(values, grid, (buckets, { length }) => countInto(counts, buckets, length));

  const cursors = new Int32Array(counts.length).fill(-1);
  const wanted: { bucket: number; ranks: number[] }[] = [];
  let gatheredLength = 0;
  for (let bucket = 0, before = 0, next = 0; next < ranks.length; before += counts[bucket++]) {
    if (ranks[next] >= before + counts[bucket]) continue;
    const inside = [];
    while (ranks[next] < before + counts[bucket]) inside.push(ranks[next++] - before);
    wanted.push({ bucket, ranks: inside });
    if (bucket === TIES) continue;
    cursors[bucket] = gatheredLength;
    gatheredLength += counts[bucket];
  }
  const gathered = new Float64Array(gatheredLength);
  yield* inBuckets(values, grid, (buckets, batch) => gatherInto(gathered, cursors, buckets, batch));

  const found = [];
  for (const { bucket, ranks: inside } of wanted) {
    const end = cursors[bucket];
    const members = gathered.subarray(end - counts[bucket], end);
    found.push(end < 0 ? inside.map(() => grid.low) : yield* select(members, inside, depth + 1));
  }
  return found.flat();
}
