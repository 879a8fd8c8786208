// Shares a worker's cores among its tasks, oldest first. A core goes on to the next task while others finish the last.
import type { Block } from '../../../backends/job.js';
import { watchForBuild } from '../../../backends/native/builder.js';
import { unlessAborted, whenAborted } from '../../../support/abort.js';
import type { Computed, Task } from '../messages.js';
import { Computation } from './computation.js';
import { Core, type LoadedJob } from './core.js';

export class Cores {
  readonly #all: Core[];
  readonly #idle: Core[];
  /** The busy cores whose blocks will soon end. */
  readonly #soonIdle = new Set<Core>();
  readonly #waiting: (() => void)[] = [];
  /** Resolves when the newest task has no block left to start. */
  #turn = Promise.resolve();

  constructor(count: number) {
    this.#all = Array.from({ length: count }, () => new Core());
    this.#idle = [...this.#all];
  }

  async start(): Promise<void> {
    await Promise.all(this.#all.map((core) => core.start()));
  }

  close(): void {
    for (const core of this.#all) core.close();
  }

  /** Resolves when another task would start at once, or nearly. Before then, it is better left for another worker. */
  async whenHungry(): Promise<void> {
    await this.#turn;
    while (this.#idle.length === 0 && this.#soonIdle.size === 0) await this.#nextRelease();
  }

  compute(loaded: LoadedJob, task: Task, signal: AbortSignal): Promise<Computed> {
    const computation = new Computation(loaded.job, task, this.#all.length);
    const failure = new AbortController();
    const stop = failure.signal;
    signal.throwIfAborted();
    whenAborted(signal, () => failure.abort(signal.reason));
    const running: Promise<void>[] = [];
    const startBlocks = async (): Promise<void> => {
      const watch = await watchForBuild(loaded.job, task.range, stop);
      const run = async (core: Core, block: Block): Promise<void> => {
        if (computation.isBrief(block)) this.#soonIdle.add(core);
        const { result, ms, auditMs } = await core.run(loaded, block, stop);
        watch?.record(block);
        computation.record(result, ms + auditMs);
      };
      while (computation.hasMore && !stop.aborted) {
        const core = this.#idle.pop();
        if (!core) await unlessAborted(this.#nextRelease(), stop);
        else
          running.push(
            run(core, computation.take())
              .catch((error) => failure.abort(error))
              .finally(() => this.#release(core)),
          );
      }
    };
    this.#turn = this.#turn.then(startBlocks).catch((error) => failure.abort(error));
    return unlessAborted(
      this.#turn.then(() => Promise.all(running)).then(() => computation.result),
      stop,
    );
  }

  #nextRelease(): Promise<void> {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  #release(core: Core): void {
    this.#soonIdle.delete(core);
    this.#idle.push(core);
    for (const wake of this.#waiting.splice(0)) wake();
  }
}
