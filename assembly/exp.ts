// The SIMD form of src/math/exp.ts, operation for operation. The host fills the table.
import { linear, splat64 } from './lanes';

export const EXP_TABLE = memory.data(128 * 16, 16);

const STEPS_PER_UNIT = memory.data<f64>([128 / 0.6931471805599453]);
const STEP_HIGH = memory.data<f64>([0.6931471803691238 / 128]);
const STEP_LOW = memory.data<f64>([1.9082149292705877e-10 / 128]);
const ROUNDER = memory.data<f64>([6755399441055744]);
const TAYLOR = memory.data<f64>([1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120]);
/** Within this, the result is a normal number and the power of two can be added to its exponent. */
const ORDINARY_LIMIT = memory.data<f64>([707]);

@inline function powerOfTwo(exponent: v128): v128 {
  return i64x2.shl(i64x2.add(exponent, i64x2.splat(1023)), 52);
}

@inline export function exp(x: v128): v128 {
  const rounded = linear(x, splat64(STEPS_PER_UNIT), splat64(ROUNDER));
  const k = f64x2.sub(rounded, splat64(ROUNDER));
  const r = f64x2.sub(f64x2.sub(x, f64x2.mul(k, splat64(STEP_HIGH))), f64x2.mul(k, splat64(STEP_LOW)));
  const row0 = v128.load((i32x4.extract_lane(rounded, 0) & 127) << 4, EXP_TABLE);
  const row1 = v128.load((i32x4.extract_lane(rounded, 2) & 127) << 4, EXP_TABLE);
  const power = v128.shuffle<u64>(row0, row1, 0, 2);
  const square = f64x2.mul(r, r);
  const upper = linear(r, splat64(TAYLOR + 24), splat64(TAYLOR + 16));
  const series = linear(square, upper, linear(r, splat64(TAYLOR + 8), splat64(TAYLOR)));
  const excess = linear(square, series, f64x2.add(v128.shuffle<u64>(row0, row1, 1, 3), r));
  const mantissa = linear(power, excess, power);
  let result = i64x2.add(mantissa, i64x2.shl(i64x2.shr_u(rounded, 7), 52));
  if (i64x2.bitmask(f64x2.le(f64x2.abs(x), splat64(ORDINARY_LIMIT))) != 3) {
    const exponent = i32x4.shr_s(rounded, 7);
    const half = i32x4.shr_s(exponent, 1);
    result = f64x2.mul(f64x2.mul(mantissa, powerOfTwo(half)), powerOfTwo(i32x4.sub(exponent, half)));
    result = v128.bitselect(f64x2.splat(Infinity), result, f64x2.gt(x, f64x2.splat(710)));
    result = v128.andnot(result, f64x2.lt(x, f64x2.splat(-746)));
  }
  return result;
}
