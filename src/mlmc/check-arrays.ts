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
