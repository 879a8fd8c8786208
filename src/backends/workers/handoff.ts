// How `auto` uses threads. A run starts on the calling thread, which goes on computing while workers start, and then
// hands the rest over. A plain function's cost is unknown, and it may have side effects, so it is watched first.
import { ImportError } from '../runners/import-model.js';
import type { BlockResult, Execution, ExecutionBackend, Job } from '../job.js';
import { SequentialBackend, runInSlices } from '../sequential.js';
import { runCheckedCopies } from './checked-copies.js';
import { POOLS, ThreadBackend } from './workers.js';
import { CHANGES_STATE } from '../../compiler/parcel/parcel.js';
import { BackendUnavailableError, CompileError } from '../../support/errors.js';

/** Before this, the engine has not optimised the function, and timings say little. */
const TRIAL_MS = 20;
/** About what workers take to start. */
const LONG_BLOCK_MS = 50;

/** Work that repays waking workers that are running. */
export const WAKE_MS = 10;
/** What starting workers costs a run. For a kernel, each must also compile and optimise WebAssembly. */
const START_MS = { plain: 75, kernel: 120 };

/** The time that runs have spent on this thread with no workers. It adds up, so many short runs also start workers. */
let forgoneMs = 0;

function repaysThreads(workMs: number, nWorkers: number, isPlain: boolean): boolean {
  const saved = (workMs + forgoneMs) * (1 - 1 / nWorkers);
  return workMs >= WAKE_MS && (POOLS.thread.isWarm || saved >= START_MS[isPlain ? 'plain' : 'kernel']);
}

/** A compiled kernel has an estimate of its work, and a plain function a way to tell that its copies are current. */
export type Prospect = { workMs: number } | { isCopyCurrent(): boolean };

export class Handoff implements ExecutionBackend {
  name: 'sequential' | 'thread' = 'sequential';
  /** Why threads were given up. */
  problem: CompileError | BackendUnavailableError | undefined;
  workers: 'unwanted' | 'starting' | 'ready' = 'unwanted';
  readonly #prospect: Prospect;

  constructor(prospect: Prospect) {
    this.#prospect = prospect;
  }

  async run(job: Job, execution: Execution): Promise<void> {
    const prospect = this.#prospect;
    const { nWorkers, range } = execution;
    const isPlain = 'isCopyCurrent' in prospect;
    if (!isPlain && (POOLS.thread.isWarm || repaysThreads(prospect.workMs, nWorkers, isPlain))) {
      this.#startWorkers(nWorkers);
      if (this.workers === 'ready') return this.#runOnThreads(job, execution);
    }
    let known: BlockResult | undefined;
    let spent = 0;
    let leastMs = Infinity;
    // A plain function's last block is kept, to check a worker's copy against.
    for await (const { result, ms } of runInSlices(
      job,
      isPlain ? { ...execution, givesBack: false } : execution,
    )) {
      if (result.columns && result.failures?.at(-1)?.sampleIndex !== result.end - 1) known = result;
      spent += ms;
      // A kernel's samples cost much the same, so a slow block only shows a busy machine.
      leastMs = Math.min(isPlain ? Infinity : leastMs, ms / (result.end - result.start));
      const rest = { ...execution, range: { start: result.end, end: range.end } };
      const left = range.end - result.end;
      const hasTried = this.workers !== 'unwanted' || spent >= TRIAL_MS;
      if (left <= 1 || !hasTried || !repaysThreads(leastMs * left, nWorkers, isPlain)) continue;
      if (this.problem || (isPlain && !known)) continue;
      this.#startWorkers(Math.min(nWorkers, left));
      // Goes on here until the workers are ready, unless long blocks would delay their messages.
      if (this.workers !== 'ready' && ms <= LONG_BLOCK_MS) continue;
      return isPlain && known
        ? this.#handOver(job, rest, known, prospect.isCopyCurrent)
        : this.#runOnThreads(job, rest);
    }
    if (spent >= WAKE_MS) forgoneMs += spent;
  }

  #startWorkers(count: number): void {
    if (this.workers !== 'unwanted') return;
    this.workers = POOLS.thread.isWarm ? 'ready' : 'starting';
    forgoneMs = 0;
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

  /** What the copies cannot finish is left to the original, which must not repeat a sample. */
  async #handOver(
    job: Job,
    execution: Execution,
    known: BlockResult,
    isCopyCurrent: () => boolean,
  ): Promise<void> {
    const { range, signal } = execution;
    let next = range.start;
    const deliver = (result: BlockResult): void => {
      next = result.end;
      execution.deliver(result);
    };
    try {
      if (!isCopyCurrent()) throw new CompileError(CHANGES_STATE);
      await runCheckedCopies(job, { ...execution, deliver }, known);
      this.name = 'thread';
    } catch (error) {
      signal.throwIfAborted();
      const isAboutWorkers = error instanceof CompileError || error instanceof BackendUnavailableError;
      // A `module` that does not load is the model's mistake, and is reported.
      const isImplied = job.kernel.kind === 'module' && job.kernel.isImplied;
      if (!isAboutWorkers || (error instanceof ImportError && !isImplied)) throw error;
      this.problem = error;
      await new SequentialBackend().run(job, { ...execution, range: { start: next, end: range.end } });
    }
  }
}
