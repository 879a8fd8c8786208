// @portable
// The arithmetic of cholesky.ts, without its checks.

export type Matrix = ArrayLike<ArrayLike<number>>;

/** Forgives the rounding in a matrix that was computed, not a fault in one that was typed. */
export const TOLERANCE = 1e-7;
/** A smaller pivot is rounding: its variable is a combination of the earlier ones. */
const SMALLEST_PIVOT = 1e-14;

/** Fills `factor` with that of the matrix whose correlations are multiplied by `shrink`. Counts the rows done. */
function factorRows(matrix: Matrix, shrink: number, factor: Float64Array): number {
  const size = matrix.length;
  factor.fill(0);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = i === j ? 1 : shrink * matrix[i][j];
      for (let k = 0; k < j; k++) rest -= factor[i * size + k] * factor[j * size + k];
      if (i === j && rest > SMALLEST_PIVOT) factor[i * size + j] = Math.sqrt(rest);
      else if (factor[j * size + j] > 0) factor[i * size + j] = rest / factor[j * size + j];
      else if (Math.abs(rest) > TOLERANCE) return i;
    }
  }
  return size;
}

/** Fills `factor`, and counts the rows done. That is all of them if the matrix is positive semi-definite. */
export function fillFactor(matrix: Matrix, factor: Float64Array): number {
  if (factorRows(matrix, 1, factor) === matrix.length) return matrix.length;
  // Tiny pivots magnify rounding until a valid matrix seems invalid. Shrinking keeps every pivot clear of 0.
  return factorRows(matrix, 1 - TOLERANCE, factor);
}
