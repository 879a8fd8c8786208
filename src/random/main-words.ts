// A sample's main words, read from a buffer. A block is the four words of one Philox counter.
import { normalFromWord } from './normal.js';
import { sampledWords } from './sampled-words.js';
import type { Stream } from './scramble.js';

/** Samples whose first words are made together. A batch starts at a multiple of this. */
export const BATCH = 64;
/** The most blocks that a batch holds for each sample. */
const FIRST_BLOCKS = 16;
/** The most blocks that one sample gets at a time after those. */
const LATER_BLOCKS = 64;
/** The most words that a source is asked for. */
export const MOST_WORDS = 4 * BATCH * FIRST_BLOCKS;
/** Made in JavaScript before a source is sought, so that a few draws load nothing. */
const PLAIN_BLOCKS = 16;

/** Words, and if they were asked for, the standard normal of each. */
export interface Draws {
  readonly words: Uint32Array;
  readonly normals: Float32Array;
}

/** Makes many words at once. Each result lasts until the next call, by any caller. */
export interface WordSource {
  /** The first `blocks` blocks of each sample of the batch that starts at `sample`, one sample after another. */
  firstWords(stream: Stream, sample: number, blocks: number, withNormals: boolean): Draws;
  /** One sample's `blocks` blocks from `block` on. Their number is a multiple of 4. */
  laterWords(stream: Stream, sample: number, block: number, blocks: number, withNormals: boolean): Draws;
}

/** It keeps its own copy of what the source gives, so other generators may use the source between two draws. */
export class MainWords {
  sample = 0;
  readonly #stream: Stream;
  readonly #findSource: (() => WordSource | undefined) | undefined;
  #source: WordSource | undefined;
  #plainBlocks = 0;
  /** One sample's later words, and then the batch. */
  #words = new Uint32Array(4);
  /** Absent until a normal is drawn, so that a model of uniforms does not pay for them. */
  #normals: Float32Array | undefined;
  #at = 0;
  #end = 0;
  /** The sample's block that follows `#end`. */
  #nextBlock = 0;
  #batchStart = -BATCH;
  #batchBlocks = 0;
  /** What the samples since the last batch took, which sizes the next one. */
  #samplesSeen = 0;
  #blocksTaken = 0;
  #mostBlocks = 0;

  constructor(stream: Stream, findSource?: () => WordSource | undefined) {
    this.#stream = stream;
    this.#findSource = findSource;
  }

  seek(sample: number): void {
    const taken = this.#nextBlock - ((this.#end - this.#at) >> 2);
    this.#samplesSeen++;
    this.#blocksTaken += taken;
    if (taken > this.#mostBlocks) this.#mostBlocks = taken;
    this.sample = sample;
    let place = sample - this.#batchStart;
    if (place < 0 || place >= BATCH) place = this.#startBatch(sample);
    this.#nextBlock = this.#batchBlocks;
    // `| 0` keeps the cursor an integer in V8 when the sample's index is held as a double.
    this.#at = 4 * (LATER_BLOCKS + (place | 0) * this.#batchBlocks);
    this.#end = this.#at + 4 * this.#batchBlocks;
  }

  next(): number {
    if (this.#at === this.#end) this.#refill();
    return this.#words[this.#at++];
  }

  nextNormal(): number {
    const normals = this.#normals;
    return normals === undefined || this.#at === this.#end ? this.#computeNormal() : normals[this.#at++];
  }

  #computeNormal(): number {
    const word = this.next();
    if (this.#source && !this.#normals) {
      this.#normals = new Float32Array(this.#words.length);
      for (let at = this.#at; at < this.#end; at++) this.#normals[at] = normalFromWord(this.#words[at]);
      this.#batchStart = -BATCH;
    }
    return normalFromWord(word);
  }

  /** Returns the sample's place in the batch. */
  #startBatch(sample: number): number {
    if (!this.#source) return 0;
    const place = sample % BATCH;
    // One long sample should not make all the short ones pay.
    const twiceTheMean = Math.ceil((2 * this.#blocksTaken) / this.#samplesSeen);
    const blocks = Math.min(this.#mostBlocks, twiceTheMean, FIRST_BLOCKS) | 0;
    this.#samplesSeen = this.#blocksTaken = this.#mostBlocks = 0;
    this.#batchStart = sample - place;
    this.#batchBlocks = blocks;
    if (blocks > 0)
      this.#keep(
        this.#source.firstWords(this.#stream, sample - place, blocks, !!this.#normals),
        4 * LATER_BLOCKS,
      );
    return place;
  }

  #refill(): void {
    if (!this.#source && this.#plainBlocks++ === PLAIN_BLOCKS) {
      this.#source = this.#findSource?.();
      if (this.#source) this.#words = new Uint32Array(4 * LATER_BLOCKS + MOST_WORDS);
    }
    const block = this.#nextBlock;
    let blocks = 1;
    if (this.#source) {
      // About as many again as the sample has taken.
      blocks = block < LATER_BLOCKS ? Math.max(8, (block + 3) & ~3) : LATER_BLOCKS;
      this.#keep(this.#source.laterWords(this.#stream, this.sample, block, blocks, !!this.#normals), 0);
    } else sampledWords(this.#words, this.#stream, this.sample, block);
    this.#nextBlock = block + blocks;
    this.#at = 0;
    this.#end = 4 * blocks;
  }

  #keep({ words, normals }: Draws, at: number): void {
    this.#words.set(words, at);
    this.#normals?.set(normals, at);
  }
}
