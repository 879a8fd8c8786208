// An exactly Gaussian field, from Cholesky's factor. Pivoting copes with repeated points and smooth correlations.
import type { Rng } from '../../random/rng.js';
import type { Correlation } from './correlations.js';
import { AXES } from './points.js';

/** The factor takes the square of this in memory, and its cube in time. */
export const MAX_FACTORED = 2000;
/** No point loses more of its variance. */
const TOLERANCE = 1e-10;

function correlationsWith(points: Float64Array, pivot: number, correlation: Correlation): Float64Array {
  return new Float64Array(points.length / AXES).map((_, i) => {
    let square = 0;
    for (let axis = 0; axis < AXES; axis++) {
      const gap = points[AXES * i + axis] - points[AXES * pivot + axis];
      square += gap * gap;
    }
    return correlation.at(square);
  });
}

function addMultiple(sum: Float64Array, weight: number, column: Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] += weight * column[i];
}

export function factoredField(points: Float64Array, correlation: Correlation): (rng: Rng) => Float64Array {
  const left = new Float64Array(points.length / AXES).fill(1);
  const columns: Float64Array[] = [];
  for (let most = Math.max(...left); most > TOLERANCE; most = Math.max(...left)) {
    const pivot = left.indexOf(most);
    const column = correlationsWith(points, pivot, correlation);
    for (const earlier of columns) addMultiple(column, -earlier[pivot], earlier);
    for (let i = 0; i < left.length; i++) {
      column[i] /= Math.sqrt(most);
      left[i] -= column[i] * column[i];
    }
    left[pivot] = 0;
    columns.push(column);
  }
  return (rng) => {
    const values = new Float64Array(left.length);
    for (const column of columns) addMultiple(values, rng.normal(), column);
    return values;
  };
}
