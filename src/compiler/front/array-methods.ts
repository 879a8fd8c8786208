// @portable
// Array methods as plain loops, for the compiler to write out. They never run as JavaScript.

type Callback<Result> = (item: unknown, index: number, items: ArrayLike<unknown>) => Result;

export function forEach(items: ArrayLike<unknown>, visit: Callback<void>): void {
  for (let i = 0; i < items.length; i++) visit(items[i], i, items);
}

export function mapInto(out: unknown[], items: ArrayLike<unknown>, transform: Callback<unknown>): unknown[] {
  for (let i = 0; i < out.length; i++) out[i] = transform(items[i], i, items);
  return out;
}

/** `Array.from`, whose callback is not given the array. Without `items`, each is undefined. */
export function collectInto(
  out: unknown[],
  items?: ArrayLike<unknown>,
  transform?: (item: unknown, index: number) => unknown,
): unknown[] {
  for (let i = 0; i < out.length; i++) out[i] = transform ? transform(items?.[i], i) : items?.[i];
  return out;
}

export function copyInto(out: unknown[], items: ArrayLike<unknown>, start: number): unknown[] {
  for (let i = 0; i < out.length; i++) out[i] = items[start + i];
  return out;
}

export function reduceFrom(
  items: ArrayLike<unknown>,
  start: number,
  total: unknown,
  combine: (total: unknown, item: unknown, index: number, items: ArrayLike<unknown>) => unknown,
): unknown {
  for (let i = start; i < items.length; i++) total = combine(total, items[i], i, items);
  return total;
}

export function findIndex(items: ArrayLike<unknown>, test: Callback<unknown>): number {
  for (let i = 0; i < items.length; i++) if (test(items[i], i, items)) return i;
  return -1;
}

export function find(items: ArrayLike<unknown>, test: Callback<unknown>): unknown {
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (test(item, i, items)) return item;
  }
  return undefined;
}

export function some(items: ArrayLike<unknown>, test: Callback<unknown>): boolean {
  return findIndex(items, test) >= 0;
}

export function every(items: ArrayLike<unknown>, test: Callback<unknown>): boolean {
  return findIndex(items, (item, i) => !test(item, i, items)) < 0;
}

export function indexOf(items: ArrayLike<unknown>, wanted: unknown): number {
  return findIndex(items, (item) => item === wanted);
}

export function includes(items: ArrayLike<unknown>, wanted: unknown): boolean {
  return findIndex(items, (item) => item === wanted || (item !== item && wanted !== wanted)) >= 0;
}

export function at(items: ArrayLike<unknown>, index: number): unknown {
  const whole = Math.trunc(index) || 0;
  return items[whole < 0 ? whole + items.length : whole];
}
