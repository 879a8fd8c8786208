// @portable
// Exactly uniform integers. Each starts from one main word, and takes any more from the side stream.
import { TWO_TO_32 } from '../../math/constants.js';
import type { Rng } from '../rng.js';

/** 2^27. A wide range then has 32 to 2^27 cells, and under 7% of tries are rejected. */
const CELL = 134217728;

/** From 0 up to a `count` of at most 2^32. */
export function integerBelow(rng: Rng, word: number, count: number): number {
  const wordsEach = Math.floor(TWO_TO_32 / count);
  while (word >= wordsEach * count) word = rng.sideUint32();
  return Math.floor(word / wordsEach);
}

/** Draws a cell and then a place in it. It never needs high - low, which a double may not hold. */
export function wideInteger(rng: Rng, word: number, low: number, high: number): number {
  const first = Math.floor(low / CELL);
  const cells = Math.floor((high - 1) / CELL) - first + 1;
  for (;;) {
    // In halves, because WebGPU's sums are exact up to 2^53 but its products stop just short.
    const half = (first + integerBelow(rng, word, cells)) * (CELL / 2);
    const value = half + half + Math.floor(rng.sideUint32() / (TWO_TO_32 / CELL));
    if (value >= low && value < high) return value;
    word = rng.sideUint32();
  }
}
