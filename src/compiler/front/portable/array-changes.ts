// @portable text-only
// The array methods that change their array.
import { placeIn } from './array-searches.js';
import { blank, dropFirst, giveUp, grow, item, put, shrink } from './intrinsics.js';

export function pushAll(items: unknown[], more: unknown[]): number {
  const [start, count] = [items.length, more.length];
  grow(items, start + count);
  for (let i = 0; i < count; i++) put(items, start + i, item(more, i));
  return start + count;
}

export function pop(items: unknown[]): unknown {
  const last = items.length - 1;
  if (last < 0) return undefined;
  const value = item(items, last);
  shrink(items, last);
  return value;
}

export function shift(items: unknown[]): unknown {
  if (items.length === 0) return undefined;
  const value = item(items, 0);
  dropFirst(items);
  return value;
}

/** Puts `added` in the place of `count` elements. It must not be `items` itself. */
export function replace(items: unknown[], start: number, count: number, added: unknown[]): void {
  const { length } = items;
  const [end, change] = [start + count, added.length - count];
  if (added.length > 0 && change > 0) {
    grow(items, length + change);
    for (let i = length - 1; i >= end; i--) put(items, i + change, item(items, i));
  } else if (change < 0) {
    for (let i = end; i < length; i++) put(items, i + change, item(items, i));
    shrink(items, length + change);
  }
  for (let i = 0; i < added.length; i++) put(items, start + i, item(added, i));
}

export function unshiftAll(items: unknown[], added: unknown[]): number {
  replace(items, 0, 0, added);
  return items.length;
}

export function splice(items: unknown[], from: number, wanted: number, added: unknown[]): unknown[] {
  const start = placeIn(items.length, from, 0);
  const count = Math.min(Math.max(Math.trunc(wanted) || 0, 0), items.length - start);
  const removed = blank(items, count);
  for (let i = 0; i < count; i++) put(removed, i, item(items, start + i));
  replace(items, start, count, added);
  return removed;
}

export function reverse(items: unknown[]): unknown[] {
  const [last, half] = [items.length - 1, Math.floor(items.length / 2)];
  for (let i = 0; i < half; i++) {
    const value = item(items, i);
    put(items, i, item(items, last - i));
    put(items, last - i, value);
  }
  return items;
}

export function fill(items: unknown[], value: unknown, from?: number, to?: number): unknown[] {
  const end = placeIn(items.length, to, items.length);
  for (let i = placeIn(items.length, from, 0); i < end; i++) put(items, i, value);
  return items;
}

/** A typed array's `set`. */
export function set(items: unknown[], source: unknown[], offset = 0): void {
  const start = Math.trunc(offset) || 0;
  if (start < 0 || start + source.length > items.length) throw new RangeError();
  for (let i = 0; i < source.length; i++) put(items, start + i, item(source, i));
}

export function setLength(items: unknown[], length: number): void {
  if (!(Number.isInteger(length) && length >= 0 && length <= items.length))
    giveUp('makes an array longer by setting its length', 'use `push`');
  shrink(items, length);
}

/** Sets an element beyond the end, which leaves holes. */
export function extend(items: unknown[], index: number, value: unknown): void {
  const { length } = items;
  grow(items, index + 1);
  for (let i = length; i < index; i++) put(items, i, undefined);
  put(items, index, value);
}
