// Kernels work on a group of four samples: one vector of 32-bit lanes, or two vectors of doubles.

/** Bytes in one vector. A row of a random window holds one word for each sample of the group. */
export const ROW: u32 = 16;

// V8 rebuilds a vector literal from integer registers at every use, so constants are loaded from memory.
@inline export function splat64(address: usize): v128 {
  return v128.load64_splat(address);
}

@inline export function splat32(address: usize): v128 {
  return v128.load32_splat(address);
}

/** x * slope + intercept, rounded twice. */
@inline export function linear(x: v128, slope: v128, intercept: v128): v128 {
  return f64x2.add(f64x2.mul(x, slope), intercept);
}

@inline export function storeGroup(address: usize, lower: v128, upper: v128): void {
  v128.store(address, lower);
  v128.store(address, upper, 16);
}

/** `terms` points to the strike, 1 for a call or -1 for a put, and the discount factor. */
@inline export function payoff(price: v128, terms: usize): v128 {
  const gain = f64x2.mul(splat64(terms + 8), f64x2.sub(price, splat64(terms)));
  // The exact maximum is slow on x86. Adding 0 turns -0 into 0.
  return f64x2.mul(splat64(terms + 16), f64x2.add(f64x2.pmax(gain, f64x2.splat(0)), f64x2.splat(0)));
}
