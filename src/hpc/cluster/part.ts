// What a task hands back: consecutive blocks, and how fast they came.
import { deserialize, serialize } from 'node:v8';
import type { Block, BlockResult } from '../../backends/job.js';
import { joinSummaries } from '../../stats/reducer.js';
import { digestOf } from '../files.js';

export interface Pace {
  cores: number;
  /** On one core. */
  sampleSeconds: number;
  /** How many samples that rests on. */
  samples: number;
}

export interface Part {
  blocks: BlockResult[];
  pace: Pace;
}

const DIGEST_BYTES = 24;

export function encodePart(part: Part): Uint8Array {
  const bytes = serialize(part);
  return Buffer.concat([Buffer.from(digestOf(bytes)), bytes]);
}

/** Undefined if it is damaged. */
export function decodePart(file: Buffer): Part | undefined {
  const bytes = file.subarray(DIGEST_BYTES);
  return file.toString('latin1', 0, DIGEST_BYTES) === digestOf(bytes) ? deserialize(bytes) : undefined;
}

/** Joins summaries, so that a streaming task's part stays small however long it ran. */
export function appendBlock(blocks: BlockResult[], block: BlockResult): void {
  const last = blocks.at(-1);
  const [before, after] = [last?.summaries, block.summaries];
  if (!last || !before || !after || block.timing || block.failure) return void blocks.push(block);
  blocks[blocks.length - 1] = {
    ...last,
    end: block.end,
    native: block.native ?? last.native,
    summaries: before.map((summary, i) => joinSummaries(summary, after[i])),
  };
}

/** The samples of a block that lie within `wanted`. Undefined if it cannot be cut there. */
export function trimBlock(block: BlockResult, wanted: Block): BlockResult | undefined {
  const [start, end] = [Math.max(block.start, wanted.start), Math.min(block.end, wanted.end)];
  if (start === block.start && end === block.end) return block;
  if (block.summaries || block.failure) return undefined;
  return {
    ...block,
    ...{ start, end },
    columns: block.columns?.map((column) => column.subarray(start - block.start, end - block.start)),
    failures: block.failures?.filter(({ sampleIndex }) => sampleIndex >= start && sampleIndex < end),
  };
}
