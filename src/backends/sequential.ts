import { SLICE_MS, createPacer } from '../support/steps.js';
import { BlockQueue } from './blocks.js';
import type { Execution, ExecutionBackend, Job } from './job.js';
import { runBlock } from './run-block.js';

/** Runs on the calling thread, in short slices, so that timers and rendering go on. */
export class SequentialBackend implements ExecutionBackend {
  readonly name = 'sequential';

  async run(job: Job, { range, signal, deliver }: Execution): Promise<void> {
    const queue = new BlockQueue(job, range, SLICE_MS, 1);
    const pace = createPacer(signal);
    for (let block = queue.take(); block; block = queue.take()) {
      await pace();
      const started = performance.now();
      const result = await runBlock(job, block);
      queue.record(result, performance.now() - started);
      deliver(result);
    }
  }
}
