import type { Key } from '../random/seed.js';
import { columnCount } from '../support/layout.js';
import { samplingKernels } from '../wasm/kernels.js';
import type { TunedKernel } from './job.js';
import { type Runner, tileEnd, tileSize } from './runner.js';

export function createWasmRunner({ name, args, layout }: TunedKernel, key: Key): Runner {
  const kernels = samplingKernels();
  const columns = columnCount(layout);
  const size = tileSize(columns);
  const outAt = 8 * Math.ceil(args.length / 8);
  return (block, sink) => {
    const scratch = kernels.scratch(outAt + columns * size);
    const { exports, scratchAddress } = kernels;
    scratch.set(args);
    for (let start = block.start, end; start < block.end; start = end) {
      end = tileEnd(start, size, block);
      const count = end - start;
      exports.openStream(key[0], key[1], start, count);
      exports[name](scratchAddress, scratchAddress + 8 * outAt, count, 8 * size);
      const tile = [];
      for (let at = outAt; tile.length < columns; at += size) tile.push(scratch.subarray(at, at + count));
      sink(start, layout, tile);
    }
    return undefined;
  };
}
