interface Eigenpair {
  value: number;
  /** Of length 1. */
  vector: Float64Array;
}

/** Jacobi's method converges quadratically, and needs about ten sweeps. */
const MAX_SWEEPS = 60;

function rotate(a: Float64Array, b: Float64Array, cosine: number, sine: number): void {
  for (let k = 0; k < a.length; k++) {
    const old = a[k];
    a[k] = cosine * old - sine * b[k];
    b[k] = sine * old + cosine * b[k];
  }
}

/** Largest first, by Jacobi's rotations, which keep the digits of the small eigenvalues of a graded matrix. */
export function symmetricEigen(matrix: readonly ArrayLike<number>[]): Eigenpair[] {
  const size = matrix.length;
  const rows = matrix.map((row) => Float64Array.from(row));
  const vectors = rows.map((_, i) => new Float64Array(size).fill(1, i, i + 1));
  for (let sweep = 0, isDiagonal = false; !isDiagonal && sweep < MAX_SWEEPS; sweep++) {
    isDiagonal = true;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const first = rows[p][p];
        const second = rows[q][q];
        const coupling = rows[p][q];
        if (Math.abs(coupling) <= 1e-16 * Math.sqrt(Math.abs(first)) * Math.sqrt(Math.abs(second))) continue;
        isDiagonal = false;
        const ratio = (second - first) / (2 * coupling);
        const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(ratio * ratio + 1));
        const cosine = 1 / Math.sqrt(tangent * tangent + 1);
        rotate(rows[p], rows[q], cosine, tangent * cosine);
        rotate(vectors[p], vectors[q], cosine, tangent * cosine);
        rows[p][p] = first - tangent * coupling;
        rows[q][q] = second + tangent * coupling;
        rows[p][q] = rows[q][p] = 0;
        for (let k = 0; k < size; k++) {
          rows[k][p] = rows[p][k];
          rows[k][q] = rows[q][k];
        }
      }
    }
  }
  return vectors.map((vector, i) => ({ value: rows[i][i], vector })).sort((a, b) => b.value - a.value);
}
