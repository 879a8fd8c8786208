import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { isArchive } from './archive.js';
import { StoreError, asStoreError } from './errors.js';
import { journalOf, locate, readStart, removeFile } from './files.js';
import { type H5wasm, loadH5wasm } from './h5wasm.js';
import { Hdf5File, startsAsHdf5 } from './hdf5-file.js';
import { Journal } from './journal.js';
import { Lock } from './lock.js';
import { FORMAT_ATTRIBUTE } from './manifest.js';

/** The root's attributes lie within this many bytes of the start. */
const ROOT_BYTES = 4096;

function isOurs(library: H5wasm, path: string): boolean {
  try {
    const file = Hdf5File.open(library, path);
    const answer = file.closeOnError(() => isArchive(file));
    file.close();
    return answer;
  } catch {
    return startsAsHdf5(path) && readStart(path, ROOT_BYTES).includes(`${FORMAT_ATTRIBUTE}\0`);
  }
}

function isForeignJournal(path: string): boolean {
  const journal = Journal.open(path);
  try {
    return journal?.isRecognised === false;
  } finally {
    journal?.close();
  }
}

function refusal(path: string): StoreError {
  return new StoreError(`${path} is not known to be a file that ulam wrote, so nothing was removed.`);
}

/**
 * Deletes a store's file and its journal, if they exist. Rejects with {@link StoreError} if the store is
 * open for writing, or ulam did not write the file.
 */
export async function removeStore(path: string): Promise<void> {
  const found = locate(path);
  const journal = journalOf(found);
  if (!existsSync(dirname(found))) return;
  try {
    if (existsSync(found) && !isOurs(await loadH5wasm(), found)) throw refusal(found);
    if (isForeignJournal(journal)) throw refusal(journal);
    const lock = await Lock.acquire(found);
    try {
      // In this order, a kill between the two leaves a store that opens.
      for (const file of [journal, found]) removeFile(file);
    } finally {
      lock.release();
    }
  } catch (error) {
    throw asStoreError(`Cannot remove ${found}`, error);
  }
}
