// The writing side of a store. Changes go to the journal, and a flush replaces the HDF5 file in one step.
import { randomUUID } from 'node:crypto';
import { chmodSync, existsSync, renameSync, statSync, truncateSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import type { LevelPlan, Outcomes, QuantityFormat, SampleStore } from '../../mlmc/store.js';
import { checkNumber, checkType } from '../../support/check.js';
import { IS_WINDOWS, isInUse, retryWhileInUseSync } from '../windows.js';
import type { Archive } from './archive.js';
import { checkOutcomes } from './check-outcomes.js';
import { type Change, Contents } from './contents.js';
import { StoreError, asStoreError } from './errors.js';
import { journalOf, removeFile, syncFile, syncFolderOf } from './files.js';
import type { H5wasm } from './h5wasm.js';
import { Hdf5File } from './hdf5-file.js';
import type { Lock } from './lock.js';
import { openArchive } from './open-archive.js';
import { packChunk, widthOf } from './rows.js';
import { Source, checkOpen, levelOf } from './source.js';
import { writeArchive } from './write-archive.js';

export class Writer extends Source implements SampleStore {
  readonly #library: H5wasm;
  readonly #lock: Lock;
  /** The failed samples of the levels that are being renewed. */
  readonly #failed: Set<number>[] = [];
  #hasWritten = false;
  #failure: StoreError | undefined;

  constructor(library: H5wasm, lock: Lock, contents: Contents) {
    super(contents);
    this.#library = library;
    this.#lock = lock;
  }

  setNotes(notes: string): void {
    this.#checkWritable();
    checkType('notes', notes, 'string');
    this.#record({ kind: 'notes', notes });
  }

  setQuantities(formats: readonly QuantityFormat[]): void {
    this.#checkWritable();
    const quantities = formats.map(({ name, unit, shape, times, locations }): QuantityFormat => ({
      name,
      unit,
      shape: [shape[0], shape[1]],
      times: [...times],
      locations: locations.map((location) => (typeof location === 'string' ? location : [...location])),
    }));
    checkNumber('The size of a result', widthOf(quantities), { integer: true, min: 1 });
    if (!this.quantities) this.#record({ kind: 'quantities', quantities });
    else if (!isDeepStrictEqual(quantities, this.quantities))
      throw new StoreError(`${this.name} has other quantities.`);
  }

  schedule(level: number, { parameters, cost, scheduled }: LevelPlan): void {
    this.#checkWritable();
    checkNumber('level', level, { integer: true, min: 0, max: this.levels.length });
    checkNumber('scheduled', scheduled, { integer: true, min: 0, max: Number.MAX_SAFE_INTEGER });
    const before = this.levels[level]?.scheduled ?? 0;
    if (scheduled < before)
      throw new StoreError(`The count of level ${level} cannot fall from ${before} to ${scheduled}.`);
    this.#record({ kind: 'schedule', level, parameters: [...parameters], cost, scheduled });
  }

  add(level: number, outcomes: Outcomes): void {
    this.#checkWritable();
    const { chunk } = outcomes;
    const addition = checkOutcomes(outcomes, {
      level,
      stored: levelOf(this, level),
      width: widthOf(this.quantities),
      hasFailed: (index) => this.#failedOf(level).has(index),
    });
    this.#record(addition, chunk && packChunk(chunk));
    for (const { index } of addition.failures) this.#failed[level]?.add(index);
    if (addition.renews) for (const index of chunk?.indices ?? []) this.#failed[level].delete(index);
  }

  flush(): void {
    const obstacle = this.#flush();
    if (obstacle) process.emitWarning(obstacle.message);
  }

  override close(): void {
    if (this.isClosed) return;
    const steps = [
      () => (this.#hasWritten || this.#failure) && (this.#failure = this.#flush()),
      () => super.close(),
      () => this.#lock.release(),
    ];
    for (const step of steps) {
      try {
        step();
      } catch (error) {
        this.#failure ??= asStoreError(`Cannot close ${this.name}`, error);
      }
    }
    if (this.#failure) throw this.#failure;
  }

  /** A reader on Windows keeps the file from being replaced. That loses nothing, so it is returned and not thrown. */
  #flush(): StoreError | undefined {
    this.#checkWritable();
    return this.#write(() => {
      try {
        if (this.contents.hasJournal) this.#replaceFile();
      } catch (cause) {
        if (!isInUse(cause) || this.contents.isClosed || !this.contents.hasJournal) throw cause;
        removeFile(this.#lock.draft);
        return new StoreError(
          `Cannot replace ${this.name}, which Windows refuses while any reader has it open. Its newest changes are ` +
            `safe in ${journalOf(this.name)}, where ulam finds them. Close the reader, and flush or run again.`,
          { cause },
        );
      }
      removeFile(journalOf(this.name));
      return undefined;
    });
  }

  #failedOf(level: number): Set<number> {
    return (this.#failed[level] ??= new Set(Array.from(this.failures(level), ({ index }) => index)));
  }

  #checkWritable(): void {
    if (this.#failure) throw this.#failure;
    checkOpen(this.name, this.isClosed);
  }

  /** After a failure the journal may end in half a record, so nothing more may follow it. */
  #write<T>(work: () => T): T {
    try {
      this.#lock.renew();
      return work();
    } catch (error) {
      this.#failure = asStoreError(`Cannot write ${this.name}`, error);
      throw this.#failure;
    }
  }

  #record(change: Change, numbers: Float64Array = new Float64Array()): void {
    this.#hasWritten = true;
    this.#write(() => {
      const { manifest } = this.contents.archive ?? this.#replaceFile();
      this.contents.record(manifest, change, numbers);
    });
  }

  #replaceFile(): Archive {
    this.#writeDraft();
    this.#lock.renew();
    // Windows cannot replace a file that is open. If it still refuses, the journal is all that holds the changes.
    if (IS_WINDOWS) {
      this.contents.syncJournal();
      this.contents.close();
    }
    const open = (): Archive => openArchive(this.#library, this.name);
    try {
      // From here on the journal is of an older generation, so its changes cannot count twice.
      retryWhileInUseSync(() => renameSync(this.#lock.draft, this.name));
    } catch (error) {
      if (this.contents.isClosed) this.contents = Contents.load(this.name, open);
      throw error;
    }
    syncFolderOf(this.name);
    const [replaced, archive] = [this.contents, open()];
    this.contents = new Contents(this.name, archive);
    replaced.close();
    return archive;
  }

  #writeDraft(): void {
    const { draft } = this.#lock;
    const { id = randomUUID(), generation = 0 } = this.contents.archive?.manifest ?? {};
    try {
      const file = Hdf5File.create(this.#library, this.name, draft);
      file.closeOnError(() => {
        if (this.contents.archive) chmodSync(draft, statSync(this.name).mode & 0o777);
        writeArchive(file, this.contents, { id, generation: generation + 1 }, () => this.#lock.renew());
      });
      file.close();
      syncFile(draft);
    } catch (error) {
      // HDF5 may keep a failed file open, and then unlinking alone would not free its space.
      if (existsSync(draft)) truncateSync(draft);
      throw error;
    }
  }
}
