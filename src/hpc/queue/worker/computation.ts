// One task on a worker: how it is cut into blocks, and what they have given.
import { BlockOrder } from '../../../backends/block-order.js';
import { MAX_BLOCK_VALUES, leastSummarised } from '../../../backends/blocks.js';
import type { Block, BlockResult, Job } from '../../../backends/job.js';
import { LEAF_SIZE } from '../../../stats/leaf.js';
import { columnCount } from '../../../support/layout.js';
import { joinBlocks } from '../join-blocks.js';
import { type Computed, MAX_RESULT_BYTES, type Task } from '../messages.js';

/** Longer than the blocks of a local run, since one thread receives the blocks of all the child processes. */
const BLOCK_MS = 200;
/** On a large machine they are longer still, so that the thread gets at most a hundred a second. */
const MS_PER_CORE = 10;
/** Until the pace is known, each block is at most this many times the one before. */
const GROWTH = 16;
/** A multilevel block comes back as columns if a sample fails, so even one that is to be reduced has a limit. */
const MAX_DIFFERENCE_VALUES = 8 * MAX_BLOCK_VALUES;

function bytesOf({ columns = [], summaries = [] }: BlockResult): number {
  return [...columns, ...summaries.map(({ counts }) => counts)].reduce(
    (sum, { byteLength }) => sum + byteLength,
    0,
  );
}

export class Computation {
  readonly #job: Job;
  readonly #task: Task;
  readonly #cores: number;
  readonly #blockMs: number;
  readonly #order: BlockOrder<BlockResult>;
  readonly #blocks: BlockResult[] = [];
  #next: number;
  #width: number;
  #sampleMs: number | undefined;
  #ceiling: number;
  #deadline: number | undefined;
  #bytes = 0;
  #isFull = false;
  #spent = { ms: 0, samples: 0 };

  constructor(job: Job, task: Task, cores: number) {
    const layout = 'layout' in job.kernel ? job.kernel.layout : job.layout;
    this.#job = job;
    this.#task = task;
    this.#cores = cores;
    this.#blockMs = Math.max(BLOCK_MS, MS_PER_CORE * cores);
    this.#order = new BlockOrder(task.range.start);
    this.#next = task.range.start;
    this.#width = Math.max(1, columnCount(layout ?? []));
    this.#sampleMs = task.sampleMs;
    this.#ceiling = task.sampleMs ? Infinity : 'layout' in job.kernel ? GROWTH : 1;
  }

  get hasMore(): boolean {
    return (
      this.#next < this.#task.range.end && !this.#isFull && performance.now() < (this.#deadline ?? Infinity)
    );
  }

  get result(): Computed {
    return { blocks: this.#blocks, sampleMs: this.#spent.ms / this.#spent.samples };
  }

  /** False if the block may hold its core for long. */
  isBrief({ start, end }: Block): boolean {
    return (end - start) * (this.#sampleMs ?? Infinity) <= 2 * this.#blockMs;
  }

  take(): Block {
    const { range, limitMs } = this.#task;
    const start = this.#next;
    this.#deadline ??= performance.now() + limitMs;
    const [left, share] = [range.end - start, Math.ceil((range.end - range.start) / this.#cores)];
    const timely = Math.min(this.#ceiling, Math.min(this.#blockMs, limitMs) / (this.#sampleMs ?? 0), share);
    const least = leastSummarised(this.#job);
    const wholeLeaves = left - (range.end % LEAF_SIZE);
    const canReduce =
      least <= Math.min(share, wholeLeaves, this.#ceiling) && least * (this.#sampleMs ?? 0) <= limitMs;
    let size = Math.max(1, Math.floor(Math.min(timely, MAX_BLOCK_VALUES / this.#width)));
    if (canReduce && start % LEAF_SIZE !== 0) size = LEAF_SIZE - (start % LEAF_SIZE);
    else if (canReduce) {
      const most = this.#job.differences ? Math.min(timely, MAX_DIFFERENCE_VALUES / this.#width) : timely;
      size = LEAF_SIZE * Math.ceil(Math.max(least, most) / LEAF_SIZE);
      // A short remainder would come back as columns.
      if (wholeLeaves - size < least) size = wholeLeaves;
    }
    return { start, end: (this.#next = start + Math.min(size, left)) };
  }

  /** Takes a block that took `ms`, in any order. */
  record(result: BlockResult, ms: number): void {
    const samples = result.end - result.start;
    this.#spent = { ms: this.#spent.ms + Math.max(ms, 0.01), samples: this.#spent.samples + samples };
    // A short block is mostly overhead, which says little about a task that was sized from a pace.
    if (!this.#task.sampleMs || ms >= BLOCK_MS / 8) this.#sampleMs = Math.max(ms, 0.01) / samples;
    this.#ceiling = Math.max(this.#ceiling, GROWTH * samples);
    this.#width = Math.max(this.#width, columnCount(result.layout));
    this.#order.add(result);
    for (const block of this.#order.ready()) this.#append(block);
  }

  #append(block: BlockResult): void {
    const blocks = this.#blocks;
    const joined = blocks.length > 0 ? joinBlocks(this.#job, blocks[blocks.length - 1], block) : undefined;
    if (joined) blocks[blocks.length - 1] = joined;
    else if (this.#bytes > MAX_RESULT_BYTES) this.#isFull = true;
    else {
      blocks.push(block);
      this.#bytes += bytesOf(block);
    }
  }
}
