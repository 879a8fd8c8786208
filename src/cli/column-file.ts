// A column of the user's table, written as `history.csv#stocks`, or `history.xlsx#Returns!stocks` with its sheet.
import { existsSync } from 'node:fs';
import { Option } from 'commander';
import {
  type ColumnOptions,
  type TableColumn,
  readColumn as readTableColumn,
} from '../market/column/parse-column.js';
import { workbookIn } from '../market/decode.js';
import { TableError, listChoices } from '../market/errors.js';
import { DECIMAL_MARKS } from '../market/options.js';
import { describe } from '../support/check.js';
import { messageOf } from '../support/errors.js';
import { formatNumber, printable } from '../support/text.js';
import { readTableFile } from './files.js';

export interface FileColumn extends TableColumn {
  file: string;
}

export function decimalMarkOption(): Option {
  return new Option('--decimal-mark <mark>', 'how to read 1,234 in a table').choices(DECIMAL_MARKS);
}

/** Both a file's name and a heading may hold a #, so the file is the longest start that exists. */
export function splitReference(text: string): [file: string, column?: string] {
  if (existsSync(text)) return [text];
  const marks = [...text.matchAll(/#/g)].map(({ index }) => index);
  const at = marks.findLast((index) => existsSync(text.slice(0, index))) ?? marks[0];
  return at === undefined ? [text] : [text.slice(0, at), text.slice(at + 1) || undefined];
}

/** A missing file counts too, so that its error says that it is missing. */
export function namesFile(text: string): boolean {
  const [file] = splitReference(text);
  return existsSync(file) || (!/^[[{]/.test(file) && /\.[a-z]{3,4}$/i.test(file));
}

/** In the command's terms, not the library's. */
function causeOf(error: unknown, file: string, sheet?: string, column = ''): string {
  if (!(error instanceof TableError && error.option)) return messageOf(error);
  const { reason, option, choices } = error;
  if (option === 'decimalMark') return `${reason} Give --decimal-mark ${listChoices(choices)}.`;
  const place =
    option === 'sheet' ? `${choices[0]}!${column}` : `${sheet === undefined ? '' : `${sheet}!`}${choices[0]}`;
  return `${reason} Choose ${listChoices(choices)}, as in ${describe(`${file}#${place}`)}.`;
}

export async function readColumn(
  file: string,
  column: string | undefined,
  { decimalMark }: ColumnOptions,
): Promise<FileColumn> {
  let [sheet, heading]: (string | undefined)[] = [undefined, column];
  try {
    const bytes = await readTableFile(file);
    const parts = workbookIn(bytes) && /^(.+)!(.+)?$/.exec(column ?? '');
    if (parts) [, sheet, heading] = parts;
    return { file, ...(await readTableColumn(bytes, heading, { decimalMark, sheet })) };
  } catch (error) {
    throw new Error(printable(`Cannot use ${describe(file)}. ${causeOf(error, file, sheet, heading)}`), {
      cause: error,
    });
  }
}

export function describeColumn({ file, name, values }: FileColumn): string {
  const count = `${formatNumber(values.length)} ${values.length === 1 ? 'number' : 'numbers'}`;
  return `${count} under ${describe(name)} in ${file}`;
}

/** For --json. The values themselves are among the parameters. */
export function summaryOf({ file, name, values, skipped, warnings }: FileColumn): object {
  return { file, column: name, count: values.length, skipped, warnings };
}
