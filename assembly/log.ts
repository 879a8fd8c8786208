// The SIMD form of src/math/log.ts, operation for operation.
import { linear, splat64 } from './lanes';

const LN2_HIGH = memory.data<f64>([0.6931471803691238]);
const LN2_LOW = memory.data<f64>([1.9082149292705877e-10]);
const HALF = memory.data<f64>([0.5]);
const ONE = memory.data<f64>([1]);
const TWO = memory.data<f64>([2]);
const SMALLEST_NORMAL = memory.data<f64>([2.2250738585072014e-308]);
const INFINITY = memory.data<f64>([Infinity]);
/** The lower end of the reduced range, just under the square root of 1/2, and the bits from it to 1. */
const RANGE_START = memory.data<u64>([0x3fe6a09e00000000]);
const RANGE_SHIFT = memory.data<u64>([0x00095f6200000000]);
const MANTISSA_BITS = memory.data<u64>([0x000fffffffffffff]);
const TWO_TO_52 = memory.data<f64>([4503599627370496]);
const EXPONENT_BIAS = memory.data<f64>([4503599627370496 + 1023]);
const SERIES = memory.data<f64>([
  2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19, 2.0 / 21,
]);

/** Every second coefficient from `first`, by Horner's rule. */
@inline function alternateTerms(w: v128, first: usize): v128 {
  const inner = linear(w, linear(w, splat64(first + 64), splat64(first + 48)), splat64(first + 32));
  return linear(w, linear(w, inner, splat64(first + 16)), splat64(first));
}

@inline export function log(x: v128): v128 {
  const tiny = f64x2.lt(x, splat64(SMALLEST_NORMAL));
  const ordinary = v128.andnot(f64x2.lt(x, splat64(INFINITY)), tiny);
  let bits = x;
  let bias = splat64(EXPONENT_BIAS);
  if (i64x2.bitmask(ordinary) != 3) {
    bits = v128.bitselect(f64x2.mul(x, splat64(TWO_TO_52)), x, tiny);
    bias = f64x2.add(bias, v128.and(f64x2.splat(52), tiny));
  }
  bits = i64x2.add(bits, splat64(RANGE_SHIFT));
  const exponent = f64x2.sub(v128.or(i64x2.shr_u(bits, 52), splat64(TWO_TO_52)), bias);
  const f = f64x2.sub(i64x2.add(v128.and(bits, splat64(MANTISSA_BITS)), splat64(RANGE_START)), splat64(ONE));
  const s = f64x2.div(f, f64x2.add(splat64(TWO), f));
  const z = f64x2.mul(s, s);
  const w = f64x2.mul(z, z);
  const series = linear(z, alternateTerms(w, SERIES), f64x2.mul(w, alternateTerms(w, SERIES + 8)));
  const halfSquare = f64x2.mul(f64x2.mul(splat64(HALF), f), f);
  const small = linear(s, f64x2.add(halfSquare, series), f64x2.mul(exponent, splat64(LN2_LOW)));
  let result = linear(exponent, splat64(LN2_HIGH), f64x2.add(f64x2.sub(small, halfSquare), f));
  if (i64x2.bitmask(ordinary) != 3) {
    const zero = f64x2.splat(0);
    result = v128.bitselect(x, result, f64x2.eq(x, splat64(INFINITY)));
    result = v128.bitselect(f64x2.splat(-Infinity), result, f64x2.eq(x, zero));
    result = v128.bitselect(result, f64x2.splat(NaN), f64x2.ge(x, zero));
  }
  return result;
}
