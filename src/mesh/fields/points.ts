// Points, in coordinates in which the correlation is isotropic and has length 1.
import { type Matrix, choleskyOfCorrelations } from '../../math/cholesky.js';
import { checkNumber, describe, isList } from '../../support/check.js';

/**
 * The places at which to draw a field: an array of points with 1 to 3 coordinates each, or a `Float64Array`
 * with the x, y and z of each, such as a mesh's `centres`.
 */
export type Points = readonly (number | ArrayLike<number>)[] | Float64Array;

export const AXES = 3;

export function flatten(points: Points): Float64Array {
  if (!isList(points)) throw new TypeError(`points must be a list; got ${describe(points)}.`);
  if (!Array.isArray(points)) {
    if (points.length % AXES !== 0)
      throw new RangeError(
        `A typed array of points must hold x, y and z of each; got ${points.length} numbers.`,
      );
    return Float64Array.from(points as Float64Array, (x, i) =>
      Number.isFinite(x) ? x : checkNumber(`points[${i}]`, x),
    );
  }
  const flat = new Float64Array(AXES * points.length);
  const listOf = (point: unknown): ArrayLike<unknown> => (isList(point) ? point : [point]);
  const size = checkNumber('The size of a point', listOf(points[0]).length, { min: 1, max: AXES });
  for (const [i, point] of Array.from(points, listOf).entries()) {
    if (point.length !== size)
      throw new RangeError(`points[${i}] must have ${size} coordinates; got ${point.length}.`);
    for (let axis = 0; axis < size; axis++) flat[AXES * i + axis] = checkNumber(`points[${i}]`, point[axis]);
  }
  return flat;
}

/** The rows of T, where TᵀT is the matrix. Axes that it lacks are left alone. */
function rootOf(matrix: Matrix): number[][] {
  if (
    !isList(matrix) ||
    matrix.length > AXES ||
    !Array.from(matrix).every((row) => isList(row) && row.length === matrix.length)
  )
    throw new TypeError(`anisotropy must be a square matrix of 1 to 3 rows; got ${describe(matrix)}.`);
  const scales = Array.from(matrix as Matrix, (row, i) =>
    Math.sqrt(checkNumber(`anisotropy[${i}][${i}]`, row[i], { above: 0 })),
  );
  const scaled = scales.map((a, i) =>
    scales.map((b, j) => checkNumber(`anisotropy[${i}][${j}]`, matrix[i][j]) / a / b),
  );
  let factor: Float64Array;
  try {
    factor = choleskyOfCorrelations(scaled);
  } catch (cause) {
    throw new RangeError('anisotropy must be symmetric and positive definite.', { cause });
  }
  const entry = (i: number, j: number): number =>
    Math.max(i, j) < scales.length ? scales[j] * factor[j * scales.length + i] : +(i === j);
  return [0, 1, 2].map((i) => [0, 1, 2].map((j) => entry(i, j)));
}

function lengthsOf(length: number | readonly number[], points: Float64Array): number[] {
  if (!isList(length)) return Array<number>(AXES).fill(checkNumber('length', length, { above: 0 }));
  checkNumber('length.length', length.length, { min: 1, max: AXES });
  const extra = points.findIndex((x, i) => i % AXES >= length.length && x !== points[i % AXES]);
  if (extra >= 0)
    throw new RangeError(`length needs an entry for ${'xyz'[extra % AXES]}, in which the points differ.`);
  return [0, 1, 2].map((axis) =>
    axis < length.length ? checkNumber(`length[${axis}]`, length[axis], { above: 0 }) : 1,
  );
}

export function normalise(
  points: Float64Array,
  length: number | readonly number[],
  anisotropy: Matrix = [[1]],
): Float64Array {
  const lengths = lengthsOf(length, points);
  const rows = rootOf(anisotropy).map((row) => row.map((entry, axis) => entry / lengths[axis]));
  const moved = points.map((_, i) => {
    const [row, at] = [rows[i % AXES], i - (i % AXES)];
    return row[0] * points[at] + row[1] * points[at + 1] + row[2] * points[at + 2];
  });
  // Further out, a double no longer resolves the field.
  if (moved.every((x) => Math.abs(x) < 1e12)) return moved;
  throw new RangeError('The points must lie within 1e12 correlation lengths of the origin.');
}
