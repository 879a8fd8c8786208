// The SIMD form of `sumLeaf` in src/stats/leaf.ts: four running sums, added in the same order.

@inline function total(lower: v128, upper: v128): f64 {
  const pair = f64x2.add(lower, upper);
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Writes min, max, pivot and four power sums about the pivot. `count` is a multiple of 4. */
export function sumLeaf(values: usize, count: u32, out: usize): void {
  const end = values + count * 8;
  const zero = f64x2.splat(0);
  let least = f64x2.splat(Infinity);
  let greatest = f64x2.splat(-Infinity);
  let lowerSum = zero;
  let upperSum = zero;
  for (let at = values; at < end; at += 32) {
    const lower = v128.load(at);
    const upper = v128.load(at, 16);
    least = f64x2.pmin(least, f64x2.pmin(lower, upper));
    greatest = f64x2.pmax(greatest, f64x2.pmax(lower, upper));
    lowerSum = f64x2.add(lowerSum, lower);
    upperSum = f64x2.add(upperSum, upper);
  }
  const low = min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1)) + 0;
  const high = max(f64x2.extract_lane(greatest, 0), f64x2.extract_lane(greatest, 1)) + 0;
  const roughMean = total(lowerSum, upperSum) / count;
  const pivot = min(max(roughMean, low), high);
  const pivots = f64x2.splat(pivot);
  let lower1 = zero, lower2 = zero, lower3 = zero, lower4 = zero;
  let upper1 = zero, upper2 = zero, upper3 = zero, upper4 = zero;
  for (let at = values; at < end; at += 32) {
    const lower = f64x2.sub(v128.load(at), pivots);
    const lowerSquare = f64x2.mul(lower, lower);
    lower1 = f64x2.add(lower1, lower);
    lower2 = f64x2.add(lower2, lowerSquare);
    lower3 = f64x2.add(lower3, f64x2.mul(lowerSquare, lower));
    lower4 = f64x2.add(lower4, f64x2.mul(lowerSquare, lowerSquare));
    const upper = f64x2.sub(v128.load(at, 16), pivots);
    const upperSquare = f64x2.mul(upper, upper);
    upper1 = f64x2.add(upper1, upper);
    upper2 = f64x2.add(upper2, upperSquare);
    upper3 = f64x2.add(upper3, f64x2.mul(upperSquare, upper));
    upper4 = f64x2.add(upper4, f64x2.mul(upperSquare, upperSquare));
  }
  store<f64>(out, low);
  store<f64>(out, high, 8);
  store<f64>(out, pivot, 16);
  store<f64>(out, total(lower1, upper1), 24);
  store<f64>(out, total(lower2, upper2), 32);
  store<f64>(out, total(lower3, upper3), 40);
  store<f64>(out, total(lower4, upper4), 48);
}
