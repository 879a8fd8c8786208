import type { Rng } from '../random/rng.js';
import type { Stream } from '../random/scramble.js';
import { messageOf } from '../support/errors.js';
import {
  type Layout,
  ONE_NUMBER,
  columnCount,
  createColumns,
  sameLayout,
  tileSize,
} from '../support/layout.js';
import { bufferedRng } from '../wasm/words.js';
import { layoutOf, writeSample } from './outputs.js';
import { type Runner, tileEnd } from './runner.js';
import { SampleWriter } from './sample-writer.js';

export type SampleFunction = (rng: Rng) => unknown;

/** Calls a JavaScript function once for each sample, and waits for it if it is asynchronous. */
export function createPlainRunner(sample: SampleFunction, stream: Stream, knownLayout?: Layout): Runner {
  return async (block, sink, failures) => {
    const run = untilFailure(sample, bufferedRng(stream), knownLayout, block.end - block.start);
    for (let { start } = block; ;) {
      const failure = await run({ start, end: block.end }, sink);
      if (!failure || !failures) return failure;
      failures.push(failure);
      start = failure.sampleIndex + 1;
    }
  };
}

/** Its calls share one layout and one set of columns, for at most `longest` samples. */
function untilFailure(sample: SampleFunction, rng: Rng, layout: Layout | undefined, longest: number): Runner {
  let columns: Float64Array[] | undefined;
  let isOneNumber = false;
  let size = 0;
  let writer: SampleWriter | undefined;
  return async (block, sink) => {
    let tileStart = block.start;
    let tileStop = columns ? tileEnd(tileStart, size, block) : block.end;
    let index = block.start;
    try {
      while (index < block.end) {
        rng.seek(index);
        let value = sample(rng);
        if (value instanceof Promise) value = await value;
        if (!layout || !columns) {
          layout ??= layoutOf(value);
          if (layout.some(({ path, labels }) => path ?? labels))
            throw new TypeError(
              'A model must return a number, a boolean, an array of them, or a record of those.',
            );
          isOneNumber = sameLayout(layout, ONE_NUMBER);
          size = tileSize(columnCount(layout));
          columns = createColumns(columnCount(layout), Math.min(size, longest));
          writer = new SampleWriter(layout, columns);
          tileStop = tileEnd(index, size, block);
        }
        if (isOneNumber && typeof value === 'number') columns[0][index - tileStart] = value;
        else if (!writer?.write(value, index - tileStart))
          writeSample(value, layout, columns, index - tileStart);
        if (++index < tileStop) continue;
        sink(tileStart, layout, head(columns, index - tileStart));
        tileStart = index;
        tileStop = tileEnd(index, size, block);
      }
      return undefined;
    } catch (error) {
      if (layout && columns && index > tileStart) sink(tileStart, layout, head(columns, index - tileStart));
      return { sampleIndex: index, message: messageOf(error), cause: error };
    }
  };
}

function head(columns: Float64Array[], length: number): Float64Array[] {
  return columns.map((column) => column.subarray(0, length));
}
