// @portable
// Each takes one main word. Where a boundary cuts through that word's share of (0, 1), side words decide.
import { TWO_TO_32 } from '../../math/constants.js';
import { describe, isList } from '../../support/check.js';
import type { Rng } from '../rng.js';

const BELOW_ONE = 0.9999999999999999;

export function isSuccess(rng: Rng, p: number): boolean {
  let room = p * TWO_TO_32 - rng.uint32();
  while (room > 0 && room < 1) room = room * TWO_TO_32 - rng.sideUint32();
  return room > 0;
}

/** NaN unless every weight is a finite number of at least 0. */
export function totalWeight(weights: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < weights.length; i++)
    total += Number.isFinite(weights[i]) && weights[i] >= 0 ? weights[i] : NaN;
  return total;
}

export function invalidWeights(method: 'choice' | 'pick', weights: ArrayLike<number>): Error {
  const rule = `rng.${method} needs an array of finite weights ≥ 0 with a positive, finite sum`;
  if (!isList(weights)) return new TypeError(`${rule}; got ${describe(weights)}.`);
  const shown = Array.from(weights, describe).slice(0, 10).join(', ');
  const areItems = method === 'choice' && Array.from(weights).some((weight) => typeof weight !== 'number');
  const remedy = areItems ? ' To draw one of these items, use rng.pick(items).' : '';
  return new RangeError(`${rule}; got [${shown}${weights.length > 10 ? ', …' : ''}].${remedy}`);
}

/** How many running totals of the weights lie below the point (word + fraction) / 2^32 of the whole. */
function passed(weights: ArrayLike<number>, total: number, word: number, fraction: number): number {
  let sum = 0;
  let count = 0;
  for (let i = 0; i < weights.length - 1; i++) {
    sum += weights[i];
    count += (sum / total) * TWO_TO_32 - word <= fraction ? 1 : 0;
  }
  return count;
}

export function weightedIndex(rng: Rng, weights: ArrayLike<number>, total: number): number {
  const word = rng.uint32();
  const index = passed(weights, total, word, 0);
  if (index === passed(weights, total, word, BELOW_ONE)) return index;
  // A fraction that rounded up to 1 could reach a last weight of 0.
  const fraction = Math.min((rng.sideUint32() + rng.sideRandom()) / TWO_TO_32, BELOW_ONE);
  return passed(weights, total, word, fraction);
}
