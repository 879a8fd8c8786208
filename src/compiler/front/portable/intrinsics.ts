// The steps from which the files beside this one build JavaScript's collections. The compiler knows each by its
// identity, and writes it out directly; see builtins/intrinsics.ts. The bodies here say what each step means.

/** The index must be in bounds. */
export function item<T>(items: ArrayLike<T>, index: number): T {
  return items[index];
}

/** The index must be in bounds. */
export function put<T>(items: T[], index: number, value: T): void {
  items[index] = value;
}

/** The new elements must be set before they are read. */
export function grow(items: unknown[], length: number): void {
  items.length = Math.max(items.length, length);
}

export function shrink(items: unknown[], length: number): void {
  items.length = Math.min(items.length, length);
}

/** The array must not be empty. */
export function dropFirst(items: unknown[]): void {
  items.shift();
}

/** An array of the same type, whose elements must be set before they are read. */
export function blank(like: ArrayLike<unknown>, length: number): unknown[] {
  return new (like.constructor as ArrayConstructor)(length);
}

/** The same, as a plain array. */
export function blankPlain(length: number): unknown[] {
  return new Array(length);
}

/** An empty array that is never held in variables. */
export function emptyInMemory<T>(): T[] {
  return [];
}

/** Whether an array has become too short for an index that it had. It costs nothing unless such arrays shrink. */
export function isGone(items: ArrayLike<unknown>, index: number): boolean {
  return index >= items.length;
}

/** Whether the compiler holds the array in memory. Both answers must lead to the same result. */
export function isInMemory(items: ArrayLike<unknown>): boolean {
  return items.length > 8;
}

/** Leaves the run to the plain function if the array may have a hole. */
export function withoutHoles<T>(items: T[]): T[] {
  return items.includes(undefined as T) ? giveUp('has a hole', 'fill it') : items;
}

/** Has the compiler hold the array in memory. */
export function moveToMemory<T>(items: T[]): T[] {
  return items;
}

/** For keys that are known before the run. */
export function indexAmong(keys: unknown[], key: unknown): number {
  return keys.findIndex((other) => [other].includes(key));
}

export function isAmong(keys: unknown[], key: unknown): boolean {
  return keys.includes(key);
}

/** Any number that is the same for equal keys. */
export function hashOf(key: unknown): number {
  return Number(key) || 0;
}

/** Calls the comparator of a sort of `items`. It must change nothing and draw nothing. */
export function comparePurely<T>(compare: (a: T, b: T) => number, a: T, b: T, items: T[]): number {
  return items.length > 1 ? compare(a, b) : 0;
}

/** Whether a sort must work on a copy, because a comparator reads the array. True is always right. */
export function sortsCopies(): boolean {
  return true;
}

/** The order of `sort` without a comparator. */
export function precedesAsText(a: unknown, b: unknown): boolean {
  return String(a) < String(b);
}

/** The packed text that has this code, which is how the compiler holds it. */
export function asText(code: number): unknown {
  return code;
}

/** Leaves the run to the plain function. */
export function giveUp(problem: string, remedy: string): never {
  throw new Error(`${problem}; ${remedy}`);
}
