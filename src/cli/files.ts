// Files that the command reads and writes.
import { createReadStream, rmSync } from 'node:fs';
import { access, constants, open, realpath, rename, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { removeScratch } from '../hpc/files.js';
import { IS_WINDOWS, checkWindowsPath, isInUse, retryWhileInUse } from '../hpc/windows.js';
import { MAX_PRICE_FILE_BYTES } from '../market/decode.js';
import { describe } from '../support/check.js';
import { messageOf } from '../support/errors.js';

export async function readTableFile(path: string): Promise<Uint8Array> {
  try {
    // One byte over the limit is enough to be refused, even from a pipe that never ends.
    return await buffer(createReadStream(path, { end: MAX_PRICE_FILE_BYTES }));
  } catch (error) {
    const { code } = error as { code?: string };
    if (code !== 'ENOENT' && code !== 'EISDIR') throw error;
    throw new Error(code === 'ENOENT' ? 'There is no such file.' : 'It is a folder.', { cause: error });
  }
}

const draftOf = (path: string): string => `${path}.${process.pid}.tmp`;

function cannotWrite(path: string, error: unknown): Error {
  const cause = isInUse(error)
    ? 'it is open in another program, or you may not write there'
    : (error as { code?: string }).code === 'ENOENT'
      ? 'its folder does not exist'
      : messageOf(error).replace(/\.$/, '');
  return new Error(`Cannot write ${describe(path)}: ${cause}.`, { cause: error });
}

/** Finds out before the run, not after it, that its results could not be saved. */
export async function checkWritable(path: string): Promise<void> {
  try {
    checkWindowsPath(path);
    const existing = await stat(path).catch(() => undefined);
    if (existing?.isDirectory()) throw new Error('it is a folder');
    await access(existing ? path : dirname(path), constants.W_OK);
    // On Windows, `access` knows nothing of permissions, or of a spreadsheet that has the file open.
    if (IS_WINDOWS && existing?.isFile()) await (await open(path, 'r+')).close();
    if (IS_WINDOWS && !existing) await writeFile(draftOf(path), '').then(() => removeScratch(draftOf(path)));
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

/** An existing file is replaced only once the new one is whole. */
export async function replaceFile(path: string, text: string | Iterable<string>): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) return writeFile(path, text);
  const target = existing ? await realpath(path) : path;
  const draft = draftOf(target);
  const discard = (): void => rmSync(draft, { force: true });
  const onInterrupt = (): void => process.exit(130);
  process.once('exit', discard).once('SIGINT', onInterrupt);
  await writeFile(draft, text);
  await retryWhileInUse(() => rename(draft, target)).catch((error: unknown) => {
    throw cannotWrite(path, error);
  });
  process.off('exit', discard).off('SIGINT', onInterrupt);
}
