import { existsSync } from 'node:fs';
import type { SampleSource } from '../../mlmc/store.js';
import { isArchive } from './archive.js';
import { Contents } from './contents.js';
import { StoreError, asStoreError } from './errors.js';
import { locate } from './files.js';
import { type H5wasm, loadH5wasm } from './h5wasm.js';
import { Hdf5File } from './hdf5-file.js';
import { openArchive } from './open-archive.js';
import { Source } from './source.js';
import { ToolkitSource, isToolkitStore } from './toolkit.js';

/** What {@link readStore} returns: an HDF5 file of a multilevel run's samples, open for reading. */
export interface Hdf5Source extends SampleSource {
  /** The indices of the samples that are scheduled, but neither collected nor failed, in order. */
  unfinished(level: number): Iterable<number>;
  /** Closes the file. */
  close(): void;
}

function readToolkitStore(library: H5wasm, path: string): ToolkitSource | undefined {
  const file = Hdf5File.open(library, path);
  const source = file.closeOnError(() =>
    !isArchive(file) && isToolkitStore(file) ? new ToolkitSource(file) : undefined,
  );
  if (!source) file.close();
  return source;
}

/**
 * Opens an HDF5 store of ulam or of the Python toolkit for reading, as it is now. It changes no file and
 * needs no lock, so a run may be writing to it. It needs `npm install h5wasm`. Rejects with
 * {@link StoreError} if the file is missing, damaged or not a store.
 */
export async function readStore(path: string): Promise<Hdf5Source> {
  const found = locate(path);
  if (!existsSync(found)) throw new StoreError(`There is no store at ${found}.`);
  const library = await loadH5wasm();
  try {
    return (
      readToolkitStore(library, found) ?? new Source(Contents.load(found, () => openArchive(library, found)))
    );
  } catch (error) {
    throw asStoreError(`Cannot read ${found}`, error);
  }
}
