// What Windows does not allow with files: some names, and replacing or removing a file that another program has open.
import { parse } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe } from '../support/check.js';

export const IS_WINDOWS = process.platform === 'win32';

/** Virus scanners and indexers open each new file for a moment. These add up to about three seconds. */
const PAUSES_MS = [10, 20, 50, 100, 200, 400, 800, 1500];

const RESERVED_NAME = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** True if a file may be open elsewhere. Windows gives the same codes for a lack of permission. */
export function isInUse(error: unknown): boolean {
  return IS_WINDOWS && ['EPERM', 'EACCES', 'EBUSY'].includes((error as { code?: string })?.code ?? '');
}

export function retryWhileInUseSync<T>(work: () => T): T {
  for (const pause of PAUSES_MS) {
    try {
      return work();
    } catch (error) {
      if (!isInUse(error)) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
  return work();
}

export async function retryWhileInUse<T>(work: () => Promise<T>): Promise<T> {
  for (const pause of PAUSES_MS) {
    try {
      return await work();
    } catch (error) {
      if (!isInUse(error)) throw error;
    }
    await sleep(pause);
  }
  return work();
}

/** Node would make some of these files, which other programs then cannot open. A colon would name a hidden stream. */
export function checkWindowsPath(path: string): void {
  if (!IS_WINDOWS) return;
  for (const name of path.slice(parse(path).root.length).split(/[\\/]/)) {
    if (/[<>:"|?*]|[^.][. ]+$/.test(name) || RESERVED_NAME.test(name))
      throw new RangeError(`Windows does not allow the file name ${describe(name)}.`);
  }
}
