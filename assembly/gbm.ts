// Geometric Brownian motion. Each kernel gives the same bits as its model in src/simulations/.
// `args` points to doubles; `out` to columns of `count` doubles, `stride` bytes apart.
import { exp } from './exp';
import { ROW, linear, payoff, splat64, storeGroup } from './lanes';
import { available, nextGroup, runEnd, useNormals } from './stream';
import { lowerNormals, upperNormals } from './window';

const SHOCK_SUMS = memory.data(32, 16);

/** Adds the next `steps` normals of each lane, in order, into SHOCK_SUMS. Returns the next row. */
@inline function sumShocks(row: usize, steps: u32): usize {
  let lower = f64x2.splat(0);
  let upper = lower;
  while (steps > 0) {
    row = available(row);
    const end = runEnd(row, steps);
    steps -= <u32>((end - row) / ROW);
    do {
      lower = f64x2.add(lower, lowerNormals(row));
      upper = f64x2.add(upper, upperNormals(row));
      row += ROW;
    } while (row < end);
  }
  storeGroup(SHOCK_SUMS, lower, upper);
  return row;
}

/** args: steps, start, total log drift, step volatility, whether a part step follows, its volatility. */
export function gbmTerminal(args: usize, out: usize, count: u32, _stride: u32): void {
  const steps = <u32>load<f64>(args);
  const partSteps = <u32>load<f64>(args, 32);
  const end = out + count * 8;
  useNormals();
  for (let at = out; at < end; at += 32) {
    let row = sumShocks(nextGroup(steps + partSteps), steps);
    let lower = linear(v128.load(SHOCK_SUMS), splat64(args + 24), splat64(args + 16));
    let upper = linear(v128.load(SHOCK_SUMS, 16), splat64(args + 24), splat64(args + 16));
    if (partSteps) {
      row = available(row);
      lower = linear(lowerNormals(row), splat64(args + 40), lower);
      upper = linear(upperNormals(row), splat64(args + 40), upper);
    }
    storeGroup(at, lower, upper);
  }
  // In a pass of their own, many exponentials are under way at once.
  for (; out < end; out += 16) v128.store(out, f64x2.mul(splat64(args + 8), exp(v128.load(out))));
}

/** args: those of `gbmTerminal`, then the terms of `payoff`. */
export function europeanOption(args: usize, out: usize, count: u32, stride: u32): void {
  gbmTerminal(args, out, count, stride);
  for (const end = out + count * 8; out < end; out += 16) v128.store(out, payoff(v128.load(out), args + 48));
}

/** args: as for `gbmTerminal`, without a part step. Column k is the price after k steps. */
export function gbmPath(args: usize, out: usize, count: u32, stride: u32): void {
  const steps = <u32>load<f64>(args);
  const start = splat64(args + 8);
  useNormals();
  for (const end = out + count * 8; out < end; out += 32) {
    let row = nextGroup(steps);
    let lower = f64x2.splat(0);
    let upper = lower;
    storeGroup(out, start, start);
    for (let step: u32 = 1; step <= steps; step++) {
      row = available(row);
      lower = f64x2.add(lower, lowerNormals(row));
      upper = f64x2.add(upper, upperNormals(row));
      row += ROW;
      const drift = f64x2.splat(load<f64>(args, 16) * (<f64>step / <f64>steps));
      storeGroup(
        out + step * stride,
        f64x2.mul(start, exp(linear(lower, splat64(args + 24), drift))),
        f64x2.mul(start, exp(linear(upper, splat64(args + 24), drift))),
      );
    }
  }
}
