// Has a backend compute one range, and checks what it delivers.
import type {
  Block,
  BlockResult,
  Execution,
  ExecutionBackend,
  Job,
  SampleFailure,
} from '../../backends/job.js';
import { describe } from '../../support/check.js';
import { columnCount } from '../../support/layout.js';
import { unlessAborted, whenAborted } from '../../support/abort.js';
import { BlockMerger } from './block-merger.js';

const WIND_DOWN_MS = 30_000;

interface Request {
  job: Job;
  execution: Omit<Execution, 'signal' | 'deliver'>;
  signal: AbortSignal | undefined;
  /** Gets each good block once. Its layout is the same object as the last one's, unless it is wider. */
  accept(result: BlockResult): void;
  /** Makes the error for the first sample that failed. */
  explain(failure: SampleFailure): Error;
}

/** Tracks which samples of a range have arrived. */
class Coverage {
  /** Disjoint and in order. Neighbours are joined, so there are about as many as there are workers. */
  readonly #pieces: { start: number; end: number }[];

  constructor({ start, end }: Block) {
    this.#pieces = [
      { start: -Infinity, end: start },
      { start: end, end: Infinity },
    ];
  }

  /** Every sample before this has arrived. */
  get completeUpTo(): number {
    return this.#pieces[0].end;
  }

  /** False if the block lies outside the range, or overlaps an earlier one. */
  add({ start, end }: Block): boolean {
    const at = this.#pieces.findLastIndex((piece) => piece.start <= start);
    const [before, after] = [this.#pieces[at], this.#pieces[at + 1]];
    if (!(start < end && start >= before?.end && end <= after?.start)) return false;
    const pieces = start === before.end ? [{ start: before.start, end }] : [before, { start, end }];
    if (end === after.start) pieces[pieces.length - 1].end = after.end;
    else pieces.push(after);
    this.#pieces.splice(at, 2, ...pieces);
    return true;
  }
}

function isWellFormed(result: BlockResult, job: Job): boolean {
  const { start, end, layout, columns, summaries, failure } = result ?? {};
  if (!Number.isInteger(start) || !Number.isInteger(end) || !Array.isArray(layout)) return false;
  if (failure) return failure.sampleIndex >= start && failure.sampleIndex < end;
  if (result.failures?.length === end - start) return job.recordsFailures === true;
  if (summaries) return job.edges ? summaries.length === job.edges.length : !!job.differences;
  const isColumn = (column: Float64Array): boolean =>
    column?.[Symbol.toStringTag] === 'Float64Array' && column.length === end - start;
  return layout.length > 0 && columns?.length === columnCount(layout) && columns.every(isColumn);
}

export async function execute(
  backend: ExecutionBackend,
  { job, execution, signal, accept, explain }: Request,
): Promise<void> {
  const { range } = execution;
  const coverage = new Coverage(range);
  const stop = new AbortController();
  const fault = (what: string): Error => new Error(`The backend ${describe(backend.name)} ${what}.`);
  const onAbort = (): void => stop.abort(signal?.reason);
  const merger = new BlockMerger(range.start, job.layout, job.recordsFailures);
  let firstFailure: SampleFailure | undefined;

  function review(result: BlockResult): void {
    const { failure } = result;
    if (failure && !(firstFailure && firstFailure.sampleIndex < failure.sampleIndex)) firstFailure = failure;
    if (!firstFailure) accept(result);
  }

  function receive(result: BlockResult): void {
    if (!isWellFormed(result, job)) throw fault('delivered something that runBlock did not return');
    if (!coverage.add(result))
      throw fault(`delivered samples ${result.start} to ${result.end - 1} twice or unasked`);
    for (const ready of merger.add(result)) review(ready);
    // Waiting for all earlier samples makes the reported failure the same on every backend.
    if (firstFailure && coverage.completeUpTo > firstFailure.sampleIndex) throw explain(firstFailure);
  }

  function deliver(result: BlockResult): void {
    try {
      if (!stop.signal.aborted) receive(result);
    } catch (error) {
      stop.abort(error);
    }
  }

  async function complete(): Promise<void> {
    signal?.throwIfAborted();
    await backend.run(job, { ...execution, signal: stop.signal, deliver });
    if (coverage.completeUpTo < range.end) throw fault(`finished without sample ${coverage.completeUpTo}`);
  }

  const release = whenAborted(signal, onAbort);
  try {
    // The process may end as soon as the run rejects, and jobs elsewhere must be cancelled by then.
    await unlessAborted(complete(), stop.signal, backend.isRemote ? WIND_DOWN_MS : 0);
  } finally {
    release();
    stop.abort();
  }
}
