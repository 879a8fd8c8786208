// How `auto` uses threads. A run starts on the calling thread, which goes on computing while workers start, and then
// hands the rest over. A plain function's cost is unknown, and it may have side effects, so it is watched first.
import { BlockOrder } from '../block-order.js';
import { ImportError } from '../runners/import-model.js';
import type { BlockResult, Execution, ExecutionBackend, Job } from '../job.js';
import { SequentialBackend, runInSlices } from '../sequential.js';
import { POOLS, ThreadBackend } from './workers.js';
import { CHANGES_STATE } from '../../compiler/parcel/parcel.js';
import { BackendUnavailableError, CompileError } from '../../support/errors.js';
import { placesOf, valueAt } from '../../support/layout.js';
import { whenAborted } from '../../support/abort.js';

/** Before this, the engine has not optimised the function, and timings say little. */
const TRIAL_MS = 20;
/** About what workers take to start. */
const LONG_BLOCK_MS = 50;

/** Its values by output, but for nulls, which blocks may lay out differently. */
function lastSample({ start, end, layout, columns = [] }: BlockResult): Map<string, unknown> {
  const values = placesOf(layout).map(
    (place) => [place.key, valueAt(place, columns, end - start - 1)] as const,
  );
  return new Map(values.filter(([, value]) => value !== null));
}

/** A worker's copy of the model might differ from the original, so it must repeat the last known sample. */
async function checkCopy(job: Job, execution: Execution, known: BlockResult): Promise<void> {
  const index = known.end - 1;
  let copy: BlockResult | undefined;
  await new ThreadBackend().run(job, {
    ...execution,
    range: { start: index, end: known.end },
    deliver: (result) => (copy = result),
  });
  const failure = copy?.failure ?? copy?.failures?.[0];
  if (failure) throw failedOnWorker(index, failure.message);
  const [expected, found] = [lastSample(known), copy ? lastSample(copy) : new Map()];
  if (expected.size === found.size && [...expected].every(([key, value]) => Object.is(value, found.get(key))))
    return;
  throw new CompileError(
    `A worker got another value for sample ${index}. A sample must depend only on \`rng\` and the parameters.`,
  );
}

function failedOnWorker(index: number, message: string): CompileError {
  return new CompileError(`Sample ${index} failed only on a worker: ${message}`);
}

/** Work that repays starting workers, and work that repays waking ones that are running. */
const COLD_THRESHOLD_MS = 100;
const WARM_THRESHOLD_MS = 10;

export function repaysThreads(workMs: number): boolean {
  return workMs >= (POOLS.thread.isWarm ? WARM_THRESHOLD_MS : COLD_THRESHOLD_MS);
}

export class Handoff implements ExecutionBackend {
  name: 'sequential' | 'thread' = 'sequential';
  /** Why threads were given up. */
  problem: CompileError | BackendUnavailableError | undefined;
  workers: 'unwanted' | 'starting' | 'ready' = 'unwanted';
  readonly #isCopyCurrent: (() => boolean) | undefined;

  /** `isCopyCurrent` is for a plain function. Any other kernel is known to repay threads. */
  constructor(isCopyCurrent?: () => boolean) {
    this.#isCopyCurrent = isCopyCurrent;
  }

  async run(job: Job, execution: Execution): Promise<void> {
    const isPlain = this.#isCopyCurrent !== undefined;
    if (!isPlain) {
      this.#startWorkers(execution.nWorkers);
      if (this.workers === 'ready') return this.#runOnThreads(job, execution);
    }
    let known: BlockResult | undefined;
    let spent = 0;
    // The last block is kept, to check a worker's copy against.
    for await (const { result, ms } of runInSlices(
      job,
      isPlain ? { ...execution, givesBack: false } : execution,
    )) {
      if (result.columns && result.failures?.at(-1)?.sampleIndex !== result.end - 1) known = result;
      spent += ms;
      const rest = { ...execution, range: { start: result.end, end: execution.range.end } };
      const left = rest.range.end - rest.range.start;
      const isWorthwhile = left > 1 && repaysThreads((ms * left) / (result.end - result.start));
      if (!isWorthwhile || this.problem || (isPlain && !(known && spent >= TRIAL_MS))) continue;
      this.#startWorkers(Math.min(execution.nWorkers, left));
      // A long sample would keep this thread from hearing that they have started.
      if (this.workers !== 'ready' && ms <= LONG_BLOCK_MS) continue;
      return isPlain && known ? this.#handOver(job, rest, known) : this.#runOnThreads(job, rest);
    }
  }

  #startWorkers(count: number): void {
    if (this.workers !== 'unwanted') return;
    this.workers = POOLS.thread.isWarm ? 'ready' : 'starting';
    if (this.workers === 'starting')
      POOLS.thread.warmUp(count).then(
        () => (this.workers = 'ready'),
        (error: BackendUnavailableError) => (this.problem = error),
      );
  }

  async #runOnThreads(job: Job, execution: Execution): Promise<void> {
    await new ThreadBackend().run(job, execution);
    this.name = 'thread';
  }

  async #handOver(job: Job, execution: Execution, known: BlockResult): Promise<void> {
    const { range, signal } = execution;
    const stop = new AbortController();
    const order = new BlockOrder<BlockResult>(range.start);
    let isChecked = false;
    // In order, because a block counts only if no earlier one changed the model's state.
    const release = (): void => {
      for (const result of isChecked ? order.ready() : []) {
        if (stop.signal.aborted) return;
        // The original is given the last word on a failure, and throws the model's own error.
        if (result.failure)
          return stop.abort(failedOnWorker(result.failure.sampleIndex, result.failure.message));
        execution.deliver(result);
      }
    };
    const onThreads: Execution = {
      ...execution,
      signal: stop.signal,
      deliver(result) {
        order.add(result);
        release();
      },
    };
    signal.throwIfAborted();
    const stopListening = whenAborted(signal, () => stop.abort(signal.reason));
    try {
      if (!this.#isCopyCurrent?.()) throw new CompileError(CHANGES_STATE);
      const checked = checkCopy(job, onThreads, known).then(() => {
        isChecked = true;
        release();
      });
      await Promise.all([checked, new ThreadBackend().run(job, onThreads)]);
      stop.signal.throwIfAborted();
      this.name = 'thread';
    } catch (error) {
      stop.abort();
      signal.throwIfAborted();
      const isAboutWorkers = error instanceof CompileError || error instanceof BackendUnavailableError;
      // A `module` that does not load is the model's mistake, and is reported.
      const isImplied = job.kernel.kind === 'module' && job.kernel.isImplied;
      if (!isAboutWorkers || (error instanceof ImportError && !isImplied)) throw error;
      this.problem = error;
      await new SequentialBackend().run(job, { ...execution, range: { start: order.next, end: range.end } });
    } finally {
      stopListening();
    }
  }
}
