import type { Layout } from '../../support/layout.js';
import type { Block, SampleFailure } from '../job.js';

/** Takes the samples from `start`. The columns are overwritten once it returns. */
export type TileSink = (start: number, layout: Layout, columns: Float64Array[]) => void;

/**
 * Computes a block in order, a tile at a time, and stops at the first sample that fails. Given `failures`, it adds
 * each to those instead, and goes on.
 */
export type Runner = (
  block: Block,
  sink: TileSink,
  failures?: SampleFailure[],
) => SampleFailure | undefined | Promise<SampleFailure | undefined>;

/** A tile that failed is cut into this many. */
const SEARCH_FACTOR = 8;

export function tileEnd(start: number, size: number, block: Block): number {
  return Math.min(block.end, (Math.floor(start / size) + 1) * size);
}

/** For a kernel that computes whole tiles, and cannot tell which sample of a tile failed. */
export function tiledRunner(
  size: number,
  layout: Layout,
  compute: (start: number, count: number) => Float64Array[] | SampleFailure,
): Runner {
  function run(
    block: Block,
    size: number,
    sink: TileSink,
    failures?: SampleFailure[],
  ): SampleFailure | undefined {
    for (let start = block.start, end; start < block.end; start = end) {
      end = tileEnd(start, size, block);
      const tile = compute(start, end - start);
      if (Array.isArray(tile)) sink(start, layout, tile);
      else if (failures && end - start === 1) failures.push(tile);
      else if (failures) run({ start, end }, Math.ceil(size / SEARCH_FACTOR), sink, failures);
      else if (size === 1) return tile;
      // The run is about to fail, so only the first failure matters, and not the samples before it.
      else return run({ start, end }, 1, () => undefined) ?? tile;
    }
    return undefined;
  }
  return (block, sink, failures) => run(block, size, sink, failures);
}
