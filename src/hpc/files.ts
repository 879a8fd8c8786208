import { createHash, randomBytes } from 'node:crypto';
import { open, rename, rm } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { IS_WINDOWS, isInUse, retryWhileInUse } from './windows.js';

const TAIL_BYTES = 2000;

/** Readers on any host see all of the file or none of it. */
export async function writeWhole(path: string, data: string | Uint8Array): Promise<void> {
  const draft = `${path}.${randomBytes(6).toString('hex')}.tmp`;
  try {
    const file = await open(draft, 'wx');
    await file
      .writeFile(data)
      .then(() => file.sync())
      .finally(() => file.close());
    await retryWhileInUse(() => rename(draft, path));
  } finally {
    await removeScratch(draft);
  }
}

/** Removes a file or folder that is no longer needed. One that Windows holds on to is left, and fails nothing. */
export async function removeScratch(path: string): Promise<void> {
  // Node retries at each level of folders, which for a file that stays open would take minutes.
  const options = { recursive: true, force: true, maxRetries: IS_WINDOWS ? 0 : 3 };
  await retryWhileInUse(() => rm(path, options)).catch((error: unknown) => {
    if (!isInUse(error) && !(IS_WINDOWS && (error as { code?: string }).code === 'ENOTEMPTY')) throw error;
  });
}

/** A message, with the end of a log after it if there is one. */
export async function withLog(message: string, path: string): Promise<string> {
  const file = await open(path).catch(() => undefined);
  if (!file) return message;
  try {
    const start = Math.max(0, (await file.stat()).size - TAIL_BYTES);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(TAIL_BYTES), 0, TAIL_BYTES, start);
    const tail = buffer.toString('utf8', 0, bytesRead).trim();
    return tail ? `${message} Its log ends:\n${start > 0 ? '…' : ''}${tail}` : message;
  } finally {
    await file.close();
  }
}

export const digestOf = (data: string | Uint8Array): string =>
  createHash('sha256').update(data).digest('hex').slice(0, 24);

/** A file that the build puts beside the library. */
export const builtFile = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
