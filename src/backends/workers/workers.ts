import { checkKeys, checkNumber } from '../../support/check.js';
import { releaseCudaDevices } from '../cuda/backend.js';
import type { Execution, ExecutionBackend, Job } from '../job.js';
import { dropSpares } from '../spare-buffers.js';
import { WorkerPool } from './pool.js';
import { openProcess } from './process-port.js';
import { openThread } from './thread-port.js';

/** The options of {@link ThreadBackend} and {@link ProcessBackend}. */
export interface WorkerOptions {
  /** How many workers to use, from 1 to 512. Default: the run's `nWorkers`. */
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
  /** The number of workers that the constructor was given, which overrides the run's. */
  readonly nWorkers: number | undefined;

  constructor(options: WorkerOptions = {}) {
    checkKeys("the backend's options", options, ['nWorkers']);
    this.nWorkers = checkWorkerCount(options.nWorkers);
  }

  run(job: Job, execution: Execution): Promise<void> {
    return POOLS[this.name].run(job, { ...execution, nWorkers: this.nWorkers ?? execution.nWorkers });
  }
}

/**
 * The backend `'thread'`, which runs on worker threads. They start on first use, are shared by all runs,
 * and never keep a process alive.
 *
 * @example
 * ```js
 * import { ThreadBackend, defineSimulation } from 'ulam';
 *
 * const die = defineSimulation({ sample: (rng) => rng.integer(1, 7) });
 * const result = await die.run(1e6, { seed: 1, backend: new ThreadBackend({ nWorkers: 2 }) });
 * console.log(result.metadata.backend, result.metadata.nWorkers); // thread 2
 * ```
 */
export class ThreadBackend extends PooledBackend {
  /** The backend's name in `metadata.backend`. */
  readonly name = 'thread';
}

/**
 * The backend `'process'`, which runs on child processes of Node, so that a model that crashes cannot end
 * your program.
 */
export class ProcessBackend extends PooledBackend {
  /** The backend's name in `metadata.backend`. */
  readonly name = 'process';
}

/**
 * Ends idle workers and releases CUDA devices, to free their memory. Later runs start new ones. A program
 * can exit without it.
 */
export function closeWorkers(): void {
  for (const pool of Object.values(POOLS)) pool.close();
  dropSpares();
  releaseCudaDevices();
}
