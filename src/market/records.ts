// Tells a table's dated rows from its notes, and refuses rows whose cells may have shifted.
import { describe } from '../support/check.js';
import { isDate } from './dates.js';
import { isClose, readHeading } from './headings.js';
import { isMissing, looksLikeNumber } from './numbers.js';
import { PriceFileError } from './options.js';
import type { Row } from './rows.js';
import type { Table } from './table.js';

function checkWidth({ cells, line }: Row, { columns, separator }: Table, usual: number, close: number): void {
  const isLong = cells.slice(columns.length).some(Boolean);
  const isShort = cells.length < Math.min(columns.length, usual) && !isMissing(cells[close] ?? '');
  if (!isLong && !isShort) return;
  const hint = isLong && separator === ',' ? ' A number with a comma in it needs quotes.' : '';
  throw new PriceFileError(`there are ${cells.length} fields where ${columns.length} are expected.${hint}`, {
    line,
  });
}

/** The rows that have a date, and the number of others that may have been meant as prices. */
export function datedRows(table: Table, close: number): { dated: Row[]; skipped: number } {
  const { rows, columns, dateColumn } = table;
  const isDated = rows.map(({ cells }) => isDate(cells[dateColumn] ?? ''));
  const dated = rows.filter((_, i) => isDated[i]);
  const [first, last] = [isDated.indexOf(true), isDated.lastIndexOf(true)];
  const usual = dated.map(({ cells }) => cells.length).sort((a, b) => a - b)[dated.length >> 1];
  let skipped = 0;
  for (const [i, row] of rows.entries()) {
    const { cells, line, broken } = row;
    if (broken && (isDated[i] || cells.some((cell) => /\n./.test(cell))))
      throw new PriceFileError('a quotation mark is stray, or never closed.', { line });
    if (isDated[i]) {
      checkWidth(row, table, usual, close);
      continue;
    }
    const date = cells[dateColumn] ?? '';
    const hasPrice = looksLikeNumber(cells[close] ?? '');
    const startsLikeDate = /^(\p{L}{3}\.? )?\d/u.test(date);
    if (startsLikeDate && (hasPrice || /^\d+[-/.]\w+[-/.]\d+\W+\d/.test(date)))
      throw new PriceFileError(`${describe(date)} is not a date.`, { line });
    const isBetween = i > first && i < last;
    const roles = cells.map((cell) => readHeading(cell).role);
    if (isBetween && !hasPrice && cells.length > 1 && roles.some(isClose)) {
      if (columns.every(({ role }, at) => role === roles[at])) continue;
      throw new PriceFileError('a second table starts here, with other columns.', { line });
    }
    if (isBetween ? !cells[0].startsWith('#') : hasPrice && isMissing(date)) skipped++;
  }
  return { dated, skipped };
}
