import { rmSync } from 'node:fs';
import { access, constants, open, realpath, rename, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { describe } from '../support/check.js';
import { messageOf } from '../support/errors.js';

const VALUES_PER_WRITE = 1 << 16;

/** A spreadsheet would run a name that starts like a formula, so an apostrophe marks it as text. */
function headerCell(name: string): string {
  const text = /^\s*[=+\-@]|^[\t\r]/.test(name) ? `'${name}` : name;
  return /[",;\r\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Finds out before the run, not after it, that its samples could not be saved. */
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

async function writeRows(
  path: string,
  columns: readonly { name: string; results: Float64Array }[],
): Promise<void> {
  const file = await open(path, 'w');
  try {
    await file.writeFile(`${columns.map(({ name }) => headerCell(name)).join(',')}\n`);
    const { length } = columns[0].results;
    for (let row = 0; row < length;) {
      let text = '';
      for (
        const end = Math.min(length, row + Math.ceil(VALUES_PER_WRITE / columns.length));
        row < end;
        row++
      ) {
        text += `${columns.map(({ results }) => results[row]).join(',')}\n`;
      }
      await file.writeFile(text);
    }
  } finally {
    await file.close();
  }
}

/** One row a sample, with every digit. An existing file is replaced only once the new one is whole. */
export async function writeCsv(
  path: string,
  columns: readonly { name: string; results: Float64Array }[],
): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) return writeRows(path, columns);
  const target = existing ? await realpath(path) : path;
  const draft = `${target}.${process.pid}.tmp`;
  const discard = (): void => rmSync(draft, { force: true });
  const onInterrupt = (): void => process.exit(130);
  process.once('exit', discard).once('SIGINT', onInterrupt);
  await writeRows(draft, columns);
  await rename(draft, target);
  process.off('exit', discard).off('SIGINT', onInterrupt);
}
