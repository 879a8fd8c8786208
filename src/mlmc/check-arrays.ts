import { type Bounds, checkNumber, describe, isList } from '../support/check.js';

function checkLength(name: string, value: unknown, length: number, items: string): ArrayLike<unknown> {
  if (!isList(value))
    throw new TypeError(`${name} must be an array of ${length} ${items}; got ${describe(value)}.`);
  if (value.length !== length)
    throw new RangeError(`${name} must have ${length} ${items}; got ${value.length}.`);
  return value;
}

/** A copy of `length` finite numbers. */
export function checkVector(name: string, value: unknown, length: number, bounds?: Bounds): number[] {
  return Array.from(checkLength(name, value, length, 'numbers'), (item, i) =>
    checkNumber(`${name}[${i}]`, item, bounds),
  );
}

export function checkMatrix(name: string, value: unknown, nRows: number, nColumns: number): number[][] {
  return Array.from(checkLength(name, value, nRows, 'rows'), (row, i) =>
    checkVector(`${name}[${i}]`, row, nColumns),
  );
}

/** Forgives the rounding in a matrix that was computed, as a share of its largest entry. */
const ASYMMETRY = 1e-8;

export function checkSymmetric(name: string, value: unknown, size: number): Float64Array[] {
  const rows = checkMatrix(name, value, size, size);
  const largest = Math.max(...rows.map((row) => Math.max(...row.map(Math.abs))));
  return rows.map((row, i) =>
    Float64Array.from(row, (entry, j) => {
      if (Math.abs(entry - rows[j][i]) <= ASYMMETRY * largest) return (entry + rows[j][i]) / 2;
      throw new RangeError(
        `${name} must be symmetric, but [${i}][${j}] is ${entry} and [${j}][${i}] is ${rows[j][i]}.`,
      );
    }),
  );
}
