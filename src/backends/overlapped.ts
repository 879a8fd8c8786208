import type { Execution, ExecutionBackend, Job } from './job.js';
import { runBlock } from './run-block.js';

let running = 0;
const waiting: (() => void)[] = [];

/** All runs share the limit, as they share workers. */
async function inTurn<T>(limit: number, work: () => Promise<T>): Promise<T> {
  while (running >= limit) await new Promise<void>((resolve) => waiting.push(resolve));
  running++;
  try {
    return await work();
  } finally {
    running--;
    for (const wake of waiting.splice(0)) wake();
  }
}

/** For samples that only wait for another program: several are under way at once, on the calling thread. */
export class OverlappedBackend implements ExecutionBackend {
  readonly name = 'sequential';

  async run(job: Job, { range, nWorkers, signal, deliver }: Execution): Promise<void> {
    let next = range.start;
    const drain = async (): Promise<void> => {
      while (next < range.end) {
        const block = { start: next++, end: next };
        await inTurn(nWorkers, async () => {
          signal.throwIfAborted();
          deliver(await runBlock(job, block));
        });
      }
    };
    await Promise.all(Array.from({ length: nWorkers }, drain));
  }
}
