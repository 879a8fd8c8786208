// @portable

/** Up to this size, `expOfSmall` is within 5e-16. */
export const SMALL_EXPONENT = 0.125;

/** e^x by its Taylor series, in Estrin's order. It needs no table, so in SIMD it is quicker than `exp`. */
export function expOfSmall(x: number): number {
  const square = x * x;
  const low = 1 / 2 + x * (1 / 6) + square * (1 / 24 + x * (1 / 120));
  const high = 1 / 720 + x * (1 / 5040) + square * (1 / 40320 + x * (1 / 362880));
  return 1 + (x + square * (low + square * square * high));
}
