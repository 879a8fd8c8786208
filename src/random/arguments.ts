// @portable
import { describe } from '../support/check.js';

export function isScale(x: number): boolean {
  return Number.isFinite(x) && x >= 0;
}

export function isPositive(x: number): boolean {
  return Number.isFinite(x) && x > 0;
}

/** Below 1e-300, even the logarithm of a gamma variate would overflow. */
export function isShape(x: number): boolean {
  return Number.isFinite(x) && x >= 1e-300 && x <= 1e300;
}

export function isProbability(x: number): boolean {
  return isScale(x) && x <= 1;
}

/** Counts stay well below 2^53, where doubles stop holding every integer. */
export function isCountable(x: number): boolean {
  return isScale(x) && x <= 1e15;
}

export function isThreePoint(min: number, mode: number, max: number): boolean {
  const areFinite = Number.isFinite(min) && Number.isFinite(mode) && Number.isFinite(max);
  return areFinite && min <= mode && mode <= max && max - min < Infinity;
}

/** True for the arguments that `map` gives a callback, or that `Array.from({ length })` does. */
export function isCallback(item: unknown, index: unknown, list: unknown): boolean {
  if (list === undefined) return item === undefined && Number.isInteger(index);
  return (
    typeof list === 'object' && Number.isInteger(index) && (list as unknown[])?.length > (index as number)
  );
}

export function invalidArguments(method: string, rule: string, given: Record<string, unknown>): Error {
  const values = Object.entries(given).map(([name, value]) => `${name} = ${describe(value)}`);
  const Failure = Object.values(given).every((value) => typeof value === 'number') ? RangeError : TypeError;
  return new Failure(`rng.${method} needs ${rule}; got ${values.join(', ')}.`);
}
