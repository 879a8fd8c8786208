import type { Rng } from '../../random/rng.js';
import type { Stream } from '../../random/scramble.js';
import { messageOf } from '../../support/errors.js';
import {
  type Layout,
  ONE_NUMBER,
  columnCount,
  createColumns,
  hasLabels,
  tileSize,
} from '../../support/layout.js';
import { sameFields } from '../../support/shape.js';
import { bufferedRng } from '../../wasm/words.js';
import type { Block } from '../job.js';
import { widenLayout, writeSample } from './outputs.js';
import { type Runner, type TileSink, tileEnd } from './runner.js';
import { SampleWriter } from './sample-writer.js';

export type SampleFunction = (rng: Rng) => unknown;

/** A change of layout takes time for every field. After this many, all fields get room for null at once. */
const MAX_SMALL_CHANGES = 8;

/** Calls a JavaScript function once for each sample, and waits for it if it is asynchronous. */
export function createPlainRunner(sample: SampleFunction, stream: Stream, knownLayout?: Layout): Runner {
  // A block reuses only a layout learnt from earlier samples. Otherwise the order of fields would depend on timing.
  let learned = { layout: knownLayout, end: 0 };
  return async (block, sink, failures) => {
    const isLater = block.start >= learned.end && !failures;
    const tiles = new TileFiller(block, sink, isLater ? learned.layout : knownLayout);
    const rng = bufferedRng(stream);
    while (tiles.index < block.end) {
      try {
        const rest = tiles.fill(sample, rng);
        if (rest) tiles.add(rest.value instanceof Promise ? await rest.value : rest.value);
      } catch (error) {
        const failure = { sampleIndex: tiles.index, message: messageOf(error), cause: error };
        tiles.skip();
        if (!failures) return failure;
        failures.push(failure);
      }
    }
    if (isLater) learned = { layout: tiles.layout, end: block.end };
    return undefined;
  };
}

/** Puts the samples of one block into tiles, and widens their layout when a sample needs that. */
class TileFiller {
  readonly #block: Block;
  readonly #sink: TileSink;
  #writer: SampleWriter | undefined;
  #columns: Float64Array[] = [];
  /** The only column, if a sample is one number. */
  #numbers: Float64Array | undefined;
  #size = 1;
  #changes = 0;
  /** The open tile starts at this sample, has `#row` samples so far, and has room for `#rows`. */
  #start: number;
  #row = 0;
  #rows = 1;

  constructor(block: Block, sink: TileSink, layout: Layout | undefined) {
    this.#block = block;
    this.#sink = sink;
    this.#start = block.start;
    if (layout) this.#use(layout);
  }

  /** Of the next sample. */
  get index(): number {
    return this.#start + this.#row;
  }

  get layout(): Layout | undefined {
    return this.#writer?.layout;
  }

  /** Computes samples until the tile is full, or returns the first that needs `add`, as a promise does. */
  fill(sample: SampleFunction, rng: Rng): { value: unknown } | undefined {
    const writer = this.#writer;
    const numbers = this.#numbers;
    const start = this.#start;
    const rows = this.#rows;
    for (let row = this.#row; row < rows; this.#row = ++row) {
      rng.seek(start + row);
      const value = sample(rng);
      if (numbers !== undefined && typeof value === 'number') numbers[row] = value;
      else if (numbers !== undefined && typeof value === 'boolean') numbers[row] = +value;
      else if (writer === undefined || !writer.write(value, row)) return { value };
    }
    this.#flush();
    return undefined;
  }

  add(value: unknown): void {
    if (!this.#writer?.write(value, this.#row)) {
      let layout = widenLayout(this.layout, value);
      if (++this.#changes > MAX_SMALL_CHANGES && hasLabels(layout)) layout = widenLayout(layout, null);
      this.#flush();
      this.#use(layout);
      // Only a sample that changes as it is read can fail again, and `writeSample` then says how.
      if (!this.#writer?.write(value, 0)) writeSample(value, layout, this.#columns, 0);
    }
    if (++this.#row === this.#rows) this.#flush();
  }

  /** Passes over a sample that failed. */
  skip(): void {
    this.#flush();
    this.#open(this.#start + 1);
  }

  #use(layout: Layout): void {
    const count = columnCount(layout);
    this.#size = tileSize(count);
    this.#columns = createColumns(count, Math.min(this.#size, this.#block.end - this.#start));
    this.#writer = new SampleWriter(layout, this.#columns, true);
    this.#numbers = sameFields(layout, ONE_NUMBER) ? this.#columns[0] : undefined;
    this.#open(this.#start);
    // The first sample goes alone, so that its labels are the same when a worker repeats it as a check.
    if (hasLabels(layout)) this.#rows = 1;
  }

  #open(start: number): void {
    this.#start = start;
    this.#row = 0;
    this.#rows = tileEnd(start, this.#size, this.#block) - start;
  }

  #flush(): void {
    const [start, rows, { layout }] = [this.#start, this.#row, this];
    if (!layout || rows === 0) return;
    this.#open(start + rows);
    this.#sink(
      start,
      layout,
      this.#columns.map((column) => (column.length === rows ? column : column.subarray(0, rows))),
    );
  }
}
