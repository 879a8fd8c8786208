// @portable text-only
// The functions of `Object` and `Function`, as plain loops.
import { map } from './array-copies.js';
import { isInMemory, item } from './intrinsics.js';
import { type Table, isDeleted } from './tables.js';

type Fields = Record<string, unknown>;

/** Whole numbers come first, in order, and then the rest as they were added. */
export function dictionaryKeys({ $keys, $serials }: Table): unknown[] {
  const [indices, others]: [number[], unknown[]] = [[], []];
  for (let i = 0; i < $keys.length; i++) {
    if (isInMemory($keys) && isDeleted($serials, i)) continue;
    const key = item($keys, i);
    if (Number.isInteger(key) && (key as number) >= 0 && (key as number) < 4294967295)
      indices.push(+(key as number));
    else others.push(key);
  }
  if (indices.length === 0) return map(others, String);
  return map(indices.sort((a, b) => a - b).concat(others as number[]), String);
}

export function values(record: Fields): unknown[] {
  return map(Object.keys(record), (key) => record[key as string]);
}

export function entries(record: Fields): unknown[] {
  return map(Object.keys(record), (key) => [key, record[key as string]]);
}

export function addEntries(record: Fields, source: Iterable<[string, unknown]>): void {
  for (const entry of source) {
    if (typeof entry !== 'object') throw new TypeError();
    record[entry[0]] = entry?.[1];
  }
}

export function copyFields(target: Fields, source: Fields, skipped: string[]): void {
  for (const key of Object.keys(source)) if (!skipped.includes(key)) target[key] = source[key];
}

/** For plain data in which no object appears twice. */
export function deepCopy(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return map(value, deepCopy);
  return Object.fromEntries(Object.keys(value).map((key) => [key, deepCopy((value as Fields)[key])]));
}

export function isSameValue(a: number, b: number): boolean {
  return a === b ? a !== 0 || 1 / a === 1 / b : a !== a && b !== b;
}

export function bind(fn: (...args: unknown[]) => unknown, self: unknown, ...first: unknown[]): unknown {
  return (...rest: unknown[]) => fn.call(self, ...first, ...rest);
}
