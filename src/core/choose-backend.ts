import type { ExecutionBackend } from '../backends/job.js';
import { SequentialBackend } from '../backends/sequential.js';
import { ThreadBackend, threadPool } from '../backends/thread.js';
import { CompileError } from '../support/errors.js';
import { countCores } from '../support/runtime.js';
import type { KernelChoice } from './choose-kernel.js';
import type { Settings } from './options.js';

export interface BackendChoice {
  backend: ExecutionBackend;
  nWorkers: number;
  /** The second half of `metadata.reason`. */
  reason: string;
}

/** Work that repays starting workers, and work that repays waking ones that are running. */
const COLD_THRESHOLD_MS = 100;
const WARM_THRESHOLD_MS = 10;
/** A sample cannot be interrupted, so one longer than this would freeze the calling thread. */
const LONG_SAMPLE_MS = 10;

export function sequentially(why: string): BackendChoice {
  return { backend: new SequentialBackend(), nWorkers: 1, reason: `on the calling thread, ${why}` };
}

function onThreads(nWorkers: number, why: string): BackendChoice {
  const threads = nWorkers === 1 ? 'a worker thread' : `${nWorkers} threads`;
  return { backend: new ThreadBackend(), nWorkers, reason: `on ${threads}, ${why}` };
}

async function chooseAutomatically(
  n: number,
  { sampleMs }: KernelChoice,
  settings: Settings,
): Promise<BackendChoice> {
  if (sampleMs === undefined) return sequentially('where the model was defined');
  const isLong = sampleMs > LONG_SAMPLE_MS;
  const isSmall = n * sampleMs < (threadPool.isWarm ? WARM_THRESHOLD_MS : COLD_THRESHOLD_MS);
  if (isSmall && !isLong) return sequentially('as the job is too small to repay workers');
  const nWorkers = settings.nWorkers ?? (await countCores());
  if (nWorkers === 1 && !isLong) return sequentially('as only one worker is allowed');
  return onThreads(nWorkers, 'as the job is large enough to repay them');
}

export async function chooseBackend(
  n: number,
  kernel: KernelChoice,
  settings: Settings,
): Promise<BackendChoice> {
  const { backend } = settings;
  if (backend === 'auto') return chooseAutomatically(n, kernel, settings);
  if (backend instanceof SequentialBackend) return { ...sequentially('as requested'), backend };
  const ownCount = backend instanceof ThreadBackend ? backend.nWorkers : undefined;
  const nWorkers = ownCount ?? settings.nWorkers ?? (await countCores());
  if (!(backend instanceof ThreadBackend))
    return { backend, nWorkers, reason: 'on the backend that was given' };
  if (kernel.kernel.kind === 'local') {
    throw new CompileError('Workers cannot run a plain function. Use backend "sequential" or "auto".');
  }
  return { ...onThreads(nWorkers, 'as requested'), backend };
}
