// The SIMD forms of src/simulations/options/calibration-loops.ts, with the same bits. Whether a path is in a range is
// unpredictable, so 64 are tested at once, and only those inside are visited. Arrays of paths are padded to that.
import { linear } from './lanes';

const BATCH_BYTES: usize = 64 * 8;

export function movePaths(motions: usize, normals: usize, depths: usize, pairs: u32, share: f64, sd: f64, centre: f64, volatility: f64): void {
  for (let at: usize = 0; at < 8 * pairs; at += 8) {
    const motion = load<f64>(motions + at) * share + sd * load<f64>(normals + at);
    store<f64>(motions + at, motion);
    v128.store(depths + 2 * at, linear(f64x2.splat(motion), f64x2(volatility, -volatility), f64x2.splat(centre)));
  }
}

/** A bit for each path of the batch whose (depth - origin) × scale is from `low` to `high`. */
function pathsInside(batch: usize, origin: f64, scale: f64, low: f64, high: f64): u64 {
  let bits: u64 = 0;
  for (let at = batch + BATCH_BYTES; at > batch; ) {
    const place = f64x2.mul(f64x2.sub(v128.load((at -= 16)), f64x2.splat(origin)), f64x2.splat(scale));
    bits = 4 * bits + <u32>i64x2.bitmask(v128.and(f64x2.ge(place, f64x2.splat(low)), f64x2.le(place, f64x2.splat(high))));
  }
  return bits;
}

/** Quicker than a conversion, for a number from 0 to 2^31. */
@inline function wholePart(x: f64): u32 {
  return <u32>reinterpret<u64>(floor(x) + 4503599627370496);
}

export function sumBins(depths: usize, premiums: usize, count: u32, sums: usize, start: f64, scale: f64, lastPlace: f64): void {
  for (let batch: usize = 0; batch < 8 * count; batch += BATCH_BYTES) {
    for (let bits = pathsInside(depths + batch, start, scale, 0, lastPlace); bits != 0; bits &= bits - 1) {
      const path = batch + 8 * <u32>ctz(bits);
      const depth = load<f64>(depths + path);
      const sum = sums + 24 * wholePart((depth - start) * scale);
      store<f64>(sum, load<f64>(sum) + 1);
      store<f64>(sum, load<f64>(sum, 8) + depth, 8);
      store<f64>(sum, load<f64>(sum, 16) + load<f64>(premiums + path), 16);
    }
  }
}

export function setPremiums(depths: usize, premiums: usize, count: u32, parabolas: usize, lastCell: f64, near: f64, far: f64, low: f64, scale: f64): void {
  for (let batch: usize = 0; batch < 8 * count; batch += BATCH_BYTES) {
    for (let bits = pathsInside(depths + batch, 0, 1, near, far); bits != 0; bits &= bits - 1) {
      const path = batch + 8 * <u32>ctz(bits);
      const place = (load<f64>(depths + path) - low) * scale;
      const cell = f64x2.extract_lane(f64x2.pmin(f64x2.splat(lastCell), f64x2.pmax(f64x2.splat(0), f64x2.splat(floor(place)))), 0);
      const parabola = parabolas + 24 * wholePart(cell);
      const t = place - cell - 0.5;
      store<f64>(premiums + path, load<f64>(parabola) + t * (load<f64>(parabola, 8) + t * load<f64>(parabola, 16)));
    }
  }
}
