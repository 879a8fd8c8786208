// @portable
import { describe } from '../support/check.js';

export function isScale(x: number): boolean {
  return Number.isFinite(x) && x >= 0;
}

export function invalidArguments(method: string, rule: string, given: Record<string, unknown>): Error {
  const values = Object.entries(given).map(([name, value]) => `${name} = ${describe(value)}`);
  const Failure = Object.values(given).every((value) => typeof value === 'number') ? RangeError : TypeError;
  return new Failure(`rng.${method} needs ${rule}; got ${values.join(', ')}.`);
}
