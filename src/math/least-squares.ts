import { polynomial } from './polynomial.js';

/** A smaller pivot, as a share of its diagonal entry, means that the points do not fix that power. */
const SMALLEST_PIVOT = 1e-10;

/** The polynomial of least weighted squares. The points should span about -1 to 1, and the degree be low. */
export function fitPolynomial(
  xs: ArrayLike<number>,
  ys: ArrayLike<number>,
  weights: ArrayLike<number>,
  degree: number,
): (x: number) => number {
  const [moments, targets] = [new Float64Array(2 * degree + 1), new Float64Array(2 * degree + 1)];
  for (let i = 0; i < xs.length; i++) {
    for (let power = 0, term = weights[i]; power <= 2 * degree; power++, term *= xs[i]) {
      moments[power] += term;
      targets[power] += term * ys[i];
    }
  }
  const rows = Array.from({ length: degree + 1 }, (_, i) => [
    ...moments.subarray(i, i + degree + 1),
    targets[i],
  ]);
  let size = 0;
  for (; size <= degree && rows[size][size] > SMALLEST_PIVOT * moments[2 * size]; size++) {
    const pivot = rows[size].map((entry) => entry / rows[size][size]);
    rows.forEach(
      (row, i) => (rows[i] = i === size ? pivot : row.map((entry, j) => entry - row[size] * pivot[j])),
    );
  }
  const coefficients = [
    0,
    ...rows
      .slice(0, size)
      .map((row) => row[degree + 1])
      .reverse(),
  ];
  return (x) => polynomial(x, coefficients);
}
