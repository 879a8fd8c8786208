import type { ExecutionBackend } from '../../backends/job.js';
import { OverlappedBackend } from '../../backends/overlapped.js';
import { SequentialBackend } from '../../backends/sequential.js';
import { POOLS, PooledBackend, ThreadBackend } from '../../backends/workers/workers.js';
import { CompileError } from '../../support/errors.js';
import { countCores } from '../../support/runtime.js';
import { workerScope } from '../../support/worker-scope.js';
import { type KernelChoice, refuseWorkers } from './choose-kernel.js';
import { Handoff } from '../execute/handoff.js';
import type { Settings } from '../plan/options.js';

export interface BackendChoice {
  backend: ExecutionBackend;
  nWorkers: number;
  /** The second half of `metadata.reason`. */
  reason: string;
  /** What came of it, for a backend that decides as it runs. */
  outcome?(): BackendChoice;
}

/** Work that repays starting workers, and work that repays waking ones that are running. */
const COLD_THRESHOLD_MS = 100;
const WARM_THRESHOLD_MS = 10;
/** A sample cannot be interrupted, so one longer than this would freeze the calling thread. */
const LONG_SAMPLE_MS = 10;

const TOO_SMALL = 'as the job is too small to repay workers';
const LARGE_ENOUGH = 'as the job is large enough to repay them';
const ONE_WORKER = 'as only one worker is allowed';

function sequentially(why: string): BackendChoice {
  return { backend: new SequentialBackend(), nWorkers: 1, reason: `on the calling thread, ${why}` };
}

export function withoutThreads(problem: string): BackendChoice {
  return sequentially(`as threads are not available (${problem.replace(/\.$/, '')})`);
}

function onWorkers(backend: PooledBackend, nWorkers: number, why: string): BackendChoice {
  const several = `${nWorkers} ${backend.name === 'thread' ? 'threads' : 'processes'}`;
  return { backend, nWorkers, reason: `on ${nWorkers === 1 ? `a worker ${backend.name}` : several}, ${why}` };
}

function repaysThreads(workMs: number): boolean {
  return workMs >= (POOLS.thread.isWarm ? WARM_THRESHOLD_MS : COLD_THRESHOLD_MS);
}

function byTrial(nWorkers: number, isCopyCurrent: () => boolean): BackendChoice {
  const backend = new Handoff(repaysThreads, isCopyCurrent);
  const outcome = (): BackendChoice => {
    const { problem } = backend;
    if (problem instanceof CompileError)
      return sequentially(`as workers cannot run it (${problem.message.replace(/\.$/, '')})`);
    if (problem) return withoutThreads(problem.message);
    return backend.name === 'thread'
      ? onWorkers(new ThreadBackend(), nWorkers, LARGE_ENOUGH)
      : sequentially(TOO_SMALL);
  };
  return { backend, nWorkers, reason: '', outcome };
}

async function chooseAutomatically(
  n: number,
  kernel: KernelChoice,
  settings: Settings,
): Promise<BackendChoice> {
  const { sampleMs, obstacle, isCopyCurrent } = kernel;
  if (workerScope()) return sequentially('as that is already a worker');
  if (kernel.isExternal) {
    const nWorkers = settings.nWorkers ?? (await countCores());
    if (!obstacle) return onWorkers(new ThreadBackend(), nWorkers, 'as the model gives its module');
    return {
      backend: new OverlappedBackend(),
      nWorkers,
      reason: `from the calling thread, ${nWorkers} at a time`,
    };
  }
  if (obstacle) {
    const why = kernel.reason.includes(obstacle.cause)
      ? 'for the same cause'
      : `because ${obstacle.summary()}`;
    return sequentially(`as workers cannot be given it, ${why}`);
  }
  const isLong = sampleMs !== undefined && sampleMs > LONG_SAMPLE_MS;
  if (sampleMs !== undefined && !isLong && !repaysThreads(n * sampleMs)) return sequentially(TOO_SMALL);
  const nWorkers = settings.nWorkers ?? (await countCores());
  if (nWorkers === 1 && !isLong) return sequentially(ONE_WORKER);
  return isCopyCurrent
    ? byTrial(nWorkers, isCopyCurrent)
    : onWorkers(new ThreadBackend(), nWorkers, LARGE_ENOUGH);
}

export async function chooseBackend(
  n: number,
  kernel: KernelChoice,
  settings: Settings,
): Promise<BackendChoice> {
  const { backend } = settings;
  if (backend === 'auto') return chooseAutomatically(n, kernel, settings);
  if (backend instanceof SequentialBackend) return { ...sequentially('as requested'), backend };
  const ownCount = backend instanceof PooledBackend ? backend.nWorkers : undefined;
  const nWorkers = ownCount ?? settings.nWorkers ?? (await countCores());
  if (kernel.obstacle && (backend instanceof PooledBackend || backend.isRemote))
    refuseWorkers(kernel.obstacle);
  if (!(backend instanceof PooledBackend))
    return { backend, nWorkers, reason: 'on the backend that was given' };
  return onWorkers(backend, nWorkers, 'as requested');
}
