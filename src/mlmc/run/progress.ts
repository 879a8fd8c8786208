// One level of a run in progress. A resumed run makes the same decisions again, and reads where it had computed.
import { createPacer } from '../../support/steps.js';
import { Tally } from '../estimate/tally.js';
import { sliceChunk } from '../quantities/view.js';
import type { SampleChunk, SampleStore } from '../store.js';

export class LevelProgress {
  /** Of the whole result. */
  readonly tally = new Tally();
  /** Of what must meet the goal. */
  readonly target: Tally;
  /** Samples 0 up to this have been accounted for. */
  tried = 0;
  readonly #chunks: Iterator<SampleChunk> | undefined;
  #unread: SampleChunk | undefined;
  /** How many samples the store had finished, and collected, when the run began. */
  readonly storedCount: number;
  #rowsLeft: number;

  constructor(store: SampleStore, level: number, hasTarget: boolean) {
    const { collected = 0, failed = 0 } = store.levels[level] ?? {};
    this.target = hasTarget ? new Tally() : this.tally;
    this.storedCount = collected + failed;
    this.#rowsLeft = collected;
    this.#chunks = collected > 0 ? store.chunks(level)[Symbol.iterator]() : undefined;
  }

  /** Passes on the stored samples below `end`. A renewed one comes where the store has it, after later ones. */
  async replay(
    end: number,
    take: (chunk: SampleChunk) => void,
    signal: AbortSignal | undefined,
  ): Promise<void> {
    for (const pace = createPacer(signal); this.#rowsLeft > 0; await pace()) {
      const chunk: SampleChunk = this.#unread ?? this.#chunks?.next().value;
      const { length } = chunk.indices;
      const beyond = end < this.storedCount ? chunk.indices.findIndex((index) => index >= end) : -1;
      this.#unread = beyond < 0 ? undefined : sliceChunk(chunk, beyond, length);
      if (beyond !== 0) take(beyond < 0 ? chunk : sliceChunk(chunk, 0, beyond));
      this.#rowsLeft -= beyond < 0 ? length : beyond;
      if (beyond >= 0) break;
    }
    this.tried = Math.max(this.tried, Math.min(end, this.storedCount));
  }
}
