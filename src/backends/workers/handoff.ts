// What `auto` does with a plain function that workers could run. Its cost is unknown, and it may have side
// effects, so it starts on the calling thread, and the rest goes to threads once that looks worthwhile.
import { BlockOrder } from '../block-order.js';
import { ImportError } from '../runners/import-model.js';
import type { BlockResult, Execution, ExecutionBackend, Job } from '../job.js';
import { SequentialBackend, runInSlices } from '../sequential.js';
import { ThreadBackend } from './workers.js';
import { CHANGES_STATE } from '../../compiler/parcel/parcel.js';
import { BackendUnavailableError, CompileError } from '../../support/errors.js';
import { placesOf, valueAt } from '../../support/layout.js';
import { whenAborted } from '../../support/abort.js';

/** Before this, the engine has not optimised the function, and timings say little. */
const TRIAL_MS = 20;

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

export class Handoff implements ExecutionBackend {
  name: 'sequential' | 'thread' = 'sequential';
  /** Why threads were given up. */
  problem: CompileError | BackendUnavailableError | undefined;
  readonly #repaysThreads: (workMs: number) => boolean;
  readonly #isCopyCurrent: () => boolean;

  constructor(repaysThreads: (workMs: number) => boolean, isCopyCurrent: () => boolean) {
    this.#repaysThreads = repaysThreads;
    this.#isCopyCurrent = isCopyCurrent;
  }

  async run(job: Job, execution: Execution): Promise<void> {
    let known: BlockResult | undefined;
    let spent = 0;
    for await (const { result, ms } of runInSlices(job, execution)) {
      if (result.columns && result.failures?.at(-1)?.sampleIndex !== result.end - 1) known = result;
      spent += ms;
      const rest = { start: result.end, end: execution.range.end };
      const restMs = (ms * (rest.end - rest.start)) / (result.end - result.start);
      const isWorthwhile = spent >= TRIAL_MS && rest.end - rest.start > 1 && this.#repaysThreads(restMs);
      if (known && isWorthwhile && !this.problem)
        return this.#handOver(job, { ...execution, range: rest }, known);
    }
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
      if (!this.#isCopyCurrent()) throw new CompileError(CHANGES_STATE);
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
