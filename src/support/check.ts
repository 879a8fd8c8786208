// Argument checks for the public boundary. A wrong type is a TypeError; a wrong value is a RangeError.
import { closest, distance } from 'fastest-levenshtein';

export interface Bounds {
  integer?: boolean;
  min?: number;
  max?: number;
  /** Exclusive bounds. */
  above?: number;
  below?: number;
}

/** A short form of any value, for an error message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (isList(value)) return 'an array';
  if (value instanceof Promise) return 'a promise';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function isList(value: unknown): value is ArrayLike<unknown> & Iterable<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** An object literal, from any realm: not an array, and not an instance of a class. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function describeBounds({ integer, min, max, above, below }: Bounds): string {
  const noun = integer ? 'an integer' : 'a finite number';
  if (min !== undefined && max !== undefined) return `${noun} from ${min} to ${max}`;
  const limits = [
    min !== undefined && `of at least ${min}`,
    above !== undefined && `above ${above}`,
    max !== undefined && `at most ${max}`,
    below !== undefined && `below ${below}`,
  ];
  return `${noun} ${limits.filter(Boolean).join(' and ')}`.trim();
}

export function checkNumber(name: string, value: unknown, bounds: Bounds = {}): number {
  const { integer, min = -Infinity, max = Infinity, above = -Infinity, below = Infinity } = bounds;
  const isNumber = typeof value === 'number';
  const inRange = isNumber && value >= min && value <= max && value > above && value < below;
  if (inRange && (!integer || Number.isInteger(value))) return value;
  const Failure = isNumber ? RangeError : TypeError;
  throw new Failure(`${name} must be ${describeBounds(bounds)}; got ${describe(value)}.`);
}

/** A number, which may be infinite. */
export function checkPoint(name: string, x: unknown): number {
  if (typeof x === 'number' && !Number.isNaN(x)) return x;
  const Failure = typeof x === 'number' ? RangeError : TypeError;
  throw new Failure(`${name} must be a number; got ${describe(x)}.`);
}

export function checkType(name: string, value: unknown, type: 'boolean' | 'function' | 'string'): void {
  if (typeof value !== type) throw new TypeError(`${name} must be a ${type}; got ${describe(value)}.`);
}

export function checkName(name: string, value: unknown): string {
  if (typeof value === 'string' && value !== '') return value;
  throw new TypeError(`${name} must be a non-empty string; got ${describe(value)}.`);
}

/** ` Did you mean "x"?` if one of the known names is near, else nothing. */
export function suggestion(unknown: string, known: readonly string[]): string {
  if (known.length === 0 || unknown.length > 100) return '';
  const simplify = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, '');
  const [wanted, candidates] = [simplify(unknown), known.map(simplify)];
  const nearest = closest(wanted, candidates);
  const match =
    distance(wanted, nearest) <= Math.max(2, wanted.length / 3) && wanted.length > 2
      ? nearest
      : candidates.find((candidate) => wanted.length > 2 && candidate.includes(wanted));
  return match === undefined ? '' : ` Did you mean "${known[candidates.indexOf(match)]}"?`;
}

export function checkChoice<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const message = `${name} must be one of ${choices.map(describe).join(', ')}; got ${describe(value)}.`;
  if (typeof value !== 'string') throw new TypeError(message);
  throw new RangeError(message + suggestion(value, choices));
}

/** Requires an object whose keys are all known. `noun` is what one key is called, as in "option". */
export function checkKeys(name: string, value: unknown, known: readonly string[], noun = 'option'): void {
  if (typeof value !== 'object' || value === null || isList(value) || value instanceof Map) {
    throw new TypeError(`${name} must be a plain object; got ${describe(value)}.`);
  }
  const keys = new Set(known);
  const unknown = Object.keys(value).find((key) => !keys.has(key));
  if (unknown === undefined) return;
  const allowed = known.length > 0 ? `Allowed: ${known.join(', ')}.` : 'There are none.';
  throw new TypeError(
    `Unknown ${noun} ${describe(unknown)} in ${name}.${suggestion(unknown, known)} ${allowed}`,
  );
}
