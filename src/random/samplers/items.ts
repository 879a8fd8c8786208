// @portable
// What `pick`, `shuffle` and `sample` share.
import { describe, isList } from '../../support/check.js';
import type { Rng } from '../rng.js';
import { integerBelow } from './integers.js';

/** An array, a typed array or a string. */
export function isSequence(items: ArrayLike<unknown>): boolean {
  return (typeof items === 'object' || typeof items === 'string') && Number.isInteger(items?.length);
}

export function invalidItems(method: string, rule: string, items: unknown): Error {
  const start = `rng.${method} needs ${rule}; got`;
  if (isList(items)) return new RangeError(`${start} [].`);
  const isIterable = items !== '' && Symbol.iterator in Object(items);
  return new TypeError(
    `${start} ${describe(items)}.${isIterable ? ' Make it an array with [...items].' : ''}`,
  );
}

/** The first `k` of 0 to n - 1 after a Fisher-Yates shuffle from the front. */
export function distinctIndices(rng: Rng, n: number, k: number): number[] {
  const indices = new Array<number>(k);
  for (let i = 0; i < k; i++) indices[i] = i + integerBelow(rng, rng.uint32(), n - i);
  if (k * k <= 4 * n) {
    // Following each index back through the earlier swaps gives the same result without a list of all n.
    for (let i = k - 1; i > 0; i--) {
      let index = indices[i];
      for (let earlier = i - 1; earlier >= 0; earlier--) index = indices[earlier] === index ? earlier : index;
      indices[i] = index;
    }
    return indices;
  }
  const pool = new Array<number>(n);
  for (let i = 0; i < n; i++) pool[i] = i;
  for (let i = 0; i < k; i++) {
    const swapped = indices[i];
    indices[i] = pool[swapped];
    pool[swapped] = pool[i];
  }
  return indices;
}
