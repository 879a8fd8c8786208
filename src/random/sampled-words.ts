import { WordStream } from './philox.js';
import { DIMENSIONS, type Sampling, latinWord, sobolWord } from './scramble.js';
import type { Key } from './seed.js';

/** One sample's main words under a sampling mode. */
export class SampledWords {
  readonly #sampling: Sampling;
  readonly #philox: WordStream;
  #sample = 0;
  #dimension = 0;

  constructor(key: Key, sampling: Sampling) {
    this.#sampling = sampling;
    this.#philox = new WordStream(key, 'main');
  }

  seek(sample: number): void {
    const { mode } = this.#sampling;
    this.#sample = sample;
    this.#dimension = 0;
    this.#philox.seek(
      mode === 'antithetic' ? sample - (sample % 2) : sample,
      mode === 'sobol' ? DIMENSIONS / 4 : 0,
    );
  }

  next(): number {
    const [sampling, sample, dimension] = [this.#sampling, this.#sample, this.#dimension++];
    if (sampling.mode === 'sobol' && dimension < DIMENSIONS) return sobolWord(sampling, sample, dimension);
    const word = this.#philox.next();
    if (sampling.mode === 'latin-hypercube') return latinWord(sampling, sample, dimension, word);
    return sampling.mode === 'antithetic' && sample % 2 === 1 ? ~word >>> 0 : word;
  }
}
