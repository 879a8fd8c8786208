// Generators whose words WebAssembly makes, where it may run.
import { BATCH, type Draws, MOST_WORDS, type WordSource } from '../random/main-words.js';
import { Rng } from '../random/rng.js';
import type { SamplingMode, Stream } from '../random/scramble.js';
import type { Seed } from '../random/seed.js';
import { createRng as createRngWith } from '../random/stream.js';
import { privateKernels, wasmProblem } from './kernels.js';

/** Bytes from a word to its normal. */
const TO_NORMALS = 4 * MOST_WORDS;

class WasmWords implements WordSource {
  /** An instance of its own: no kernel is ever halfway through a block in it, and its memory grows only here. */
  readonly #kernels = privateKernels();
  readonly #buffer = this.#kernels.scratch(MOST_WORDS).buffer;
  readonly #out = this.#kernels.scratchAddress;
  /** By number of blocks, since making a view costs more than copying from it. */
  readonly #views = new Map<number, Draws>();
  #stream: Stream | undefined;

  firstWords(stream: Stream, sample: number, blocks: number, withNormals: boolean): Draws {
    this.#open(stream);
    this.#kernels.exports.firstWords(this.#out, withNormals ? TO_NORMALS : 0, sample, BATCH, blocks);
    return this.#view(BATCH * blocks);
  }

  laterWords(stream: Stream, sample: number, block: number, blocks: number, withNormals: boolean): Draws {
    this.#open(stream);
    this.#kernels.exports.laterWords(this.#out, withNormals ? TO_NORMALS : 0, sample, block, blocks);
    return this.#view(blocks);
  }

  #open(stream: Stream): void {
    if (stream !== this.#stream) this.#kernels.open((this.#stream = stream), 0, 0);
  }

  #view(blocks: number): Draws {
    let view = this.#views.get(blocks);
    if (!view) {
      view = {
        words: new Uint32Array(this.#buffer, this.#out, 4 * blocks),
        normals: new Float32Array(this.#buffer, this.#out + TO_NORMALS, 4 * blocks),
      };
      this.#views.set(blocks, view);
    }
    return view;
  }
}

let source: WordSource | undefined;

function findSource(): WordSource | undefined {
  return wasmProblem() ? undefined : (source ??= new WasmWords());
}

/** A generator for many samples in order. */
export function bufferedRng(stream: Stream): Rng {
  return new Rng(stream, findSource);
}

/**
 * Makes a generator for use outside a run: the one that sample `sampleIndex` of
 * `run(n, { seed, sampling })` is given. By default the seed comes from the system, the index is 0, and
 * `sampling` is `'random'`.
 *
 * @example
 * ```js
 * import { createRng } from 'ulam';
 *
 * const rng = createRng(42);
 * console.log(rng.random(), rng.normal(100, 15), rng.integer(1, 7));
 * ```
 */
export function createRng(seed?: Seed, sampleIndex?: number, sampling?: SamplingMode): Rng {
  return createRngWith(seed, sampleIndex, sampling, findSource);
}
