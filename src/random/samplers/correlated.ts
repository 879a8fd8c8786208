// @portable
import { type Matrix, choleskyOfCorrelations } from '../../math/cholesky.js';
import type { Rng } from '../rng.js';

/** The last few matrices. They are matched by content, since one may be changed, or built anew each time. */
const recent: { rows: number[][]; factor: Float64Array }[] = [];
const REMEMBERED = 8;

function isCopyOf(rows: number[][], matrix: Matrix): boolean {
  if (rows.length !== matrix?.length) return false;
  return rows.every(
    (row, i) => row.length === matrix[i]?.length && row.every((entry, j) => entry === matrix[i][j]),
  );
}

function factorOf(matrix: Matrix): Float64Array {
  const found = recent.find(({ rows }) => isCopyOf(rows, matrix));
  if (found) return found.factor;
  const factor = choleskyOfCorrelations(matrix);
  recent.unshift({ rows: Array.from(matrix, (row) => Array.from(row)), factor });
  recent.splice(REMEMBERED);
  return factor;
}

export function correlate(rng: Rng, matrix: Matrix): Float64Array {
  const factor = factorOf(matrix);
  const size = matrix.length;
  const normals = new Float64Array(size);
  for (let i = 0; i < size; i++) normals[i] = rng.standardNormal();
  // From the last row up, so that each row reads only draws that are not yet replaced.
  for (let i = size - 1; i >= 0; i--) {
    let sum = 0;
    for (let j = 0; j <= i; j++) sum += factor[i * size + j] * normals[j];
    normals[i] = sum;
  }
  return normals;
}
