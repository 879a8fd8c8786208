import { checkKeys, checkNumber } from '../support/check.js';
import type { Execution, ExecutionBackend, Job } from './job.js';
import { WorkerPool } from './pool.js';
import { openThread } from './thread-port.js';

export interface WorkerOptions {
  /** Replaces the run's `nWorkers`. */
  nWorkers?: number;
}

export const threadPool = /* @__PURE__ */ new WorkerPool(openThread);

export function checkWorkerCount(nWorkers: number | undefined): number | undefined {
  return nWorkers === undefined
    ? nWorkers
    : checkNumber('nWorkers', nWorkers, { integer: true, min: 1, max: 512 });
}

/** Runs on worker threads. They start on first use, are reused, and never keep a process alive. */
export class ThreadBackend implements ExecutionBackend {
  readonly name = 'thread';
  readonly nWorkers: number | undefined;

  constructor(options: WorkerOptions = {}) {
    checkKeys('the ThreadBackend options', options, ['nWorkers']);
    this.nWorkers = checkWorkerCount(options.nWorkers);
  }

  run(job: Job, execution: Execution): Promise<void> {
    return threadPool.run(job, { ...execution, nWorkers: this.nWorkers ?? execution.nWorkers });
  }
}

/** Frees the memory of idle workers. Later runs start new ones. */
export function closeWorkers(): void {
  threadPool.close();
}
