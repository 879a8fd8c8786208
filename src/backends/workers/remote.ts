// One worker, as the pool sees it. This is the only module that calls `threads` on the parent's side.
import { Transfer, spawn } from 'threads';
import { BackendUnavailableError, CompileError, messageOf } from '../../support/errors.js';
import { ImportError } from '../runners/import-model.js';
import type { Block, BlockResult, Job } from '../job.js';
import { lend, takeSpare } from '../spare-buffers.js';
import type { BlockRequest } from './worker.js';

/** A started thread or process. */
export interface Port {
  /** True if buffers move to it and back, and are not copied. */
  readonly transfers?: boolean;
  post(message: unknown, transfer?: ArrayBuffer[]): void;
  /** Whether it keeps the parent process alive. */
  hold(held: boolean): void;
  terminate(): void;
}

interface PortEvents {
  onMessage(data: unknown): void;
  onDeath(cause: string): void;
}

export type OpenPort = (events: PortEvents) => Promise<Port>;

export interface TimedResult {
  result: BlockResult;
  ms: number;
  /** A further cost, which a block of any size has. */
  auditMs: number;
}

export class WorkerDeath extends Error {}

const START_TIMEOUT_MS = 30_000;

export class Remote {
  readonly #listeners = new Set<(event: { data: unknown }) => void>();
  readonly #knownJobs = new Set<number>();
  /** Those that the worker still holds. It is told with its next block. */
  readonly #endedJobs: number[] = [];
  #port: Port | undefined;
  #call: ((request: BlockRequest) => Promise<TimedResult>) | undefined;
  /** `threads` never settles a call whose worker has gone, so this does. */
  #interrupt: ((death: WorkerDeath) => void) | undefined;
  #death: WorkerDeath | undefined;

  get isAlive(): boolean {
    return !this.#death;
  }

  get isStarted(): boolean {
    return this.#call !== undefined;
  }

  async start(open: OpenPort): Promise<void> {
    let isLate = false;
    const timer = setTimeout(() => {
      isLate = true;
      this.terminate('it did not answer in time');
    }, START_TIMEOUT_MS);
    try {
      // `spawn` leaves a ten-second timer behind if the worker never greets it, so wait for that first.
      const greeting = await this.#unlessDead(
        new Promise((resolve, reject) => {
          const onMessage = (data: unknown): void => {
            resolve(data);
            this.#dispatch(data);
          };
          open({ onMessage, onDeath: (cause) => this.terminate(cause) }).then((port) => {
            this.#port = port;
            if (this.#death) port.terminate();
          }, reject);
        }),
      );
      const spawned = spawn({
        addEventListener: (type: string, listener: never) =>
          type === 'message' && this.#listeners.add(listener),
        removeEventListener: (_: string, listener: never) => this.#listeners.delete(listener),
        postMessage: (message: unknown, transfer?: ArrayBuffer[]) => this.#port?.post(message, transfer),
      } as never);
      this.#dispatch(greeting);
      this.#call = (await spawned) as unknown as (request: BlockRequest) => Promise<TimedResult>;
    } catch (error) {
      this.terminate(messageOf(error));
      // A worker that was killed as it started is replaced like any other.
      if (error instanceof WorkerDeath && !isLate) throw error;
      throw new BackendUnavailableError(`A worker could not start: ${messageOf(error)}.`, { cause: error });
    } finally {
      clearTimeout(timer);
    }
  }

  async run(jobId: number, job: Job, block: Block, givesBack?: boolean): Promise<TimedResult> {
    const forget = this.#endedJobs.splice(0);
    const loan = givesBack && this.#port?.transfers ? { spare: takeSpare() } : undefined;
    const request = { jobId, job: this.#knownJobs.has(jobId) ? undefined : job, block, forget, loan };
    const message = loan?.spare ? (Transfer(request, [loan.spare]) as unknown as BlockRequest) : request;
    this.#knownJobs.add(jobId);
    try {
      const timed = await this.#unlessDead(this.#call?.(message) as Promise<TimedResult>);
      if (loan) lend(timed.result);
      return timed;
    } catch (error) {
      const { name, message } = error as Error;
      if (name !== 'CompileError' && name !== 'ImportError') throw error;
      // A worker keeps a file for good, even one that is half loaded or has since been mended.
      if (job.kernel.kind === 'module') this.terminate("its model's file was refused");
      throw new (name === 'ImportError' ? ImportError : CompileError)(message);
    }
  }

  forget(jobId: number): void {
    if (this.#knownJobs.delete(jobId)) this.#endedJobs.push(jobId);
  }

  hold(held: boolean): void {
    if (this.isAlive) this.#port?.hold(held);
  }

  terminate(cause: string): void {
    if (this.#death) return;
    this.#death = new WorkerDeath(cause);
    this.#port?.terminate();
    this.#interrupt?.(this.#death);
  }

  #dispatch(data: unknown): void {
    for (const listener of [...this.#listeners]) listener({ data });
  }

  #unlessDead<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#interrupt = reject;
      if (this.#death) reject(this.#death);
      work.then(resolve, reject);
    });
  }
}
