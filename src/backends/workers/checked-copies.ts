// Runs workers' copies of a plain function, whose blocks count only while the copies behave as the original does.
import { whenAborted } from '../../support/abort.js';
import { CompileError } from '../../support/errors.js';
import { placesOf, valueAt } from '../../support/layout.js';
import { BlockOrder } from '../block-order.js';
import type { BlockResult, Execution, Job } from '../job.js';
import { ThreadBackend } from './workers.js';

/** The values of a block's last sample, by output. Nulls are left out, since blocks may lay them out differently. */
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

/** Delivers in order, so that the original can go on after an error. `known` is a block that the original computed. */
export async function runCheckedCopies(job: Job, execution: Execution, known: BlockResult): Promise<void> {
  const { range, signal } = execution;
  const stop = new AbortController();
  const order = new BlockOrder<BlockResult>(range.start);
  let isChecked = false;
  // In order, because a block counts only if no earlier one changed the model's state.
  const release = (): void => {
    for (const result of isChecked ? order.ready() : []) {
      if (stop.signal.aborted) return;
      // The original function repeats a failed sample, so that the model's own error is thrown.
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
    const checked = checkCopy(job, onThreads, known).then(() => {
      isChecked = true;
      release();
    });
    await Promise.all([checked, new ThreadBackend().run(job, onThreads)]);
    stop.signal.throwIfAborted();
  } finally {
    stop.abort();
    stopListening();
  }
}
