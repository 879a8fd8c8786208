// @portable text-only
// The array methods that make a new array.
import { pushAll, reverse, splice } from './array-changes.js';
import { type Callback, placeIn } from './array-searches.js';
import { blank, blankPlain, giveUp, isGone, item, put, withoutHoles } from './intrinsics.js';

export function copyInto(out: unknown[], items: unknown[], start: number): unknown[] {
  for (let i = 0; i < out.length; i++) put(out, i, item(items, start + i));
  return out;
}

export function copyOf(items: unknown[]): unknown[] {
  return restOf(items, 0);
}

export function restOf(items: unknown[], start: number): unknown[] {
  return copyInto(blankPlain(Math.max(items.length - start, 0)), items, start);
}

export function slice(items: unknown[], from?: number, to?: number): unknown[] {
  const { length } = items;
  const start = placeIn(length, from, 0);
  return copyInto(blank(items, Math.max(placeIn(length, to, length) - start, 0)), items, start);
}

export function toReversed(items: unknown[]): unknown[] {
  return reverse(slice(items));
}

export function mapInto(out: unknown[], items: unknown[], transform: Callback<unknown>): unknown[] {
  for (let i = 0; i < out.length; i++) {
    if (isGone(items, i)) giveUp('shortens an array while it maps it', 'map a copy');
    put(out, i, transform(item(items, i), i, items));
  }
  return out;
}

export function map(items: unknown[], transform: Callback<unknown>): unknown[] {
  return mapInto(blank(items, items.length), items, transform);
}

/** `Array.from`, whose callback is not given the array. Without `items`, each is undefined. */
export function collectInto(
  out: unknown[],
  items?: unknown[],
  transform?: (item: unknown, index: number) => unknown,
): unknown[] {
  for (let i = 0; i < out.length; i++) {
    if (items && items.length !== out.length)
      giveUp('changes the length of an array while it copies it', 'copy it first');
    const value = items ? item(items, i) : undefined;
    put(out, i, transform ? transform(value, i) : value);
  }
  return out;
}

/** What JavaScript makes of a length that it is given. */
export function toLength(length: number): number {
  return Math.max(toWhole(length), 0);
}

export function toWhole(number: number): number {
  return Math.trunc(number) || 0;
}

/** `splice`, with its arguments in an array. */
export function spliceAll(items: unknown[], args: unknown[]): unknown[] {
  const count = args.length > 1 ? args[1] : args.length > 0 ? Infinity : 0;
  return splice(items, (args[0] ?? 0) as number, count as number, slice(args, 2));
}

export function filter(items: unknown[], test: Callback<unknown>): unknown[] {
  const [kept, { length }] = [[] as unknown[], items];
  for (let i = 0; i < length; i++) {
    if (isGone(items, i)) break;
    const value = item(items, i);
    if (test(value, i, items)) kept.push(value);
  }
  return Array.isArray(items) ? kept : copyInto(blank(items, kept.length), kept, 0);
}

/** Adds a value, or if it is an array its elements, to this depth. */
export function addFlat(out: unknown[], value: unknown, depth: number): void {
  if (depth < 1 || !Array.isArray(value)) out.push(value);
  else for (const inner of withoutHoles(value)) addFlat(out, inner, depth - 1);
}

export function concatAll(items: unknown[], parts: unknown[]): unknown[] {
  const out = copyOf(items);
  for (const part of parts) {
    if (Array.isArray(part)) pushAll(out, withoutHoles(part));
    else out.push(part);
  }
  return out;
}

export function flat(items: unknown[], depth = 1): unknown[] {
  const out: unknown[] = [];
  addFlat(out, items, toLength(depth) + 1);
  return out;
}

export function flatMap(items: unknown[], transform: Callback<unknown>): unknown[] {
  const out: unknown[] = [];
  items.forEach((value, i) => addFlat(out, transform(value, i, items), 1));
  return out;
}

/** `Object.keys` of an array. */
export function indexNames(items: unknown[]): unknown[] {
  return collectInto(blankPlain(items.length), withoutHoles(items), (_, i) => String(i));
}
