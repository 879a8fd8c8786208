// What a distribution can be asked, with the checks of its argument.
import { fromLower } from '../math/tails.js';
import { checkNumber, checkPoint, describe } from '../support/check.js';
import type { ProbabilityDistribution } from './distribution.js';
import type { Inverse } from './inverse.js';
import { type Law, pdfAt, tailsAt } from './laws/law.js';

/** By shape, since it may come from another copy of the library. */
export function isDistribution(value: unknown): value is ProbabilityDistribution {
  return typeof (value as ProbabilityDistribution | undefined)?.fromWord === 'function';
}

export function checkDistribution(name: string, value: unknown): ProbabilityDistribution {
  if (isDistribution(value)) return value;
  const remedy = typeof value === 'function' ? ' Call it, with its parameters.' : '';
  throw new TypeError(
    `${name} must be a distribution from ulam/distributions, such as normal(0, 1); got ${describe(value)}.${remedy}`,
  );
}

export function hasFormula(form: Inverse['form']): boolean {
  return !['steps', 'curve', 'counts'].includes(form);
}

export function pdfOf(law: Law, x: number): number {
  return pdfAt(law, checkPoint('x', x));
}

export function cdfOf(law: Law, x: number, side: 'lower' | 'upper'): number {
  return checkPoint('x', x) === -Infinity ? fromLower(0)[side] : tailsAt(law, x)[side];
}

export function quantileOf(law: Law, p: number): number {
  checkNumber('p', p, { min: 0, max: 1 });
  return p === 0 ? law.low : p === 1 ? law.high : law.quantile(fromLower(p));
}
