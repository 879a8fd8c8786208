import type { NativeLoops } from '../../stats/native-loops.js';
import { type Layout, columnCount, tileSize } from '../../support/layout.js';
import type { Block, NativeReport, SampleFailure } from '../job.js';

/** Takes the samples from `start`. The columns are overwritten once it returns. */
export type TileSink = (start: number, layout: Layout, columns: Float64Array[]) => void;

/**
 * Computes a block in order, a tile at a time, and stops at the first sample that fails. Given `failures`, it adds
 * each to those instead, and goes on.
 */
export interface Runner {
  (
    block: Block,
    sink: TileSink,
    failures?: SampleFailure[],
  ): SampleFailure | undefined | Promise<SampleFailure | undefined>;
  /** Of the last block. */
  native?: NativeReport;
  /** Those of its native kernel, once it has one. */
  loops?: NativeLoops;
}

/** A kernel in WebAssembly. */
export interface Tiles {
  readonly layout: Layout;
  /** Must come before `compute` whenever another kernel may have run. */
  load(): void;
  /** The columns last until the next call. */
  compute(start: number, count: number): Float64Array[] | SampleFailure;
}

/** A tile that failed is cut into this many. */
const SEARCH_FACTOR = 8;

export function tileEnd(start: number, size: number, block: Block): number {
  return Math.min(block.end, (Math.floor(start / size) + 1) * size);
}

/** For a kernel that computes whole tiles, and cannot tell which sample of a tile failed. */
export function tiledRunner(size: number, layout: Layout, compute: Tiles['compute']): Runner {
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

export function wasmRunner({ layout, load, compute }: Tiles): Runner {
  const runner = tiledRunner(tileSize(columnCount(layout)), layout, compute);
  return (block, sink, failures) => {
    load();
    return runner(block, sink, failures);
  };
}
