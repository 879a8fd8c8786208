import type { Layout } from '../support/layout.js';
import type { Block, SampleFailure } from './job.js';

/** Takes the samples from `start`. The columns are overwritten once it returns. */
export type TileSink = (start: number, layout: Layout, columns: Float64Array[]) => void;

/** Computes a block in order, a tile at a time, and stops at the first sample that fails. */
export type Runner = (
  block: Block,
  sink: TileSink,
) => SampleFailure | undefined | Promise<SampleFailure | undefined>;

/** A power of two, so that tiles line up with the stats engine's leaves and with multiples of 2^32. */
export function tileSize(columns: number): number {
  let size = 1024;
  while (size > 4 && size * columns > 1 << 16) size /= 2;
  return size;
}

export function tileEnd(start: number, size: number, block: Block): number {
  return Math.min(block.end, (Math.floor(start / size) + 1) * size);
}
