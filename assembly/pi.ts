// The share of points of the unit square inside the quarter disc. See src/simulations/pi.ts.
import { ROW, splat64 } from './lanes';
import { available, nextGroup, runEnd } from './stream';
import { lowerUniforms, upperUniforms } from './window';

const ONE = memory.data<f64>([1]);

@inline function inDisc(x: v128, y: v128): v128 {
  return f64x2.le(f64x2.add(f64x2.mul(x, x), f64x2.mul(y, y)), splat64(ONE));
}

/** -1 in each 32-bit lane whose point is inside. */
@inline function hitMask(x: v128, y: v128): v128 {
  const lower = inDisc(lowerUniforms(x), lowerUniforms(y));
  return v128.shuffle<u32>(lower, inDisc(upperUniforms(x), upperUniforms(y)), 0, 2, 4, 6);
}

/** args: points, antithetic. */
export function pi(args: usize, out: usize, count: u32, _stride: u32): void {
  const points = <u32>load<f64>(args);
  const mirrors: u32 = load<f64>(args, 8) != 0 ? points >> 1 : 0;
  const words: u32 = 2 * (points - mirrors);
  for (const end = out + count * 8; out < end; out += 32) {
    let row = nextGroup(words);
    let hits = i32x4.splat(0);
    for (let used: u32 = 0; used < words; ) {
      row = available(row);
      for (const stop = runEnd(row, words - used); row < stop; row += 2 * ROW) {
        const x = v128.load(row);
        const y = v128.load(row, 16);
        hits = i32x4.sub(hits, hitMask(x, y));
        // The complement of a word is exactly 1 - u.
        if (used < mirrors * 2) hits = i32x4.sub(hits, hitMask(v128.not(x), v128.not(y)));
        used += 2;
      }
    }
    store<f64>(out, (4 * <f64>i32x4.extract_lane(hits, 0)) / points);
    store<f64>(out, (4 * <f64>i32x4.extract_lane(hits, 1)) / points, 8);
    store<f64>(out, (4 * <f64>i32x4.extract_lane(hits, 2)) / points, 16);
    store<f64>(out, (4 * <f64>i32x4.extract_lane(hits, 3)) / points, 24);
  }
}
