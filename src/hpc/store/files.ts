import {
  closeSync,
  existsSync,
  fsyncSync,
  lstatSync,
  openSync,
  readSync,
  readlinkSync,
  realpathSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { checkName } from '../../support/check.js';
import { IS_WINDOWS, checkWindowsPath, retryWhileInUseSync } from '../windows.js';
import { StoreError, asStoreError, hasCode } from './errors.js';

export const journalOf = (path: string): string => `${path}.journal`;

function follow(path: string): string {
  const found = statSync(path, { throwIfNoEntry: false });
  if (found?.isFile()) return realpathSync(path);
  if (found) throw new StoreError(`${path} is not a file.`);
  if (!existsSync(dirname(path))) return path;
  const folder = realpathSync(dirname(path));
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? follow(resolve(folder, readlinkSync(path))) : join(folder, basename(path));
}

/** Follows links, even to a file that is yet to be made, so that all names of a store share a lock and a journal. */
export function locate(path: string): string {
  const full = resolve(checkName('path', path));
  try {
    checkWindowsPath(full);
    return follow(full);
  } catch (error) {
    throw asStoreError(`Cannot find ${full}`, error);
  }
}

/** Shorter than `length` only where the file ends. The bytes start a buffer of their own. */
export function readAt(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(length);
  let filled = 0;
  while (filled < length) {
    const count = readSync(descriptor, bytes, filled, length - filled, position + filled);
    if (count === 0) break;
    filled += count;
  }
  return bytes.subarray(0, filled);
}

export function openFile(path: string, flags: string, mode?: number): number {
  return retryWhileInUseSync(() => openSync(path, flags, mode));
}

export function removeFile(path: string): void {
  retryWhileInUseSync(() => rmSync(path, { force: true }));
}

export function withFile<T>(path: string, flags: string, use: (descriptor: number) => T): T {
  const descriptor = openFile(path, flags);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function readStart(path: string, length: number): Buffer {
  return withFile(path, 'r', (descriptor) => readAt(descriptor, 0, length));
}

export function syncFile(path: string): void {
  withFile(path, 'r+', fsyncSync);
}

/** Makes a new name in the folder of `path` outlast a loss of power. Windows has no way to. */
export function syncFolderOf(path: string): void {
  if (IS_WINDOWS) return;
  try {
    withFile(dirname(path), 'r', fsyncSync);
  } catch (error) {
    // Some network file systems cannot sync a folder.
    if (!hasCode(error, 'EINVAL', 'ENOTSUP', 'EPERM', 'EISDIR')) throw error;
  }
}
