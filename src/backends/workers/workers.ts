import { checkKeys, checkNumber } from '../../support/check.js';
import { releaseCudaDevices } from '../cuda/backend.js';
import type { Execution, ExecutionBackend, Job } from '../job.js';
import { dropSpares } from '../spare-buffers.js';
import { WorkerPool } from './pool.js';
import { openProcess } from './process-port.js';
import { openThread } from './thread-port.js';

export interface WorkerOptions {
  /** Replaces the run's `nWorkers`. */
  nWorkers?: number;
}

export const POOLS = {
  thread: /* @__PURE__ */ new WorkerPool(openThread),
  process: /* @__PURE__ */ new WorkerPool(openProcess),
};

export function checkWorkerCount(nWorkers: number | undefined): number | undefined {
  return nWorkers === undefined
    ? nWorkers
    : checkNumber('nWorkers', nWorkers, { integer: true, min: 1, max: 512 });
}

/** Its workers start on first use, are reused, and never keep a process alive. */
export abstract class PooledBackend implements ExecutionBackend {
  abstract readonly name: keyof typeof POOLS;
  readonly nWorkers: number | undefined;

  constructor(options: WorkerOptions = {}) {
    checkKeys("the backend's options", options, ['nWorkers']);
    this.nWorkers = checkWorkerCount(options.nWorkers);
  }

  run(job: Job, execution: Execution): Promise<void> {
    return POOLS[this.name].run(job, { ...execution, nWorkers: this.nWorkers ?? execution.nWorkers });
  }
}

/** Runs on worker threads. */
export class ThreadBackend extends PooledBackend {
  readonly name = 'thread';
}

/** Runs on child processes of Node, so that a model that crashes cannot take the program with it. */
export class ProcessBackend extends PooledBackend {
  readonly name = 'process';
}

/** Frees the memory of idle workers and CUDA devices. Later runs start new ones. */
export function closeWorkers(): void {
  for (const pool of Object.values(POOLS)) pool.close();
  dropSpares();
  releaseCudaDevices();
}
