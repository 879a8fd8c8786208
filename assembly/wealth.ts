// A portfolio whose value is needed at every step: simple returns, or cash flows. See portfolio.ts.
import { exp } from './exp';
import { ROW, linear, splat64, storeGroup } from './lanes';
import { available, nextGroup, useNormals } from './stream';
import { lowerNormals, upperNormals } from './window';

/** Ruin is carried as NaN, which survives later steps without a mask, and becomes 0 at the end. */
@inline function advance(wealth: v128, z: v128, step: usize, useGbm: bool, ruin: v128): v128 {
  const change = linear(z, splat64(step + 8), splat64(step));
  const growth = useGbm ? exp(change) : change;
  const next = linear(wealth, growth, splat64(step + 16));
  return v128.or(next, f64x2.le(f64x2.pmin(growth, f64x2.sub(next, ruin)), f64x2.splat(0)));
}

@inline function ruinAsZero(wealth: v128): v128 {
  return v128.and(wealth, f64x2.eq(wealth, wealth));
}

/**
 * args: whole steps, whether a part step follows, initial value, useGbm; then the centre, volatility
 * and cash flow of a whole step, the same three of the part step, and the greatest wealth that is ruin.
 */
export function steppedWealth(args: usize, out: usize, count: u32, _stride: u32): void {
  const wholeSteps = <u32>load<f64>(args);
  const steps = wholeSteps + <u32>load<f64>(args, 8);
  const useGbm = load<f64>(args, 24) != 0;
  const ruin = splat64(args + 80);
  useNormals();
  for (const end = out + count * 8; out < end; out += 32) {
    let row = nextGroup(steps);
    let lower = splat64(args + 16);
    let upper = lower;
    for (let index: u32 = 0; index < steps; index++) {
      row = available(row);
      const step = args + (index < wholeSteps ? 32 : 56);
      lower = advance(lower, lowerNormals(row), step, useGbm, ruin);
      upper = advance(upper, upperNormals(row), step, useGbm, ruin);
      row += ROW;
    }
    storeGroup(out, ruinAsZero(lower), ruinAsZero(upper));
  }
}
