// The SIMD form of `bucketOf` in src/stats/buckets.ts. It rounds to the nearest bucket, which orders values as well.
import { splat64 } from './lanes';

const TWO_TO_52 = memory.data<f64>([4503599627370496]);

@inline function buckets(values: v128, low: v128, scale: v128, top: v128, rounder: v128): v128 {
  const place = f64x2.pmin(top, f64x2.pmax(f64x2.splat(0), f64x2.mul(f64x2.sub(values, low), scale)));
  // A comparison that holds is -1.
  return i32x4.sub(i32x4.sub(f64x2.add(place, rounder), f64x2.ge(values, low)), f64x2.gt(values, low));
}

/** Overwrites the doubles with their buckets, as 32-bit integers, in fours. */
export function findBuckets(values: usize, count: u32, low: f64, scale: f64, top: f64): void {
  const lows = f64x2.splat(low), scales = f64x2.splat(scale), tops = f64x2.splat(top);
  const rounder = splat64(TWO_TO_52);
  for (let at = values, out = values; at < values + count * 8; at += 32, out += 16) {
    const lower = buckets(v128.load(at), lows, scales, tops, rounder);
    v128.store(out, v128.shuffle<u32>(lower, buckets(v128.load(at, 16), lows, scales, tops, rounder), 0, 2, 4, 6));
  }
}
