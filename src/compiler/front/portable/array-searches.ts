// @portable text-only
// The array methods that only read, as plain loops for the compiler to write out. Each fixes its range at the start,
// as JavaScript does, since a callback may change the array.
import { giveUp, isGone, item } from './intrinsics.js';

export type Callback<Result> = (item: unknown, index: number, items: unknown[]) => Result;
type Combine = (total: unknown, item: unknown, index: number, items: unknown[]) => unknown;

/** Compiled code cannot tell a hole, which most methods skip, from undefined. */
export function checkNoHoles(items: unknown[]): void {
  for (let i = 0; i < items.length; i++)
    if (item(items, i) === undefined)
      giveUp('visits an array that may have holes', 'call `fill` on it first');
}

/** Where a relative index, such as those of `slice`, falls. */
export function placeIn(length: number, index: number | undefined, fallback: number): number {
  if (index === undefined) return fallback;
  const whole = Math.trunc(index) || 0;
  return whole < 0 ? Math.max(length + whole, 0) : Math.min(whole, length);
}

export function forEach(items: unknown[], visit: Callback<void>): void {
  const { length } = items;
  for (let i = 0; i < length; i++) if (!isGone(items, i)) visit(item(items, i), i, items);
}

export function reduceFrom(items: unknown[], combine: Combine, start: number, total: unknown): unknown {
  const { length } = items;
  for (let i = start; i < length; i++)
    if (!isGone(items, i)) total = combine(total, item(items, i), i, items);
  return total;
}

export function reduce(items: unknown[], combine: Combine, ...first: unknown[]): unknown {
  if (first.length > 0) return reduceFrom(items, combine, 0, first[0]);
  if (items.length === 0) throw new TypeError();
  return reduceFrom(items, combine, 1, item(items, 0));
}

export function reduceRight(items: unknown[], combine: Combine, ...first: unknown[]): unknown {
  const last = items.length - 1;
  if (first.length === 0 && last < 0) throw new TypeError();
  let total = first.length > 0 ? first[0] : item(items, last);
  for (let i = last - 1 + first.length; i >= 0; i--)
    if (!isGone(items, i)) total = combine(total, item(items, i), i, items);
  return total;
}

export function itemOrNothing(items: unknown[], index: number): unknown {
  return isGone(items, index) ? undefined : item(items, index);
}

export function findIndex(items: unknown[], test: Callback<unknown>): number {
  const { length } = items;
  for (let i = 0; i < length; i++) if (test(itemOrNothing(items, i), i, items)) return i;
  return -1;
}

export function findLastIndex(items: unknown[], test: Callback<unknown>): number {
  for (let i = items.length - 1; i >= 0; i--) if (test(itemOrNothing(items, i), i, items)) return i;
  return -1;
}

export function find(items: unknown[], test: Callback<unknown>): unknown {
  const { length } = items;
  for (let i = 0; i < length; i++) {
    const value = itemOrNothing(items, i);
    if (test(value, i, items)) return value;
  }
  return undefined;
}

export function findLast(items: unknown[], test: Callback<unknown>): unknown {
  for (let i = items.length - 1; i >= 0; i--) {
    const value = itemOrNothing(items, i);
    if (test(value, i, items)) return value;
  }
  return undefined;
}

export function some(items: unknown[], test: Callback<unknown>): boolean {
  const { length } = items;
  for (let i = 0; i < length; i++) if (!isGone(items, i) && test(item(items, i), i, items)) return true;
  return false;
}

export function every(items: unknown[], test: Callback<unknown>): boolean {
  return !some(items, (value, i) => !test(value, i, items));
}

export function isSameKey(a: unknown, b: unknown): boolean {
  return a === b || (a !== a && b !== b);
}

export function indexOf(items: unknown[], wanted: unknown, from?: number): number {
  const { length } = items;
  for (let i = placeIn(length, from, 0); i < length; i++) if (item(items, i) === wanted) return i;
  return -1;
}

export function lastIndexOf(items: unknown[], wanted: unknown): number {
  return findLastIndex(items, (value) => value === wanted);
}

export function includes(items: unknown[], wanted: unknown, from?: number): boolean {
  const { length } = items;
  for (let i = placeIn(length, from, 0); i < length; i++) if (isSameKey(item(items, i), wanted)) return true;
  return false;
}

export function at(items: unknown[], index: number): unknown {
  const whole = Math.trunc(index) || 0;
  const place = whole < 0 ? whole + items.length : whole;
  return place >= 0 && place < items.length ? item(items, place) : undefined;
}

export function join(items: unknown[], separator = ','): string {
  let text = '';
  for (let i = 0; i < items.length; i++) text += `${i > 0 ? separator : ''}${item(items, i) ?? ''}`;
  return text;
}

export function least(items: number[]): number {
  let result = Infinity;
  for (let i = 0; i < items.length; i++) result = Math.min(result, item(items, i));
  return result;
}

export function greatest(items: number[]): number {
  let result = -Infinity;
  for (let i = 0; i < items.length; i++) result = Math.max(result, item(items, i));
  return result;
}
