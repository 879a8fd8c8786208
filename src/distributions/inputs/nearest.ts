// The nearest correlation matrix in the Frobenius norm, by alternating projections (Higham, 2002).
import { symmetricEigen } from '../../math/symmetric-eigen.js';

const MAX_ROUNDS = 200;
/** Ample, since the suggested correlations are shown with three decimals. */
const CLOSE_ENOUGH = 1e-6;

/** Without the part that belongs to negative eigenvalues. */
function positivePart(matrix: number[][]): number[][] {
  const negative = symmetricEigen(matrix).filter(({ value }) => value < 0);
  return matrix.map((row, i) =>
    row.map((entry, j) =>
      negative.reduce((rest, { value, vector }) => rest - value * vector[i] * vector[j], entry),
    ),
  );
}

export function nearestCorrelations(matrix: number[][]): number[][] {
  // With Dykstra's correction, only the diagonal of what is projected changes from round to round.
  const shifted = matrix.map((row) => [...row]);
  let nearest = matrix;
  for (let [round, miss] = [0, Infinity]; round < MAX_ROUNDS && miss > CLOSE_ENOUGH; round++) {
    nearest = positivePart(shifted);
    miss = Math.max(...nearest.map((row, i) => Math.abs(1 - row[i])));
    nearest.forEach((row, i) => (shifted[i][i] += 1 - row[i]));
  }
  return nearest.map((row, i) => row.map((entry, j) => entry / Math.sqrt(row[i] * nearest[j][j])));
}
