// The arithmetic option of src/simulations/options/asian.ts, for steps that are small enough for `expOfSmall`.
// It has the same bits. In three short passes, the constants stay in registers and more steps overlap.
import { exp } from './exp';
import { ROW, linear, payoff, splat64, storeGroup } from './lanes';
import { available, nextGroup, runEnd, useNormals } from './stream';
import { lowerNormals, upperNormals } from './window';

const TAYLOR = memory.data<f64>([1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880]);
const ONE = memory.data<f64>([1]);
const RUN_ROWS: u32 = 64;
/** From a step's log return x to its e^x - 1 - x. */
const EXCESS: u32 = RUN_ROWS * 32;
const CHANGES = memory.data(2 * EXCESS, 64);

@inline function addExcesses(end: usize): void {
  const c2 = splat64(TAYLOR), c3 = splat64(TAYLOR + 8), c4 = splat64(TAYLOR + 16), c5 = splat64(TAYLOR + 24);
  const c6 = splat64(TAYLOR + 32), c7 = splat64(TAYLOR + 40), c8 = splat64(TAYLOR + 48), c9 = splat64(TAYLOR + 56);
  for (let at = CHANGES; at < end; at += 16) {
    const x = v128.load(at);
    const square = f64x2.mul(x, x);
    const low = linear(square, linear(x, c5, c4), linear(x, c3, c2));
    const high = linear(square, linear(x, c9, c8), linear(x, c7, c6));
    v128.store(at, f64x2.mul(square, linear(f64x2.mul(square, square), high, low)), EXCESS);
  }
}

@inline function grown(growth: v128, at: usize, one: v128): v128 {
  return f64x2.mul(growth, f64x2.add(one, f64x2.add(v128.load(at), v128.load(at, EXCESS))));
}

/** args: fixings, the drift and sd of a step, spot, the three terms of `payoff`, and the count, sum and logSum of `startOf`. */
export function asianOption(args: usize, out: usize, count: u32, stride: u32): void {
  const fixings = <u32>load<f64>(args);
  const end = out + count * 8;
  useNormals();
  for (let group = out; group < end; group += 32) {
    const zero = f64x2.splat(0), one = splat64(ONE), pastSum = splat64(args + 64), pastLogSum = splat64(args + 72);
    let lowerGrowth = one, lowerSum = pastSum, lowerLog = zero, lowerLogSum = pastLogSum;
    let upperGrowth = one, upperSum = pastSum, upperLog = zero, upperLogSum = pastLogSum;
    for (let row = nextGroup(fixings), left = fixings; left > 0; ) {
      row = available(row);
      const stop = runEnd(row, min(left, RUN_ROWS));
      const drift = splat64(args + 8), sd = splat64(args + 16);
      left -= <u32>((stop - row) / ROW);
      let last = CHANGES;
      for (; row < stop; row += ROW, last += 32) {
        const lower = linear(lowerNormals(row), sd, drift);
        const upper = linear(upperNormals(row), sd, drift);
        storeGroup(last, lower, upper);
        lowerLogSum = f64x2.add(lowerLogSum, (lowerLog = f64x2.add(lowerLog, lower)));
        upperLogSum = f64x2.add(upperLogSum, (upperLog = f64x2.add(upperLog, upper)));
      }
      addExcesses(last);
      for (let at = CHANGES; at < last; at += 32) {
        lowerSum = f64x2.add(lowerSum, (lowerGrowth = grown(lowerGrowth, at, one)));
        upperSum = f64x2.add(upperSum, (upperGrowth = grown(upperGrowth, at + 16, one)));
      }
    }
    storeGroup(group, lowerSum, upperSum);
    storeGroup(group + stride, lowerLogSum, upperLogSum);
  }
  for (; out < end; out += 16) {
    const arithmetic = f64x2.div(v128.load(out), splat64(args + 56));
    const geometric = exp(f64x2.div(v128.load(out + stride), splat64(args + 56)));
    v128.store(out, payoff(f64x2.mul(splat64(args + 24), arithmetic), args + 32));
    v128.store(out + stride, payoff(f64x2.mul(splat64(args + 24), geometric), args + 32));
  }
}
