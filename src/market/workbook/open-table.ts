// Chooses the sheet of a workbook that holds the table.
import { describe } from '../../support/check.js';
import { workbookIn } from '../decode.js';
import { TableError } from '../errors.js';
import type { DecimalMark } from '../numbers.js';
import { type Sheet, type SheetText, decimalMarkOf, textOf } from './sheet-text.js';

function chooseSheet(
  sheets: Sheet[],
  wanted: string | undefined,
  findTable: (text: string) => unknown,
): Sheet {
  const filled = sheets.filter(({ rows }) => rows.length > 0);
  const refusal = (reason: string, offered: Sheet[]): TableError =>
    new TableError(reason, { option: 'sheet', choices: offered.map(({ name }) => name) });
  if (filled.length === 0) throw new TableError('The workbook is empty.');
  if (wanted !== undefined) {
    const named = sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
    if (named) return named;
    throw refusal(`The workbook has no sheet ${describe(wanted)}.`, filled);
  }
  if (filled.length === 1) return filled[0];
  const likely = filled.filter((sheet) => {
    try {
      findTable(textOf(sheet).text);
      return true;
    } catch (error) {
      if (!(error instanceof TableError)) throw error;
      // A fault in one line is a fault in a table.
      return error.line !== undefined;
    }
  });
  if (likely.length === 1) return likely[0];
  const offered = likely.length > 0 ? likely : filled;
  throw refusal(`The workbook has ${offered.length} sheets that could hold the table.`, offered);
}

/** Nothing unless the file is a workbook. `findTable` throws a `TableError` for a sheet of notes, or of other data. */
export async function openTable(
  file: unknown,
  options: { sheet?: string; decimalMark?: DecimalMark },
  findTable: (text: string) => unknown,
): Promise<SheetText | undefined> {
  const archive = workbookIn(file);
  if (!archive) return undefined;
  const { readSheets } = await import('./xlsx.js');
  const sheet = chooseSheet(await readSheets(archive), options.sheet, findTable);
  return textOf(sheet, options.decimalMark ?? decimalMarkOf(sheet));
}

export function refuseSheet(sheet: string | undefined): void {
  if (sheet !== undefined)
    throw new TableError(`The file is not a workbook, so it has no sheet ${describe(sheet)}.`);
}
