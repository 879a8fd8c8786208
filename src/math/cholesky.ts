import { describe, isList } from '../support/check.js';
import { type Matrix, TOLERANCE, fillFactor } from './cholesky-factor.js';

export type { Matrix };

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

/** The lower triangular L with L Lᵀ = matrix, as rows laid end to end. The matrix may be singular. */
export function choleskyOfCorrelations(matrix: Matrix, name = 'correlation'): Float64Array {
  checkCorrelations(matrix, name);
  const size = matrix.length;
  const factor = new Float64Array(size * size);
  const rowsDone = fillFactor(matrix, factor);
  if (rowsDone === size) return factor;
  throw new RangeError(
    `${name} is not positive semi-definite: no variables can have the correlations in its rows 0 to ${rowsDone}.`,
  );
}
