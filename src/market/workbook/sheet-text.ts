// A sheet as text with tabs, so that one reader serves workbooks and CSV files, and a line's number is its row's.
import { checkSize } from '../decode.js';
import { isDate } from '../dates.js';
import { type DecimalMark, findDecimalMark } from '../numbers.js';

export interface Sheet {
  name: string;
  /** Text, numbers, dates, booleans and nulls. */
  rows: unknown[][];
}

export interface SheetText {
  text: string;
  decimalMark?: DecimalMark;
}

function dateText(date: Date): string {
  // A fraction of a day can fall just short of midnight.
  const iso = new Date(Math.round(date.getTime() / 1000) * 1000).toJSON() ?? '#VALUE!';
  // A time of day is stored on the day before the calendar starts.
  if (/^(1899-12-3[01]|1904-01-01)T/.test(iso)) return iso.slice(11, 19);
  return iso.replace(/(T00:00:00)?\.000Z$/, '').replace('T', ' ');
}

/** Stored numbers have no decimal mark of their own, so they take that of the numbers that were typed as text. */
export function decimalMarkOf({ rows }: Sheet): DecimalMark | undefined {
  if (!rows.some((row) => row.some((value) => typeof value === 'number' && !Number.isInteger(value))))
    return undefined;
  const typed = rows.flatMap((row, i) =>
    row
      .filter(
        (value): value is string => typeof value === 'string' && /\d[.,]\d/.test(value) && !isDate(value),
      )
      .map((text) => ({ text, line: i + 1 })),
  );
  return findDecimalMark(typed, () => []);
}

export function textOf({ rows }: Sheet, decimalMark?: DecimalMark): SheetText {
  let size = 0;
  const cellText = (value: unknown, _: number, row: unknown[]): string => {
    if (value instanceof Date) return dateText(value);
    if (typeof value === 'number') return String(value).replace('.', decimalMark ?? '.');
    const text = String(value ?? '').replace(/[\t\r\n]+/g, ' ');
    // Many cells may share one long text.
    checkSize((size += text.length));
    // A single column may hold the lines of a CSV file, quotes and all.
    return row.length > 1 && text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return { text: rows.map((row) => row.map(cellText).join('\t')).join('\n'), decimalMark };
}
