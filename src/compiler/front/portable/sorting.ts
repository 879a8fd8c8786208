// @portable text-only
// Stable sorts. Like V8's, they ask only whether a later element goes before an earlier one. So they also agree with it
// for a comparator that never returns 0, such as `(a, b) => (a.time > b.time ? 1 : -1)`.
import { copyInto, slice } from './array-copies.js';
import {
  blank,
  comparePurely,
  giveUp,
  isInMemory,
  item,
  moveToMemory,
  precedesAsText,
  put,
  sortsCopies,
} from './intrinsics.js';

type Order = (later: unknown, earlier: unknown) => boolean;
type Comparator = (a: unknown, b: unknown) => number;

/** Insertion may move elements this many places in all, and four more for each element. */
const FIRST_MOVES = 256;

/** With no branch and no computed index, so that a short array can stay in variables. */
export function sortByExchanges(items: unknown[], goesBefore: Order): void {
  for (let end = 1; end < items.length; end++) {
    let isMoving = true;
    for (let i = end; i > 0; i--) {
      const [earlier, later] = [item(items, i - 1), item(items, i)];
      isMoving = isMoving && goesBefore(later, earlier);
      put(items, i - 1, isMoving ? later : earlier);
      put(items, i, isMoving ? earlier : later);
    }
  }
}

/** Quick for a short array, or one that is nearly in order. Returns how many elements it sorted before it gave up. */
export function sortByInsertion(items: unknown[], goesBefore: Order): number {
  const { length } = items;
  let end = 1;
  for (let moves = FIRST_MOVES; end < length && moves > 0; end++) {
    const later = item(items, end);
    let place = end;
    for (let i = end - 1; i >= 0; i--) {
      const earlier = item(items, i);
      if (!goesBefore(later, earlier)) break;
      put(items, i + 1, earlier);
      place--;
    }
    put(items, place, later);
    moves += 4 - (end - place);
  }
  return end;
}

/** Merges what follows the `sorted` elements in runs of doubling width, and then the two parts. */
export function sortByMerging(items: unknown[], sorted: number, goesBefore: Order): void {
  const { length } = items;
  const spare = blank(items, length);
  for (let width = 1, isLast = false; !isLast; width *= 2) {
    isLast = width >= length - sorted;
    for (let i = 0; i < length; i++) put(spare, i, item(items, i));
    for (let out = isLast ? 0 : sorted; out < length;) {
      const middle = isLast ? sorted : Math.min(out + width, length);
      const end = isLast ? length : Math.min(middle + width, length);
      for (let left = out, right = middle; out < end; out++) {
        const takesRight =
          left === middle || (right < end && goesBefore(item(spare, right), item(spare, left)));
        put(items, out, item(spare, takesRight ? right++ : left++));
      }
    }
  }
}

/** For integers from 0 to 1e7, whose digits are compared as those of fractions. */
export function digitsPrecede(a: number, b: number): boolean {
  if (!(Number.isInteger(a) && Number.isInteger(b) && Math.min(a, b) >= 0 && Math.max(a, b) <= 1e7))
    giveUp('sorts numbers as text', 'pass `(a, b) => a - b`');
  let [scaleA, scaleB] = [10, 10];
  while (scaleA <= a) scaleA *= 10;
  while (scaleB <= b) scaleB *= 10;
  return a * scaleB < b * scaleA || (a * scaleB === b * scaleA && scaleA < scaleB);
}

/** The order of a typed array: -0 before 0, and NaN last. */
export function isSmaller(a: number, b: number): boolean {
  return a < b || (a === b ? 1 / a < 1 / b : a === a && b !== b);
}

export function sort(items: unknown[], compare?: Comparator): unknown[] {
  const goesBefore: Order = (later, earlier) => {
    if (later === undefined || earlier === undefined) return later !== undefined;
    if (compare !== undefined) return comparePurely(compare, later, earlier, items) < 0;
    return Array.isArray(items)
      ? precedesAsText(later, earlier)
      : isSmaller(later as number, earlier as number);
  };
  // A comparator must see the array as it was before the sort.
  const work = sortsCopies() ? slice(items) : items;
  if (!isInMemory(work)) sortByExchanges(work.length > 8 ? moveToMemory(work) : work, goesBefore);
  else {
    const sorted = sortByInsertion(work, goesBefore);
    if (sorted < work.length) sortByMerging(work, sorted, goesBefore);
  }
  return sortsCopies() ? copyInto(items, work, 0) : items;
}

export function toSorted(items: unknown[], compare?: Comparator): unknown[] {
  return sort(slice(items), compare);
}
