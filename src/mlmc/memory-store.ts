import { MAX_HELD_VALUES } from '../core/collect/collect.js';
import type {
  FailedSample,
  LevelPlan,
  Outcomes,
  QuantityFormat,
  SampleChunk,
  SampleStore,
  StoredLevel,
} from './store.js';

interface Kept {
  chunks: SampleChunk[];
  failures: Map<number, string>;
}

/** What a failure's entry takes, in doubles. */
const FAILURE_SIZE = 16;
/** These are kept for the result's report, whatever else is dropped. */
const FEW_FAILURES = 1000;

/**
 * A store that keeps a multilevel run's samples in memory, so that a later run can add to them.
 *
 * @example
 * ```js
 * import { MemoryStore, syntheticModel } from 'ulam/mlmc';
 *
 * const model = syntheticModel();
 * const store = new MemoryStore();
 * const rough = await model.run({ rmse: 0.1, seed: 1, store });
 * const better = await model.resume(store, { rmse: 0.05 });
 * console.log(rough.rmse, better.rmse);
 * ```
 */
export class MemoryStore implements SampleStore {
  readonly name = 'The store in memory';
  notes: string | undefined;
  quantities: readonly QuantityFormat[] | undefined;
  readonly levels: StoredLevel[] = [];
  /** @internal How many more numbers it takes before it drops them all. */
  room = Infinity;
  readonly #kept: Kept[] = [];
  #taken = 0;

  failures(level: number): Iterable<FailedSample> {
    const failures = Array.from(this.#kept[level].failures, ([index, message]) => ({ index, message }));
    return failures.sort((a, b) => a.index - b.index);
  }

  chunks(level: number): Iterable<SampleChunk> {
    if (this.room >= 0) return this.#kept[level].chunks.slice();
    throw new RangeError('The samples were not kept. Pass keepSamples: true, or a store.');
  }

  setNotes(notes: string): void {
    this.notes = notes;
  }

  setQuantities(quantities: readonly QuantityFormat[]): void {
    this.quantities = quantities;
  }

  schedule(level: number, plan: LevelPlan): void {
    this.#kept[level] ??= { chunks: [], failures: new Map() };
    this.levels[level] ??= { ...plan, collected: 0, failed: 0, unfinished: 0, seconds: 0, timed: 0 };
    this.#update(level, plan);
  }

  add(level: number, { chunk, failures, seconds }: Outcomes): void {
    const [kept, before] = [this.#kept[level], this.levels[level]];
    const count = chunk?.fine[0].length ?? 0;
    // Level 0 shares one column of zeros.
    const size =
      count * (1 + (level > 0 ? 2 : 1) * (chunk?.fine.length ?? 0)) + FAILURE_SIZE * failures.length;
    if (this.room === Infinity && this.#taken + size > MAX_HELD_VALUES)
      throw new RangeError(
        'A store in memory may hold at most 5e8 numbers. Pass keepSamples: false, or an HDF5 store.',
      );
    this.#taken += size;
    const isRenewal =
      (chunk?.first ?? chunk?.indices[0] ?? failures[0].index) < before.collected + before.failed;
    if (isRenewal) for (const index of chunk?.indices ?? []) kept.failures.delete(index);
    if (chunk) kept.chunks.push(chunk);
    this.room -= size;
    if (this.room < 0) for (const each of this.#kept) each.chunks = [];
    for (const { index, message } of failures)
      if (this.room >= 0 || kept.failures.size < FEW_FAILURES) kept.failures.set(index, message);
    this.#update(level, {
      collected: before.collected + count,
      failed: before.failed + (isRenewal ? -count : failures.length),
      seconds: before.seconds + seconds,
      timed: before.timed + count + failures.length,
    });
  }

  /** @internal Records samples that all succeeded, once there is no room for them. */
  addCount(level: number, count: number, seconds: number): void {
    const before = this.levels[level];
    this.#update(level, {
      collected: before.collected + count,
      seconds: before.seconds + seconds,
      timed: before.timed + count,
    });
  }

  /** Does nothing, since the samples are kept only in memory. */
  flush(): void {}

  #update(level: number, changes: Partial<StoredLevel>): void {
    const next = { ...this.levels[level], ...changes };
    this.levels[level] = { ...next, unfinished: next.scheduled - next.collected - next.failed };
  }
}
