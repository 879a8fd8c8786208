import type { Layout } from '../support/layout.js';
import type { Block, SampleFailure } from './job.js';

/** Takes the samples from `start`. The columns are overwritten once it returns. */
export type TileSink = (start: number, layout: Layout, columns: Float64Array[]) => void;

/** Computes a block in order, a tile at a time, and stops at the first sample that fails. */
export type Runner = (
  block: Block,
  sink: TileSink,
) => SampleFailure | undefined | Promise<SampleFailure | undefined>;

export function tileEnd(start: number, size: number, block: Block): number {
  return Math.min(block.end, (Math.floor(start / size) + 1) * size);
}

/** Runs a kernel that computes whole tiles, and cannot tell which sample of a tile failed. */
export function runTiles(
  block: Block,
  size: number,
  layout: Layout,
  sink: TileSink,
  compute: (start: number, count: number) => Float64Array[] | SampleFailure,
): SampleFailure | undefined {
  for (let start = block.start, end; start < block.end; start = end) {
    end = tileEnd(start, size, block);
    const tile = compute(start, end - start);
    if (Array.isArray(tile)) sink(start, layout, tile);
    else if (size === 1) return tile;
    // The run is about to fail, so only the first failure matters, and not the samples before it.
    else return runTiles({ start, end }, 1, layout, () => undefined, compute) ?? tile;
  }
  return undefined;
}
