// What a store holds: its HDF5 file, and the changes in its journal. Samples and failures stay on disk.
import { existsSync, statSync } from 'node:fs';
import type { FailedSample, LevelPlan, QuantityFormat, StoredLevel } from '../../mlmc/store.js';
import type { Archive } from './archive.js';
import { StoreError } from './errors.js';
import { journalOf } from './files.js';
import { Journal } from './journal.js';
import type { Edition } from './manifest.js';
import { type Rows, sliceRows } from './rows.js';

/** Its record's numbers are the indices of the collected samples, and then their values. */
export interface Addition {
  readonly kind: 'add';
  readonly level: number;
  readonly collected: number;
  /** In the order of their indices. */
  readonly failures: readonly FailedSample[];
  readonly seconds: number;
  /** True if these samples had failed before. */
  readonly renews: boolean;
}

export type Change =
  | { readonly kind: 'notes'; readonly notes: string }
  | { readonly kind: 'quantities'; readonly quantities: readonly QuantityFormat[] }
  | ({ readonly kind: 'schedule'; readonly level: number } & LevelPlan)
  | Addition;

/** A journal starts by naming the file that it continues. */
type Entry = Change | ({ readonly kind: 'start' } & Edition);

const NO_SAMPLES = { collected: 0, failed: 0, seconds: 0, timed: 0 };

function storedLevel(level: Omit<StoredLevel, 'unfinished'>): StoredLevel {
  const { parameters, cost, scheduled, collected, failed, seconds, timed } = level;
  return {
    parameters,
    cost,
    scheduled,
    collected,
    failed,
    unfinished: scheduled - collected - failed,
    seconds,
    timed,
  };
}

export class Contents {
  readonly path: string;
  /** Undefined until the file is made. */
  readonly archive: Archive | undefined;
  notes: string | undefined;
  quantities: readonly QuantityFormat[] | undefined;
  levels: readonly StoredLevel[];
  isClosed = false;
  #journal: Journal<Entry> | undefined;
  /** For each level, what came of the failures that were run again: a new message, or undefined for success. */
  readonly #renewed: Map<number, string | undefined>[] = [];

  constructor(path: string, archive?: Archive) {
    this.path = path;
    this.archive = archive;
    this.notes = archive?.manifest.notes;
    this.quantities = archive?.manifest.quantities;
    this.levels = archive?.manifest.levels.map(storedLevel) ?? [];
  }

  /** Changes no file. It opens the journal first: a file that replaces the one it continues holds all of it. */
  static load(path: string, openArchive: () => Archive): Contents {
    const journal = Journal.open<Entry>(journalOf(path));
    let contents: Contents | undefined;
    try {
      contents = new Contents(path, existsSync(path) ? openArchive() : undefined);
      if (journal && contents.#replay(journal)) contents.#journal = journal;
      return contents;
    } catch (error) {
      contents?.close();
      throw error;
    } finally {
      if (!contents || !contents.#journal) journal?.close();
    }
  }

  get hasJournal(): boolean {
    return this.#journal !== undefined;
  }

  /** Keeps a change in the journal of the file `edition`, and then makes it. */
  record({ id, generation }: Edition, change: Change, numbers: Float64Array): void {
    if (!this.#journal) {
      this.#journal = Journal.create(journalOf(this.path), statSync(this.path).mode & 0o666);
      this.#journal.append({ kind: 'start', id, generation }, new Float64Array());
    }
    this.#journal.append(change, numbers);
    this.#apply(change, numbers);
  }

  /** A level's collected samples, but for the first `skipped`, in pieces of any size. */
  *rows(level: number, skipped: number): Generator<Rows> {
    if (this.archive) yield* this.archive.rows(level, skipped);
    let position = this.archive?.manifest.levels[level]?.collected ?? 0;
    for (const { entry, numbers } of this.#journal?.records() ?? []) {
      if (entry.kind !== 'add' || entry.level !== level) continue;
      const first = Math.max(0, skipped - position);
      position += entry.collected;
      if (first >= entry.collected) continue;
      const packed = numbers();
      yield sliceRows(
        { indices: packed.subarray(0, entry.collected), values: packed.subarray(entry.collected) },
        first,
      );
    }
  }

  *failures(level: number): Generator<FailedSample> {
    for (const failure of this.#firstFailures(level)) {
      const renewed = this.#renewed[level];
      const message = renewed?.has(failure.index) ? renewed.get(failure.index) : failure.message;
      if (message !== undefined) yield { index: failure.index, message };
    }
  }

  syncJournal(): void {
    this.#journal?.sync();
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    try {
      this.#journal?.close();
    } finally {
      this.archive?.close();
    }
  }

  /** New samples come in order, so these need no sorting. */
  *#firstFailures(level: number): Generator<FailedSample> {
    if (this.archive) yield* this.archive.failures(level);
    for (const { entry } of this.#journal?.records() ?? [])
      if (entry.kind === 'add' && entry.level === level && !entry.renews) yield* entry.failures;
  }

  /** False if the journal has nothing to add. */
  #replay(journal: Journal<Entry>): boolean {
    let isStarted = false;
    for (const { entry, numbers } of journal.replay()) {
      if (entry.kind !== 'start') this.#apply(entry, numbers);
      else if (this.#isContinuedBy(entry)) isStarted = true;
      else return false;
    }
    return isStarted;
  }

  #isContinuedBy({ id, generation }: Edition): boolean {
    const manifest = this.archive?.manifest;
    if (manifest?.id === id && manifest.generation >= generation) return manifest.generation === generation;
    const problem = manifest
      ? `belongs to another file than ${this.path}`
      : `continues ${this.path}, which is missing`;
    throw new StoreError(`${journalOf(this.path)} ${problem}. Restore that file, or delete the journal.`);
  }

  #apply(change: Change, numbers: Float64Array): void {
    if (change.kind === 'notes') this.notes = change.notes;
    else if (change.kind === 'quantities') this.quantities = change.quantities;
    else {
      const before = this.levels[change.level];
      // A caller may still hold the old list.
      const levels = [...this.levels];
      levels[change.level] = storedLevel(
        change.kind === 'add'
          ? this.#withAddition(before, change, numbers)
          : { ...(before ?? NO_SAMPLES), ...change, cost: change.cost },
      );
      this.levels = levels;
    }
  }

  #withAddition(before: StoredLevel, addition: Addition, numbers: Float64Array): StoredLevel {
    const { level, collected, failures, seconds, renews } = addition;
    if (renews) {
      const renewed = (this.#renewed[level] ??= new Map());
      for (const index of numbers.subarray(0, collected)) renewed.set(index, undefined);
      for (const { index, message } of failures) renewed.set(index, message);
    }
    return {
      ...before,
      collected: before.collected + collected,
      failed: before.failed + (renews ? -collected : failures.length),
      seconds: before.seconds + seconds,
      timed: before.timed + collected + failures.length,
    };
  }
}
