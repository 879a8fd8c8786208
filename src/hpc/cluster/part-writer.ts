// Gathers a task's blocks in order, and saves them now and then, so that a task that is killed loses little.
import { setTimeout as sleep } from 'node:timers/promises';
import type { BlockResult } from '../../backends/job.js';
import type { JobFolder } from './job-folder.js';
import { appendBlock } from './part.js';

/** 64 MB of doubles. */
const MAX_VALUES = 1 << 23;
/** A scheduler that cancels a task may reach its solver first. The task must be dead before it reports that as a failure. */
const FAILURE_DELAY_MS = 2000;

export class PartWriter {
  /** True once every sample up to a failure has come. */
  hasFailed = false;
  readonly #folder: JobFolder;
  readonly #cores: number;
  readonly #intervalMs: number;
  readonly #early = new Map<number, BlockResult>();
  #next: number;
  #blocks: BlockResult[] = [];
  #values = 0;
  #since = performance.now();
  #saving = Promise.resolve();

  constructor(folder: JobFolder, start: number, cores: number, seconds: number) {
    this.#folder = folder;
    this.#next = start;
    this.#cores = cores;
    this.#intervalMs = 1000 * seconds;
  }

  /** Returns a promise if it began to save. */
  add(result: BlockResult): Promise<void> | undefined {
    this.#early.set(result.start, result);
    for (let block; !this.hasFailed && (block = this.#early.get(this.#next)); this.#next = block.end) {
      this.#early.delete(block.start);
      appendBlock(this.#blocks, block);
      this.#values += (block.end - block.start) * (block.columns?.length ?? 0);
      this.hasFailed = block.failure !== undefined;
    }
    return this.#values >= MAX_VALUES || performance.now() - this.#since >= this.#intervalMs
      ? this.save()
      : undefined;
  }

  save(): Promise<void> {
    const [blocks, cores] = [this.#blocks, this.#cores];
    if (blocks.length === 0) return this.#saving;
    const samples = this.#next - blocks[0].start;
    const sampleSeconds = ((performance.now() - this.#since) / 1000) * Math.min(1, cores / samples);
    [this.#blocks, this.#values, this.#since] = [[], 0, performance.now()];
    return (this.#saving = this.#saving.then(async () => {
      if (blocks.some(({ failure, failures }) => failure ?? failures?.some(({ cause }) => cause)))
        await sleep(FAILURE_DELAY_MS);
      await this.#folder.writePart({ blocks, pace: { cores, sampleSeconds, samples } });
    }));
  }
}
