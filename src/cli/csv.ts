import { open } from 'node:fs/promises';

const VALUES_PER_WRITE = 1 << 16;

/** A spreadsheet would run a name that starts like a formula, so an apostrophe marks it as text. */
function headerCell(name: string): string {
  const text = /^\s*[=+\-@]|^[\t\r]/.test(name) ? `'${name}` : name;
  return /[",;\r\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One row a sample, with every digit. */
export async function writeCsv(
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
