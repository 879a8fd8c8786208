import { accessSync, constants, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import type { SampleStore } from '../../mlmc/store.js';
import { Contents } from './contents.js';
import { StoreError, asStoreError } from './errors.js';
import { locate } from './files.js';
import { type H5wasm, loadH5wasm } from './h5wasm.js';
import { Lock } from './lock.js';
import { openArchive } from './open-archive.js';
import type { Hdf5Source } from './read-store.js';
import { Writer } from './writer.js';

/** What {@link openStore} returns: an HDF5 file of a multilevel run's samples, open for writing. */
export interface Hdf5Store extends SampleStore, Hdf5Source {
  /**
   * Saves what was written, closes the file and lets the next writer in. Throws the error of a write that
   * failed.
   */
  close(): void;
}

function openLocked(library: H5wasm, path: string, lock: Lock): Writer {
  let contents: Contents | undefined;
  try {
    contents = Contents.load(path, () => openArchive(library, path));
    // Damage is better found now than by the flush that ends a long run.
    contents.archive?.verify(() => lock.renew());
    return new Writer(library, lock, contents);
  } catch (error) {
    lock.release();
    contents?.close();
    throw error;
  }
}

/**
 * Opens an HDF5 store for writing, to pass to a multilevel run as `store`, and keeps other writers out
 * until it is closed. A new store's file is made by the first write. It needs `npm install h5wasm`. Rejects
 * with {@link StoreError} if the folder is missing, or the file is locked, damaged or not a store.
 *
 * @example
 * ```js
 * // npm install h5wasm
 * import { openStore, readStore, removeStore } from 'ulam/hpc';
 * import { analyseStore, syntheticModel } from 'ulam/mlmc';
 *
 * const store = await openStore('run.hdf5');
 * await syntheticModel().run({ rmse: 0.05, seed: 1, store });
 * store.close();
 *
 * const saved = await readStore('run.hdf5');
 * console.log(analyseStore(saved).mean);
 * saved.close();
 * await removeStore('run.hdf5');
 * ```
 */
export async function openStore(path: string): Promise<Hdf5Store> {
  const found = locate(path);
  if (!existsSync(dirname(found))) throw new StoreError(`The folder ${dirname(found)} does not exist.`);
  const library = await loadH5wasm();
  try {
    if (existsSync(found)) {
      // Nothing is left beside a file that is not ours, not even for a moment.
      openArchive(library, found).close();
      accessSync(found, constants.W_OK);
    }
    return openLocked(library, found, await Lock.acquire(found));
  } catch (error) {
    throw asStoreError(`Cannot open ${found}`, error);
  }
}
