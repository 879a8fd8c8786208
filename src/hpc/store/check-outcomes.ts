// The rules for what may be added to a level.
import type { Outcomes, StoredLevel } from '../../mlmc/store.js';
import { checkNumber, checkType } from '../../support/check.js';
import type { Addition } from './contents.js';
import { StoreError } from './errors.js';

interface Destination {
  readonly level: number;
  readonly stored: StoredLevel;
  /** Zero until the quantities are set. */
  readonly width: number;
  hasFailed(index: number): boolean;
}

function checkColumns({ chunk }: Outcomes, width: number): void {
  if (!chunk) return;
  if (width === 0) throw new StoreError('The quantities must be set before a chunk is added.');
  const fits = (columns: readonly Float64Array[]): boolean =>
    columns.length === width && columns.every(({ length }) => length === chunk.indices.length);
  if (!fits(chunk.fine) || !fits(chunk.coarse))
    throw new StoreError(`A chunk must have ${width} fine and coarse columns, each as long as its indices.`);
}

function checkNext({ level, stored }: Destination, collected: Float64Array, failed: readonly number[]): void {
  const start = stored.collected + stored.failed;
  const end = start + collected.length + failed.length;
  for (let index = start, c = 0, f = 0; index < end; index++) {
    if (c < collected.length && collected[c] === index) c++;
    else if (failed[f] === index) f++;
    else
      throw new StoreError(
        `Samples must come in order, without a gap; sample ${index} of level ${level} is next.`,
      );
  }
  if (end > stored.scheduled)
    throw new StoreError(`Sample ${stored.scheduled} of level ${level} is not scheduled.`);
}

function checkRenewed({ level, hasFailed }: Destination, indices: readonly number[]): void {
  const seen = new Set<number>();
  for (const index of indices) {
    if (!hasFailed(index))
      throw new StoreError(`Sample ${index} of level ${level} is neither the next nor a failed one.`);
    if (seen.has(index)) throw new StoreError(`Sample ${index} of level ${level} is given twice.`);
    seen.add(index);
  }
}

export function checkOutcomes(outcomes: Outcomes, destination: Destination): Addition {
  const { level, stored, width } = destination;
  const seconds = checkNumber('seconds', outcomes.seconds, { min: 0 });
  checkColumns(outcomes, width);
  for (const { message } of outcomes.failures) checkType("A failure's message", message, 'string');
  const failures = outcomes.failures
    .map(({ index, message }) => ({ index, message }))
    .sort((a, b) => a.index - b.index);
  const collected = outcomes.chunk?.indices ?? new Float64Array();
  const failed = failures.map(({ index }) => index);
  const renews = Math.min(collected[0] ?? Infinity, failed[0] ?? Infinity) < stored.collected + stored.failed;
  if (renews) checkRenewed(destination, [...collected, ...failed]);
  else checkNext(destination, collected, failed);
  return { kind: 'add', level, collected: collected.length, failures, seconds, renews };
}
