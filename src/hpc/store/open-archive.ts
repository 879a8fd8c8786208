import { Archive, isArchive } from './archive.js';
import { StoreError } from './errors.js';
import type { H5wasm } from './h5wasm.js';
import { Hdf5File } from './hdf5-file.js';
import { isToolkitStore } from './toolkit.js';

/** Refuses every file but ulam's own. */
export function openArchive(library: H5wasm, path: string): Archive {
  const file = Hdf5File.open(library, path);
  return file.closeOnError(() => {
    if (isArchive(file)) return new Archive(file);
    throw new StoreError(
      isToolkitStore(file)
        ? `${path} is a store of the Python toolkit. It can be read, but not continued, because its seeds are not ulam's. To go on from its samples, copy them into a new store with copyFrom (--copy-from).`
        : `${path} is an HDF5 file, but not a store of samples.`,
    );
  });
}
