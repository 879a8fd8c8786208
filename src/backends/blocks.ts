import { LEAF_SIZE } from '../stats/leaf.js';
import { checkKeys, checkNumber } from '../support/check.js';
import { columnCount } from '../support/layout.js';
import type { Block, BlockResult, Job } from './job.js';

/** From this many samples, a summary with bins is smaller than the column it stands for. */
const REDUCE_FROM = 1 << 16;
/** From this many, a digest is smaller than the column. */
export const DIGEST_FROM = 1 << 13;
/** Copying this many values takes the calling thread about a millisecond. */
export const MAX_BLOCK_VALUES = 1 << 18;
const MAX_BLOCKS = 1e7;
const MAX_GROWTH = 8;
/** WASM kernels compute four samples at a time. */
const GROUP = 4;

/** The fewest samples of which the job's blocks may come back as summaries. */
export function leastSummarised({ edges, differences, kernel }: Job): number {
  return edges ? REDUCE_FROM : differences && 'layout' in kernel ? LEAF_SIZE : Infinity;
}

export function isWholeLeaves({ start, end }: Block, least: number): boolean {
  return end - start >= least && start % LEAF_SIZE === 0 && end % LEAF_SIZE === 0;
}

export function checkBlock(name: string, block: Block): Block {
  checkKeys(name, block, ['start', 'end'], 'field');
  const max = Number.MAX_SAFE_INTEGER;
  checkNumber(`${name}.start`, block.start, { integer: true, min: 0, max });
  checkNumber(`${name}.end`, block.end, { integer: true, min: block.start, max });
  return block;
}

/**
 * Cuts a range of samples, or the first `range` samples, into blocks of `blockSize` (default 10,000), for a
 * backend of your own. The last may be shorter. Throws `RangeError` if that would make over 1e7 blocks.
 */
export function makeBlocks(range: number | Block, blockSize = 10_000): Block[] {
  const { start, end } =
    typeof range === 'object'
      ? checkBlock('range', range)
      : { start: 0, end: checkNumber('n', range, { integer: true, min: 0, max: Number.MAX_SAFE_INTEGER }) };
  checkNumber('blockSize', blockSize, {
    integer: true,
    min: Math.max(1, Math.ceil((end - start) / MAX_BLOCKS)),
  });
  return Array.from({ length: Math.ceil((end - start) / blockSize) }, (_, i) => ({
    start: start + i * blockSize,
    end: Math.min(end, start + (i + 1) * blockSize),
  }));
}

/** Hands out a range in order, in blocks that take about `targetMs` each. */
export class BlockQueue {
  readonly #job: Job;
  readonly #end: number;
  readonly #targetMs: number;
  readonly #workers: number;
  readonly #smallest: number;
  #next: number;
  #size: number;
  #columns = 1;
  #samplesPerMs = 0;

  constructor(job: Job, range: Block, targetMs: number, workers: number) {
    this.#job = job;
    this.#next = range.start;
    this.#end = range.end;
    this.#targetMs = targetMs;
    this.#workers = workers;
    this.#size = this.#smallest = 'layout' in job.kernel ? GROUP : 1;
  }

  /** How many workers the rest of the range can keep busy. */
  get width(): number {
    return Math.min(this.#workers, Math.ceil((this.#end - this.#next) / this.#smallest));
  }

  take(): Block | undefined {
    const start = this.#next;
    if (start === this.#end) return undefined;
    // Blocks shrink towards the end, down to a millisecond, so that workers finish together.
    const share = this.#workers > 1 ? (this.#end - start) / (2 * this.#workers) : Infinity;
    let size = Math.min(this.#size, Math.max(share, this.#samplesPerMs));
    let unit = this.#smallest;
    const isReduced = size >= leastSummarised(this.#job);
    if (!isReduced) size = Math.min(size, MAX_BLOCK_VALUES / this.#columns);
    if (isReduced || (this.#job.sieves && size >= DIGEST_FROM)) {
      unit = LEAF_SIZE;
      if (start % unit !== 0) size = 0;
    }
    const end = unit * Math.max(Math.floor(start / unit) + 1, Math.floor((start + size) / unit));
    this.#next = Math.min(end, this.#end);
    return { start, end: this.#next };
  }

  /** Learns from a block that took `ms`. */
  record({ start, end, layout }: BlockResult, ms: number): void {
    this.#columns = Math.max(1, columnCount(layout));
    this.#samplesPerMs = (end - start) / Math.max(ms, 0.01);
    const ceiling = Math.max(this.#size, MAX_GROWTH * (end - start));
    this.#size = Math.min(ceiling, this.#samplesPerMs * this.#targetMs);
  }
}
