// What `auto` does with a plain function that workers could run. Its cost is unknown, and it may have side
// effects, so it starts on the calling thread, and the rest goes to threads once that looks worthwhile.
import { BlockQueue } from '../backends/blocks.js';
import type { Block, BlockResult, Execution, ExecutionBackend, Job } from '../backends/job.js';
import { runBlock } from '../backends/run-block.js';
import { SequentialBackend } from '../backends/sequential.js';
import { ThreadBackend } from '../backends/workers.js';
import { BackendUnavailableError, CompileError } from '../support/errors.js';
import { SLICE_MS, createPacer } from '../support/steps.js';

/** Before this, the engine has not optimised the function, and timings say little. */
const TRIAL_MS = 20;

class Disagreement extends Error {}

function gapsIn({ start, end }: Block, done: Block[]): Block[] {
  const edges = [{ start, end: start }, ...done.sort((a, b) => a.start - b.start), { start: end, end }];
  return edges
    .slice(1)
    .map((next, i) => ({ start: edges[i].end, end: next.start }))
    .filter((gap) => gap.start < gap.end);
}

/** A worker's copy of the model might differ from the original, so it must first repeat a known sample. */
async function checkCopy(job: Job, execution: Execution, known: BlockResult): Promise<void> {
  let agrees = false;
  await new ThreadBackend().run(job, {
    ...execution,
    range: { start: known.start, end: known.start + 1 },
    deliver({ columns }) {
      agrees = (known.columns ?? []).every((column, i) => Object.is(column[0], columns?.[i]?.[0]));
    },
  });
  if (!agrees) throw new Disagreement(`A worker got another value for sample ${known.start}.`);
}

export class Handoff implements ExecutionBackend {
  name: 'sequential' | 'thread' = 'sequential';
  /** Why threads were given up. */
  problem: string | undefined;
  readonly #repaysThreads: (workMs: number) => boolean;

  constructor(repaysThreads: (workMs: number) => boolean) {
    this.#repaysThreads = repaysThreads;
  }

  async run(job: Job, execution: Execution): Promise<void> {
    const { range, signal, deliver } = execution;
    const queue = new BlockQueue(job, range, SLICE_MS, 1);
    const pace = createPacer(signal);
    let first: BlockResult | undefined;
    let spent = 0;
    for (let block = queue.take(); block; block = queue.take()) {
      await pace();
      const started = performance.now();
      const result = await runBlock(job, block);
      const ms = performance.now() - started;
      queue.record(result, ms);
      deliver(result);
      first ??= result;
      spent += ms;
      const rest = { start: block.end, end: range.end };
      const restMs = (ms * (rest.end - rest.start)) / (block.end - block.start);
      if (!this.problem && spent >= TRIAL_MS && rest.end - rest.start > 1 && this.#repaysThreads(restMs))
        return this.#handOver(job, { ...execution, range: rest }, first);
    }
  }

  async #handOver(job: Job, execution: Execution, known: BlockResult): Promise<void> {
    const done: Block[] = [];
    const stop = new AbortController();
    const onAbort = (): void => stop.abort(execution.signal.reason);
    const accept = (result: BlockResult): void => {
      done.push({ start: result.start, end: result.end });
      execution.deliver(result);
    };
    let unchecked: BlockResult[] | undefined = [];
    const onThreads: Execution = {
      ...execution,
      signal: stop.signal,
      deliver: (result) => (unchecked ? unchecked.push(result) : accept(result)),
    };
    execution.signal.throwIfAborted();
    execution.signal.addEventListener('abort', onAbort);
    try {
      await Promise.all([
        checkCopy(job, onThreads, known).then(() => (unchecked = void unchecked?.forEach(accept))),
        new ThreadBackend().run(job, onThreads),
      ]);
      this.name = 'thread';
    } catch (error) {
      stop.abort();
      // A `module` that does not load is the model's mistake, and is reported.
      const cannotSend = error instanceof CompileError && job.kernel.kind === 'source';
      if (!cannotSend && !(error instanceof Disagreement || error instanceof BackendUnavailableError))
        throw error;
      this.problem = error.message;
      for (const range of gapsIn(execution.range, done))
        await new SequentialBackend().run(job, { ...execution, range });
    } finally {
      execution.signal.removeEventListener('abort', onAbort);
    }
  }
}
