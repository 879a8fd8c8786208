import { countInto, gridOver, probesOf, withBuckets } from './buckets.js';

const BUCKETS = 1 << 16;
const PROBES = 2047;
/** A bucket with more values than this is left to the engine's sort. */
const INSERT_UP_TO = 48;

function dealInto(out: Float64Array, cursors: Uint32Array, buckets: Int32Array, batch: Float64Array): void {
  for (let i = 0; i < batch.length; i++) out[cursors[buckets[i]]++] = batch[i];
}

function sortRange(values: Float64Array, start: number, end: number): void {
  let same = start;
  while (same < end && Object.is(values[same], values[start])) same++;
  if (same === end) return;
  if (end - start > INSERT_UP_TO) return void values.subarray(start, end).sort();
  for (let i = same; i < end; i++) {
    const value = values[i];
    // Only the engine's sort puts -0 before 0.
    if (value === 0) return void values.subarray(start, end).sort();
    let at = i;
    for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

/** The same as `finite.slice().sort()`, but several times faster for many values that are evenly spread. */
export function sortedCopy(finite: Float64Array): Float64Array {
  const grid = finite.length > BUCKETS ? gridOver(probesOf(finite, PROBES), BUCKETS) : undefined;
  if (!grid) return finite.slice().sort();
  const counts = new Uint32Array(BUCKETS + 3);
  withBuckets(finite, grid, (buckets, { length }) => countInto(counts, buckets, length));
  const cursors = new Uint32Array(counts.length);
  for (let i = 1; i < counts.length; i++) cursors[i] = cursors[i - 1] + counts[i - 1];
  const sorted = new Float64Array(finite.length);
  withBuckets(finite, grid, (buckets, batch) => dealInto(sorted, cursors, buckets, batch));
  for (let i = 0; i < counts.length; i++) sortRange(sorted, cursors[i] - counts[i], cursors[i]);
  return sorted;
}
