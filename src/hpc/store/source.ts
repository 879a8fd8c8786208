// The reading side of ulam's own stores.
import type {
  FailedSample,
  QuantityFormat,
  SampleChunk,
  SampleSource,
  StoredLevel,
} from '../../mlmc/store.js';
import { checkNumber } from '../../support/check.js';
import type { Contents } from './contents.js';
import { StoreError } from './errors.js';
import { blockRowsFor, regroup, toChunk, widthOf } from './rows.js';

export function levelOf({ name, levels }: Pick<SampleSource, 'name' | 'levels'>, level: number): StoredLevel {
  if (levels.length === 0) throw new RangeError(`${name} has no levels; got level ${level}.`);
  return levels[checkNumber('level', level, { integer: true, min: 0, max: levels.length - 1 })];
}

export function checkOpen(name: string, isClosed: boolean): void {
  if (isClosed) throw new StoreError(`${name} is closed.`);
}

/** A flush replaces `contents`. An iteration that is under way then finds its place in the new file. */
export class Source implements SampleSource {
  readonly name: string;
  protected contents: Contents;
  protected isClosed = false;

  constructor(contents: Contents) {
    this.name = contents.path;
    this.contents = contents;
  }

  get notes(): string | undefined {
    return this.contents.notes;
  }

  get quantities(): readonly QuantityFormat[] | undefined {
    return this.contents.quantities;
  }

  get levels(): readonly StoredLevel[] {
    return this.contents.levels;
  }

  *chunks(level: number): Generator<SampleChunk> {
    const { collected } = levelOf(this, level);
    const size = blockRowsFor(widthOf(this.quantities));
    for (let done = 0; done < collected;) {
      const contents = this.#openContents();
      for (const rows of regroup(contents.rows(level, done), size, collected - done)) {
        done += rows.indices.length;
        yield toChunk(rows);
        if (this.#openContents() !== contents) break;
      }
      if (this.contents === contents) return;
    }
  }

  *failures(level: number): Generator<FailedSample> {
    const { collected, failed } = levelOf(this, level);
    let next = 0;
    for (let contents; failed > 0 && contents !== this.contents;) {
      contents = this.#openContents();
      for (const failure of contents.failures(level)) {
        if (failure.index >= collected + failed) return;
        if (failure.index < next) continue;
        next = failure.index + 1;
        yield failure;
        if (this.#openContents() !== contents) break;
      }
    }
  }

  *unfinished(level: number): Generator<number> {
    const { scheduled, unfinished } = levelOf(this, level);
    for (let index = scheduled - unfinished; index < scheduled; index++) yield index;
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.contents.close();
  }

  #openContents(): Contents {
    checkOpen(this.name, this.contents.isClosed);
    return this.contents;
  }
}
