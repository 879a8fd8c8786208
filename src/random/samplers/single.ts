// @portable
// Single-precision forms of the samplers that need a uniform's last digits. They take the same words. An f32 near
// 1 has few digits left, so each finds the distance from 1 in integers.
import { TWO_TO_32, TWO_TO_52 } from '../../math/constants.js';
import { log } from '../../math/log.js';
import { log1p } from '../../math/near-zero.js';
import { normalQuantile } from '../../math/normal-quantile.js';
import type { Rng } from '../rng.js';

/** The greatest f32 below 1, and below 2^32. */
const BELOW_ONE = 0.9999999403953552;
const TOP_WORD = 4294967040;
/** A running sum of masses is off by about 1e-7, so a smaller tail than this is summed from its far end. */
const FAR_TAIL = 0.001;

export function standardUniform(this: Rng): number {
  return Math.min((this.uint32() + 0.5) / TWO_TO_32, BELOW_ONE);
}

export function sideRandom(this: Rng): number {
  return Math.min((this.sideUint32() + 0.5) / TWO_TO_32, BELOW_ONE);
}

/** A fine uniform, and its distance from 1. */
function fineUniform(rng: Rng): { below: number; above: number } {
  const point = rng.uint32() * 1048576 + Math.floor(rng.uint32() / 4096);
  return { below: (point + 0.5) / TWO_TO_52, above: (TWO_TO_52 - 1 - point + 0.5) / TWO_TO_52 };
}

export function standardUniform64(this: Rng): number {
  return Math.min(fineUniform(this).below, BELOW_ONE);
}

export function standardExponential(rng: Rng): number {
  const word = rng.uint32();
  const u = (word + 0.5) / TWO_TO_32;
  return -(u < 0.25 ? log1p(-u) : log((TWO_TO_32 - 1 - word + 0.5) / TWO_TO_32));
}

export function fineNormal(rng: Rng): number {
  const { below, above } = fineUniform(rng);
  const z = normalQuantile(Math.min(below, above));
  return below < above ? z : -z;
}

export function isSuccess(rng: Rng, p: number): boolean {
  let room = p * TWO_TO_32 - Math.min(rng.uint32(), TOP_WORD);
  while (room > 0 && room < 1) room = room * TWO_TO_32 - rng.sideUint32();
  return room > 0;
}

/** However the sums round, it never gives an index whose weight is 0. */
export function weightedIndex(rng: Rng, weights: ArrayLike<number>, total: number): number {
  const point = rng.standardUniform() * total;
  let [sum, index] = [0, 0];
  for (let i = 0; i < weights.length; i++) {
    if (sum <= point && weights[i] > 0) index = i;
    sum += weights[i];
  }
  return index;
}

export function invertSmall(rng: Rng, first: number, a: number, b: number): number {
  const { below, above } = fineUniform(rng);
  const isFar = above < FAR_TAIL;
  let [mass, count, rest] = [first, 0, below];
  while (isFar || rest > mass) {
    const next = (mass * (a - b * count)) / (count + 1);
    if (next < mass && !(next > 1e-7 * above)) break;
    rest -= mass;
    mass = next;
    count++;
  }
  for (let tail = mass; isFar && count > 0 && tail <= above; tail += mass) {
    mass *= count / (a - b * (count - 1));
    count--;
  }
  return count;
}

// Beyond these, rounding would distort the rejection tests.

export function isSingleShape(_: Rng, shape: number): boolean {
  return shape >= 1e-4 && shape <= 1e8;
}

export function isSingleRate(_: Rng, rate: number): boolean {
  return rate <= 1e6;
}

export function areSingleTrials(_: Rng, n: number, p: number): boolean {
  return n <= 1e6 || n * p < 10;
}
