import type { Stream } from '../../random/scramble.js';
import { columnCount, tileSize } from '../../support/layout.js';
import { type TunedKernelName, kernelsFor } from '../../wasm/kernels.js';
import type { TunedKernel } from '../job.js';
import type { Tiles } from './runner.js';

/** Returns a function that computes up to `size` samples. Its columns last until another kernel runs. */
export function tunedTiles(
  name: TunedKernelName,
  args: readonly number[],
  stream: Stream,
  columns: number,
  size: number,
): (start: number, count: number) => Float64Array[] {
  const outAt = 8 * Math.ceil(args.length / 8);
  const kernels = kernelsFor(outAt + columns * size);
  const { exports, scratchAddress } = kernels;
  return (start, count) => {
    const scratch = kernels.scratch(outAt + columns * size);
    scratch.set(args);
    kernels.open(stream, start, count);
    exports[name](scratchAddress, scratchAddress + 8 * outAt, count, 8 * size);
    const tile = [];
    for (let at = outAt; tile.length < columns; at += size) tile.push(scratch.subarray(at, at + count));
    return tile;
  };
}

export function tilesOfTuned({ name, args, layout }: TunedKernel, stream: Stream): Tiles {
  const columns = columnCount(layout);
  return {
    layout,
    load: () => undefined,
    compute: tunedTiles(name, args, stream, columns, tileSize(columns)),
  };
}
