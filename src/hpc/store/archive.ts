// Reads an HDF5 file that ulam wrote. Nothing leaves here before its checksum has matched.
import type { FailedSample } from '../../mlmc/store.js';
import { describe } from '../../support/check.js';
import { checksum } from './checksum.js';
import { StoreError, damaged } from './errors.js';
import { decodeJson } from './exact-json.js';
import type { Dataset, Hdf5File } from './hdf5-file.js';
import {
  CHECKSUM_ATTRIBUTE,
  FORMAT_ATTRIBUTE,
  FORMAT_VERSION,
  MANIFEST_PATH,
  type Manifest,
  checksumOfRows,
} from './manifest.js';
import { type Collected, type Rows, readRows, sliceRows, widthOf } from './rows.js';

export function isArchive(file: Hdf5File): boolean {
  return file.attribute('/', FORMAT_ATTRIBUTE) !== undefined;
}

export class Archive {
  readonly manifest: Manifest;
  readonly #file: Hdf5File;
  readonly #collected: readonly (Collected | undefined)[];

  constructor(file: Hdf5File) {
    const version = file.attribute('/', FORMAT_ATTRIBUTE);
    if (typeof version === 'number' && version > FORMAT_VERSION) {
      throw new StoreError(
        `${file.path} has format ${version}, which is newer than this ulam reads (${FORMAT_VERSION}). Update ulam.`,
      );
    }
    if (version !== FORMAT_VERSION) throw damaged(file.path, `its format is ${describe(version)}`);
    this.#file = file;
    const text = file.dataset(MANIFEST_PATH);
    this.manifest = this.#readJson(text, 0, text.length, file.attribute('/', CHECKSUM_ATTRIBUTE));
    this.#collected = this.manifest.levels.map(({ collected }, level) =>
      this.#findCollected(level, collected),
    );
  }

  /** A level's collected samples, but for the first `skipped`. */
  *rows(level: number, skipped = 0): Generator<Rows> {
    const datasets = this.#collected[level];
    if (!datasets || skipped >= datasets.ids.length) return;
    const { blockRows, checksums } = this.manifest.levels[level];
    for (let block = Math.floor(skipped / blockRows); block < checksums.length; block++) {
      const start = block * blockRows;
      const rows = readRows(this.#file, datasets, start, blockRows);
      if (checksumOfRows(rows) !== checksums[block]) {
        const range = `${start} to ${start + rows.indices.length - 1}`;
        throw damaged(this.#file.path, `rows ${range} of level ${level} do not match their checksum`);
      }
      yield sliceRows(rows, Math.max(0, skipped - start));
    }
  }

  *failures(level: number): Generator<FailedSample> {
    let start = 0;
    for (const block of this.manifest.levels[level]?.failureBlocks ?? []) {
      const text = this.#file.dataset(`/Levels/${level}/ulam_failures`);
      yield* this.#readJson<FailedSample[]>(text, start, block.bytes, block.checksum);
      start += block.bytes;
    }
  }

  /** Reads everything. `onProgress` is called at least every few megabytes. */
  verify(onProgress: () => void): void {
    this.manifest.levels.forEach((_, level) => {
      for (const reader of [this.rows(level), this.failures(level)]) while (!reader.next().done) onProgress();
    });
  }

  close(): void {
    this.#file.close();
  }

  #findCollected(level: number, count: number): Collected | undefined {
    if (count === 0) return undefined;
    const ids = this.#file.dataset(`/Levels/${level}/collected_ids`);
    const values = this.#file.dataset(`/Levels/${level}/collected_values`);
    if (
      ids.length !== count ||
      values.length !== count ||
      values.rowBytes !== 16 * widthOf(this.manifest.quantities)
    )
      throw damaged(this.#file.path, `level ${level} does not hold the ${count} samples that ulam wrote`);
    return { level, ids, values };
  }

  #readJson<T>(text: Dataset, start: number, count: number, expected: unknown): T {
    return this.#file.read(text, start, count, (bytes) => {
      if (checksum(bytes) !== expected)
        throw damaged(this.#file.path, `${text.path} does not match its checksum`);
      return decodeJson<T>(bytes);
    });
  }
}
