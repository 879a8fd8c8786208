// @portable
import { TWO_TO_32, TWO_TO_52 } from '../math/constants.js';
import { normalQuantile } from '../math/normal-quantile.js';
import { checkNumber } from '../support/check.js';
import { invalidArguments, isScale } from './arguments.js';
import { normalFromWord } from './normal.js';
import { WordStream } from './philox.js';
import { type Key, type Seed, keyOf, resolveSeed } from './seed.js';

/** One sample's random numbers. docs/random.md specifies each method exactly. */
export class Rng {
  readonly #main: WordStream;
  readonly #side: WordStream;

  /** @internal */
  constructor(key: Key) {
    this.#main = new WordStream(key, 'main');
    this.#side = new WordStream(key, 'side');
  }

  /** @internal */
  seek(sampleIndex: number): void {
    this.#main.seek(sampleIndex);
    this.#side.seek(sampleIndex);
  }

  /** The next word: an integer from 0 to 2^32 - 1. */
  uint32(): number {
    return this.#main.next();
  }

  /** @internal Retries draw here, so that every sampler takes a fixed number of main words. */
  sideUint32(): number {
    return this.#side.next();
  }

  /** @internal */
  standardNormal(): number {
    return normalFromWord(this.uint32());
  }

  /** Uniform between 0 and 1, and never equal to either, on a grid of 2^32 points. */
  random(): number {
    return (this.uint32() + 0.5) / TWO_TO_32;
  }

  /** Like `random`, on a grid of 2^52 points. It takes two words. */
  random64(): number {
    return (this.uint32() * 1048576 + (this.uint32() >>> 12) + 0.5) / TWO_TO_52;
  }

  uniform(low = 0, high = 1): number {
    if (!(Number.isFinite(low) && Number.isFinite(high) && isScale(high - low))) {
      throw invalidArguments('uniform', 'finite low ≤ high', { low, high });
    }
    return low + (high - low) * this.random();
  }

  /** An integer from `low` up to but not including `high`, each exactly as likely. */
  integer(low: number, high: number): number {
    const span = high - low;
    if (!(Number.isSafeInteger(low) && Number.isSafeInteger(high) && span >= 1 && span <= TWO_TO_32)) {
      throw invalidArguments('integer', 'integers with low < high ≤ low + 2^32', { low, high });
    }
    const wordsEach = Math.floor(TWO_TO_32 / span);
    let word = this.uint32();
    while (word >= wordsEach * span) word = this.sideUint32();
    return low + Math.floor(word / wordsEach);
  }

  /** A normal draw with about seven digits, reaching 6.3 standard deviations. */
  normal(mean = 0, sd = 1): number {
    if (!(Number.isFinite(mean) && isScale(sd))) {
      throw invalidArguments('normal', 'a finite mean and a finite sd ≥ 0', { mean, sd });
    }
    return mean === 0 && sd === 1 ? this.standardNormal() : mean + sd * this.standardNormal();
  }

  /** A normal draw in full double precision, reaching 8.2 standard deviations. It takes two words. */
  normal64(mean = 0, sd = 1): number {
    if (!(Number.isFinite(mean) && isScale(sd))) {
      throw invalidArguments('normal64', 'a finite mean and a finite sd ≥ 0', { mean, sd });
    }
    return mean + sd * normalQuantile(this.random64());
  }
}

/** The generator that sample `sampleIndex` of `run(n, { seed })` is given. */
export function createRng(seed?: Seed, sampleIndex = 0): Rng {
  const rng = new Rng(keyOf(resolveSeed(seed)));
  rng.seek(checkNumber('sampleIndex', sampleIndex, { integer: true, min: 0, max: Number.MAX_SAFE_INTEGER }));
  return rng;
}
