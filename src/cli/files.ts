// Files that the command writes.
import { rmSync } from 'node:fs';
import { access, constants, realpath, rename, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { describe } from '../support/check.js';
import { messageOf } from '../support/errors.js';

/** Finds out before the run, not after it, that its results could not be saved. */
export async function checkWritable(path: string): Promise<void> {
  try {
    const existing = await stat(path).catch(() => undefined);
    if (existing?.isDirectory()) throw new Error('it is a folder');
    await access(existing ? path : dirname(path), constants.W_OK);
  } catch (error) {
    const cause =
      (error as { code?: string }).code === 'ENOENT' ? 'its folder does not exist' : messageOf(error);
    throw new Error(`Cannot write ${describe(path)}: ${cause}.`, { cause: error });
  }
}

/** An existing file is replaced only once the new one is whole. */
export async function replaceFile(path: string, text: string | Iterable<string>): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) return writeFile(path, text);
  const target = existing ? await realpath(path) : path;
  const draft = `${target}.${process.pid}.tmp`;
  const discard = (): void => rmSync(draft, { force: true });
  const onInterrupt = (): void => process.exit(130);
  process.once('exit', discard).once('SIGINT', onInterrupt);
  await writeFile(draft, text);
  await rename(draft, target);
  process.off('exit', discard).off('SIGINT', onInterrupt);
}
