// Windows soon gives a process's id to another, and Node cannot ask it when a process started. So there a writer
// shows that it lives by keeping a file open that it shares with nobody. The system closes it when the writer ends.
import { closeSync, constants, openSync } from 'node:fs';
import { hasCode } from './errors.js';
import { removeFile } from './files.js';

/** libuv's UV_FS_O_EXLOCK on Windows, which Node passes on but does not name. */
const UNSHARED = 0x10000000;

/** Undefined if there is no such file, or the system does not say. */
export function isHeld(path: string): boolean | undefined {
  try {
    closeSync(openSync(path, 'r'));
    return false;
  } catch (error) {
    return hasCode(error, 'EBUSY') || undefined;
  }
}

/** Makes the file, and gives its descriptor. If the runtime ignores the flag, it leaves no file. */
export function hold(path: string): number | undefined {
  const descriptor = openSync(path, constants.O_WRONLY | constants.O_CREAT | constants.O_EXCL | UNSHARED);
  if (isHeld(path)) return descriptor;
  closeSync(descriptor);
  removeFile(path);
  return undefined;
}
