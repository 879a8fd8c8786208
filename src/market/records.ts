// Tells a table's dated rows from its notes, and refuses rows whose cells may have shifted.
import { describe } from '../support/check.js';
import { isDate } from './dates.js';
import { PriceFileError } from './errors.js';
import { isClose, readHeading } from './headings.js';
import { medianOf } from './median.js';
import { areAlike, isMissing, looksLikeNumber } from './numbers.js';
import { type Row, filledWidth, hasSplitNumber, quotingHint } from './rows.js';
import type { Selection } from './selection.js';
import type { Table } from './table.js';

const STARTS_LIKE_DATE = /^(\d+$|\d+[^\d\s]\w+\W\d|\d+\W*\p{L}+\W*\d|\p{L}+\.? \d\d?,? \d{4})/u;

function checkWidths(rows: Row[], { columns, separator }: Table, { close }: Selection): void {
  const usual = medianOf(rows.map(({ cells }) => cells.length));
  const used = Math.max(
    medianOf(rows.map(filledWidth)),
    columns.findLastIndex(({ isHeaded }) => isHeaded) + 1,
  );
  const lastPrice = columns.findLastIndex(
    ({ role }) => isClose(role) || ['open', 'high', 'low'].includes(role ?? ''),
  );
  for (const [i, row] of rows.entries()) {
    const { cells, line } = row;
    const isSplit = hasSplitNumber(row, separator, Math.max(usual, columns.length), used);
    const price = cells[close.index] ?? '';
    // Some programs leave out empty cells at the end. A row that lost another cell, or was cut off, is different.
    const isTrimmed = (): boolean =>
      cells.length > lastPrice &&
      !(i === rows.length - 1 && cells.length === close.index + 1) &&
      [rows[i - 1], rows[i + 1]].some((other) => areAlike(price, other?.cells[close.index] ?? ''));
    const isShort =
      // Between spaces, a heading of two words looks like two columns.
      separator === ' '
        ? cells.length < columns.length
        : cells.length < Math.min(columns.length, usual) && !isMissing(price) && !isTrimmed();
    if (!isSplit && !isShort && filledWidth(row) <= columns.length) continue;
    const expected = isShort ? columns.length : Math.min(used, columns.length);
    const hint = isShort ? '' : quotingHint(separator);
    throw new PriceFileError(`there are ${cells.length} fields where ${expected} are expected.${hint}`, {
      line,
    });
  }
}

/** The rows that have a date, and the number of others that may have been meant as prices. */
export function datedRows(table: Table, selection: Selection): { dated: Row[]; skipped: number } {
  const { rows, columns } = table;
  const { dateColumn, close } = selection;
  const isDated = rows.map(({ cells }) => isDate(cells[dateColumn] ?? ''));
  const [first, last] = [isDated.indexOf(true), isDated.lastIndexOf(true)];
  let skipped = 0;
  for (const [i, { cells, line, broken }] of rows.entries()) {
    if (broken && (isDated[i] || cells.some((cell) => /\n./.test(cell))))
      throw new PriceFileError('a quotation mark is stray, or never closed.', { line });
    if (isDated[i]) continue;
    const date = (cells[dateColumn] ?? '').slice(0, 100);
    const hasPrice = looksLikeNumber(cells[close.index] ?? '');
    if (hasPrice ? STARTS_LIKE_DATE.test(date) : /^\d+[-/.]\w+[-/.]\d+[,;\t|]+\d/.test(date))
      throw new PriceFileError(`${describe(date)} is not a date.`, { line });
    const isBetween = i > first && i < last;
    const roles =
      isBetween && !hasPrice && cells.length > 1 ? cells.map((cell) => readHeading(cell).role) : [];
    if (roles.some(isClose)) {
      // Joined downloads repeat the header. With a title of its own, the table may be another ticker's.
      if (isDated[i - 1] && isDated[i + 1] && columns.every(({ role }, at) => role === roles[at])) continue;
      throw new PriceFileError('a second table starts here. Save each in a file of its own.', { line });
    }
    if (
      isBetween
        ? hasPrice || !cells[0].startsWith('#')
        : hasPrice && !/total|average|sum/i.test(cells.join()) && !/\p{L}/u.test(date)
    )
      skipped++;
  }
  const dated = rows.filter((_, i) => isDated[i]);
  checkWidths(dated, table, selection);
  return { dated, skipped };
}
