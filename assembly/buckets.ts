// The SIMD form of `bucketOf` in src/stats/buckets.ts. It rounds to the nearest bucket, which orders values as well.
import { splat64 } from './lanes';

const TWO_TO_52 = memory.data<f64>([4503599627370496]);

@inline function buckets(values: v128, low: v128, scale: v128, top: v128, rounder: v128): v128 {
  const place = f64x2.pmin(top, f64x2.pmax(f64x2.splat(0), f64x2.mul(f64x2.sub(values, low), scale)));
  // A comparison that holds is -1.
  return i32x4.sub(i32x4.sub(f64x2.add(place, rounder), f64x2.ge(values, low)), f64x2.gt(values, low));
}

/** Writes the buckets of the doubles as 32-bit integers, in fours. `out` may be `values`. */
export function findBuckets(values: usize, count: u32, out: usize, low: f64, scale: f64, top: f64): void {
  const lows = f64x2.splat(low), scales = f64x2.splat(scale), tops = f64x2.splat(top);
  const rounder = splat64(TWO_TO_52);
  for (let at = values; at < values + count * 8; at += 32, out += 16) {
    const lower = buckets(v128.load(at), lows, scales, tops, rounder);
    v128.store(out, v128.shuffle<u32>(lower, buckets(v128.load(at, 16), lows, scales, tops, rounder), 0, 2, 4, 6));
  }
}

/**
 * Counts values into the table of src/stats/rank-index.ts, and copies to `out` those that are near a percentile. Returns
 * how many are. It has no branch, since which they are cannot be predicted.
 */
export function sift(values: usize, count: u32, buckets: usize, table: usize, out: usize): u32 {
  let next = out;
  for (const end = values + count * 8; values < end; values += 8, buckets += 4) {
    const place = table + 4 * load<u32>(buckets);
    const entry = load<u32>(place);
    store<u32>(place, entry + 2);
    store<u64>(next, load<u64>(values));
    next += (entry & 1) << 3;
  }
  return <u32>(next - out) >> 3;
}

/** The bin of a value, by halving the edges from `low` up to `high`. */
function searchBin(value: f64, edges: usize, low: u32, high: u32): u32 {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (load<f64>(edges + 8 * middle) < value) low = middle + 1;
    else high = middle;
  }
  return 2 * low + <u32>(load<f64>(edges + 8 * low) == value);
}

/** The form of `countBatch` in src/stats/binning.ts. */
export function countBins(values: usize, count: u32, cells: usize, guide: usize, edges: usize, counts: usize): void {
  for (const end = values + count * 8; values < end; values += 8, cells += 4) {
    const value = load<f64>(values);
    const entry = guide + 2 * load<u32>(cells);
    const first = <u32>load<u16>(entry);
    const edge = load<f64>(edges + 8 * first);
    let bin = 2 * first + <u32>(value > edge) + <u32>(value >= edge);
    // Few values lie past a second edge of their cell.
    if (!(value < load<f64>(edges + 8 * first, 8) && value > -Infinity)) {
      if (!isFinite(value)) continue;
      bin = searchBin(value, edges, first, load<u16>(entry, 2));
    }
    store<f64>(counts + 8 * bin, load<f64>(counts + 8 * bin) + 1);
  }
}
