// Small dense matrices, as arrays of rows.

export type Rows = readonly Float64Array[];

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Adds `factor` × `addend` to `target`, and returns it. */
export function addScaled(target: Float64Array, factor: number, addend: Float64Array): Float64Array {
  for (let i = 0; i < target.length; i++) target[i] += factor * addend[i];
  return target;
}

/** A x. */
export function multiply(rows: Rows, vector: Float64Array): Float64Array {
  const product = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) product[i] = dot(rows[i], vector);
  return product;
}

/** Aᵀ x, where A has `length` columns. */
export function combineRows(rows: Rows, weights: Float64Array, length: number): Float64Array {
  const sum = new Float64Array(length);
  for (let i = 0; i < rows.length; i++) addScaled(sum, weights[i], rows[i]);
  return sum;
}

/** A S Aᵀ, for a symmetric S. */
export function sandwich(rows: Rows, symmetric: Rows): Float64Array[] {
  return rows.map((row) => multiply(rows, multiply(symmetric, row)));
}

export function diagonalMatrix(diagonal: ArrayLike<number>): Float64Array[] {
  return Array.from(diagonal, (value, i) => new Float64Array(diagonal.length).fill(value, i, i + 1));
}

/** Solves (A + shift I) x = b for any b, by Cholesky's method. Undefined unless that is positive definite. */
export function positiveSolver(matrix: Rows, shift: number): ((b: Float64Array) => Float64Array) | undefined {
  const size = matrix.length;
  const factor = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i][j] + (i === j ? shift : 0);
      for (let k = 0; k < j; k++) rest -= factor[i * size + k] * factor[j * size + k];
      if (i === j && !(rest > 0)) return undefined;
      factor[i * size + j] = i === j ? Math.sqrt(rest) : rest / factor[j * size + j];
    }
  }
  return (b) => {
    const x = b.slice();
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < i; k++) x[i] -= factor[i * size + k] * x[k];
      x[i] /= factor[i * size + i];
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) x[i] -= factor[k * size + i] * x[k];
      x[i] /= factor[i * size + i];
    }
    return x;
  };
}
