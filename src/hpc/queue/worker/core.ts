// A child process that computes blocks. A sample can then neither stall the worker's locks nor crash the worker.
import type { Block, Job } from '../../../backends/job.js';
import { openProcess } from '../../../backends/workers/process-port.js';
import { Remote, type TimedResult, WorkerDeath } from '../../../backends/workers/remote.js';
import { whenAborted } from '../../../support/abort.js';

/** A job as a worker holds it, for one driver. */
export interface LoadedJob {
  id: number;
  job: Job;
  edition: string;
  driverId: string;
}

/** Enough for the levels of a multilevel run, or the variants of Greeks. */
export const KNOWN_JOBS = 32;
/** Most blocks end sooner than a new process starts. */
const ABORT_GRACE_MS = 500;

export class Core {
  #remote = new Remote();
  /** The one that was used last comes last. */
  readonly #jobIds = new Set<number>();
  /** The driver for which the process has imported a model's file. */
  #importedFor: string | undefined;

  async start(): Promise<void> {
    if (!this.#remote.isAlive) {
      this.#remote = new Remote();
      this.#jobIds.clear();
      this.#importedFor = undefined;
    }
    if (!this.#remote.isStarted) await this.#remote.start(openProcess);
  }

  async run({ id, job, driverId }: LoadedJob, block: Block, signal: AbortSignal): Promise<TimedResult> {
    const imports = job.kernel.kind === 'module';
    // A process never imports a file twice, and the file may have been edited. So a new driver gets a new process.
    if (imports && (this.#importedFor ?? driverId) !== driverId) this.close();
    await this.start();
    signal.throwIfAborted();
    if (imports) this.#importedFor = driverId;
    this.#remember(id);
    let timer: NodeJS.Timeout | undefined;
    const release = whenAborted(signal, () => (timer = setTimeout(() => this.close(), ABORT_GRACE_MS)));
    try {
      return await this.#remote.run(id, job, block);
    } catch (error) {
      // Its copy of the model may be spoilt.
      this.#remote.forget(id);
      if (!(error instanceof WorkerDeath)) throw error;
      throw new WorkerDeath(
        `The process that computed samples ${block.start} to ${block.end - 1} died, as ${error.message}.`,
      );
    } finally {
      release();
      clearTimeout(timer);
    }
  }

  close(): void {
    this.#remote.terminate('it was ended');
  }

  #remember(id: number): void {
    this.#jobIds.delete(id);
    const [oldest] = this.#jobIds.add(id);
    if (this.#jobIds.size <= KNOWN_JOBS) return;
    this.#jobIds.delete(oldest);
    this.#remote.forget(oldest);
  }
}
