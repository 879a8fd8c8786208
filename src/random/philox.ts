// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011) in plain JavaScript.
import { TWO_TO_32 } from '../math/constants.js';
import type { Key } from './seed.js';

const M0 = 0xd2511f53;
const M1 = 0xcd9e8d57;

/** The product as a double is off by under 2^11, so taking away its exact low word fixes the high word. */
export function mulhi(unsigned: number, word: number, low: number): number {
  return (((word >>> 0) * unsigned - (low >>> 0)) / TWO_TO_32 + 0.5) | 0;
}

/** Writes the four words of the counter (a, b, c, d) into `out`. */
export function philox(out: Uint32Array, key: Key, a: number, b: number, c: number, d: number): void {
  let key0 = key[0] | 0;
  let key1 = key[1] | 0;
  for (let round = 0; round < 10; round++) {
    const low0 = Math.imul(a, M0);
    const low1 = Math.imul(c, M1);
    const high0 = mulhi(M0, a, low0);
    a = mulhi(M1, c, low1) ^ b ^ key0;
    c = high0 ^ d ^ key1;
    b = low1;
    d = low0;
    key0 = (key0 + 0x9e3779b9) | 0;
    key1 = (key1 + 0xbb67ae85) | 0;
  }
  out[0] = a;
  out[1] = b;
  out[2] = c;
  out[3] = d;
}

/** One sample's words in order, from the counters (j low, j high, sample low, sample high). */
export class WordStream {
  readonly #key: Key;
  readonly #blockFlag: number;
  readonly #words = new Uint32Array(4);
  #sample = 0;
  #block = 0;
  #position = 4;

  /** The side stream is the same counters with the top bit of j set. */
  constructor(key: Key, which: 'main' | 'side') {
    this.#key = key;
    this.#blockFlag = which === 'side' ? 1 << 31 : 0;
  }

  seek(sample: number, block = 0): void {
    this.#sample = sample;
    this.#block = block;
    this.#position = 4;
  }

  next(): number {
    if (this.#position === 4) {
      const block = this.#block++;
      const sample = this.#sample;
      const blockHigh = (block / TWO_TO_32) | this.#blockFlag;
      philox(this.#words, this.#key, block | 0, blockHigh, sample | 0, (sample / TWO_TO_32) | 0);
      this.#position = 0;
    }
    return this.#words[this.#position++];
  }
}
