// Workers that every run shares. A run borrows one for each block, so overlapping runs take turns.
import { BackendUnavailableError } from '../../support/errors.js';
import { unlessAborted, whenAborted } from '../../support/abort.js';
import { workerScope } from '../../support/worker-scope.js';
import { BlockQueue } from '../blocks.js';
import type { Block, Execution, Job } from '../job.js';
import { type OpenPort, Remote, type TimedResult, WorkerDeath } from './remote.js';

/** Long enough to hide a round trip, and short enough for prompt progress. */
const BLOCK_MS = 25;
/** After an abort, a worker has this long to finish its block before it is ended. */
const ABORT_GRACE_MS = 250;
const ATTEMPTS = 3;
/** A block lasts at least this many times as long as the audit that follows it. */
const AUDIT_RATIO = 8;

export class WorkerPool {
  readonly #open: OpenPort;
  readonly #idle: Remote[] = [];
  readonly #busy = new Set<Remote>();
  readonly #waiting: (() => void)[] = [];
  /** For each number of workers, how many running jobs want it. The pool grows to the largest. */
  readonly #demand = new Map<number, number>();
  #nextJobId = 0;

  constructor(open: OpenPort) {
    this.#open = open;
  }

  get #workers(): Remote[] {
    return [...this.#idle, ...this.#busy];
  }

  /** True if a run would not have to wait for workers to start. */
  get isWarm(): boolean {
    return this.#workers.some((worker) => worker.isAlive && worker.isStarted);
  }

  async run(job: Job, execution: Execution): Promise<void> {
    const { range, nWorkers, signal, deliver, givesBack } = execution;
    // Otherwise a model's file that starts a run would make workers without end.
    if (workerScope()) throw new BackendUnavailableError('A run inside a worker cannot start more workers.');
    const queue = new BlockQueue(job, range, BLOCK_MS, nWorkers);
    const jobId = this.#nextJobId++;
    const stop = new AbortController();
    const working = new Set<Remote>();
    const drain = async (): Promise<void> => {
      for (let block = queue.take(); block; block = queue.take()) {
        const { result, ms, auditMs } = await this.#runBlock(block, stop.signal, working, (worker) =>
          worker.run(jobId, job, block, givesBack),
        );
        stop.signal.throwIfAborted();
        queue.record(result, ms / Math.max(1, (AUDIT_RATIO * auditMs) / BLOCK_MS));
        deliver(result);
      }
    };

    signal.throwIfAborted();
    const release = whenAborted(signal, () => stop.abort(signal.reason));
    const { width } = queue;
    this.#changeDemand(width, 1);
    try {
      await unlessAborted(Promise.all(Array.from({ length: width }, drain)), stop.signal);
    } finally {
      stop.abort();
      release();
      this.#changeDemand(width, -1);
      for (const worker of this.#workers) worker.forget(jobId);
      this.#abandon(working);
    }
  }

  /** Resolves when this many workers have started. One that dies meanwhile is left for `run` to replace. */
  async warmUp(nWorkers: number): Promise<void> {
    const startOne = async (): Promise<void> => {
      const worker = await this.#borrow();
      try {
        if (!worker.isStarted) await worker.start(this.#open);
      } catch (error) {
        if (!(error instanceof WorkerDeath)) throw error;
      } finally {
        this.#giveBack(worker);
      }
    };
    this.#changeDemand(nWorkers, 1);
    try {
      await Promise.all(Array.from({ length: nWorkers }, startOne));
    } finally {
      this.#changeDemand(nWorkers, -1);
    }
  }

  /** Ends the idle workers. */
  close(): void {
    for (const worker of this.#idle.splice(0)) worker.terminate('the pool was closed');
  }

  async #runBlock(
    block: Block,
    signal: AbortSignal,
    working: Set<Remote>,
    runOn: (worker: Remote) => Promise<TimedResult>,
  ): Promise<TimedResult> {
    for (let attempt = 1; ; attempt++) {
      const worker = await this.#borrow();
      try {
        signal.throwIfAborted();
        if (!worker.isStarted) await worker.start(this.#open);
        signal.throwIfAborted();
        working.add(worker);
        return await runOn(worker);
      } catch (error) {
        if (!(error instanceof WorkerDeath)) throw error;
        if (attempt === ATTEMPTS) {
          const when = worker.isStarted ? `on samples ${block.start} to ${block.end - 1}` : 'as they started';
          throw new BackendUnavailableError(
            `${ATTEMPTS} workers in a row died ${when}. The last cause: ${error.message}.`,
          );
        }
        // What killed it may have killed idle workers too, whose deaths are not yet reported.
        if (!signal.aborted) this.close();
      } finally {
        working.delete(worker);
        this.#giveBack(worker);
      }
    }
  }

  #changeDemand(width: number, change: 1 | -1): void {
    const jobs = (this.#demand.get(width) ?? 0) + change;
    if (jobs > 0) this.#demand.set(width, jobs);
    else this.#demand.delete(width);
  }

  #hasRoom(): boolean {
    return this.#busy.size < Math.max(1, ...this.#demand.keys());
  }

  #borrow(): Promise<Remote> {
    return new Promise((resolve) => {
      this.#waiting.push(() => {
        let worker = this.#idle.pop();
        while (worker && !worker.isAlive) worker = this.#idle.pop();
        worker ??= new Remote();
        worker.hold(true);
        this.#busy.add(worker);
        resolve(worker);
      });
      this.#serveWaiting();
    });
  }

  #giveBack(worker: Remote): void {
    this.#busy.delete(worker);
    worker.hold(false);
    if (worker.isAlive && worker.isStarted) this.#idle.push(worker);
    this.#serveWaiting();
  }

  #serveWaiting(): void {
    while (this.#waiting.length > 0 && this.#hasRoom()) this.#waiting.shift()?.();
  }

  /** `working` empties as blocks finish. Whatever is left after the grace may never finish. */
  #abandon(working: Set<Remote>): void {
    if (working.size === 0) return;
    setTimeout(() => {
      for (const worker of working) worker.terminate('its run was aborted');
    }, ABORT_GRACE_MS);
  }
}
