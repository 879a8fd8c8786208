import { describe, isList } from '../support/check.js';

export type Matrix = ArrayLike<ArrayLike<number>>;

/** Forgives the rounding in a matrix that was computed, not a fault in one that was typed. */
const TOLERANCE = 1e-7;
/** A smaller pivot is rounding: its variable is a combination of the earlier ones. */
const SMALLEST_PIVOT = 1e-14;

function checkCorrelations(matrix: Matrix, name: string): void {
  if (!isList(matrix) || matrix.length === 0) {
    throw new TypeError(`${name} must be a non-empty array of rows; got ${describe(matrix)}.`);
  }
  for (let i = 0; i < matrix.length; i++) {
    if (!isList(matrix[i]) || matrix[i].length !== matrix.length) {
      throw new TypeError(
        `${name} must be square, but row ${i} is not an array of ${matrix.length} numbers.`,
      );
    }
    for (let j = 0; j < matrix.length; j++) {
      const [entry, place] = [matrix[i][j], `${name}[${i}][${j}]`];
      if (typeof entry !== 'number')
        throw new TypeError(`${place} must be a number; got ${describe(entry)}.`);
      if (!(Math.abs(entry) <= 1 + TOLERANCE))
        throw new RangeError(`${place} must be from -1 to 1; got ${entry}.`);
      if (i === j && entry < 1 - TOLERANCE)
        throw new RangeError(`${place} is on the diagonal, so it must be 1; got ${entry}.`);
      if (j < i && Math.abs(entry - matrix[j][i]) > TOLERANCE) {
        throw new RangeError(
          `${name} must be symmetric, but [${i}][${j}] is ${entry} and [${j}][${i}] is ${matrix[j][i]}.`,
        );
      }
    }
  }
}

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

/** The lower triangular L with L Lᵀ = matrix, as rows laid end to end. The matrix may be singular. */
export function choleskyOfCorrelations(matrix: Matrix, name = 'correlation'): Float64Array {
  checkCorrelations(matrix, name);
  const size = matrix.length;
  const factor = new Float64Array(size * size);
  if (factorRows(matrix, 1, factor) === size) return factor;
  // Tiny pivots magnify rounding until a valid matrix seems invalid. Shrinking keeps every pivot clear of 0.
  const rowsDone = factorRows(matrix, 1 - TOLERANCE, factor);
  if (rowsDone === size) return factor;
  throw new RangeError(
    `${name} is not positive semi-definite: no variables can have the correlations in its rows 0 to ${rowsDone}.`,
  );
}
