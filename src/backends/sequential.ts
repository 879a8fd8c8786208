import { SLICE_MS, createPacer } from '../support/steps.js';
import { BlockQueue } from './blocks.js';
import type { BlockResult, Execution, ExecutionBackend, Job } from './job.js';
import { computeBlock } from './run-block.js';
import { lend } from './spare-buffers.js';

/** Computes and delivers a range on the calling thread, a slice at a time, and tells how long each took. */
export async function* runInSlices(
  job: Job,
  execution: Execution,
): AsyncGenerator<{ result: BlockResult; ms: number }> {
  const { range, signal, deliver, givesBack } = execution;
  const queue = new BlockQueue(job, range, SLICE_MS, 1);
  const pace = createPacer(signal);
  for (let block = queue.take(); block; block = queue.take()) {
    await pace();
    const started = performance.now();
    const result = await computeBlock(job, block, givesBack);
    const ms = performance.now() - started;
    queue.record(result, ms);
    if (givesBack) lend(result);
    deliver(result);
    yield { result, ms };
  }
}

/**
 * The backend `'sequential'`, which runs on the calling thread. It works in short slices, so that timers
 * and rendering go on.
 */
export class SequentialBackend implements ExecutionBackend {
  readonly name = 'sequential';

  async run(job: Job, execution: Execution): Promise<void> {
    const slices = runInSlices(job, execution);
    while (!(await slices.next()).done);
  }
}
