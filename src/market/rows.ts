// Text as rows of trimmed cells, each of which knows its line.
import Papa from 'papaparse';

export interface Row {
  line: number;
  cells: string[];
  /** A quote in it is stray or never closed, so it may have swallowed later lines. */
  broken: boolean;
}

export interface Cell {
  line: number;
  text: string;
  /** What the file has, if `text` spells it another way. */
  written?: string;
}

export const cellOf = ({ line, cells }: Row, column: number): Cell => ({ line, text: cells[column] ?? '' });

export const filledWidth = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;

/**
 * Whether a number such as 1,234.50 seems to have been split at its comma. That is suspected only in a row with more
 * than `width` cells, or with text beyond its first `used`.
 */
export function hasSplitNumber(row: Row, separator: string, width: number, used: number): boolean {
  const isWide = row.cells.length > width || filledWidth(row) > used;
  return separator === ',' && isWide && /(^|,)[^\d,]*\d{1,3},\d{3}(\.\d+)?(,|$)/.test(row.cells.join());
}

/** The end of the message for a row with too many cells. */
export const quotingHint = (separator: string): string =>
  separator === ',' ? ' A number with a comma in it needs quotes.' : '';

/** As in: "Acme" daily prices. */
const QUOTING_TITLE = /^"([^"\n]*)"(?= \p{L})/gmu;

/** Spreadsheets write ="…" or a leading apostrophe to keep a cell as text. */
const unguard = (cell: string): string => cell.replace(/^="(.*)"$|^'(.*?)'?$/, '$1$2');
const narrow = (cell: string): string => cell.replace(/[\uff01-\uff5e]+/g, (wide) => wide.normalize('NFKC'));
const tidy = (cell: string): string => unguard(narrow(cell).trim());

/** Leaves out empty rows. With a space as the separator, any run of them is one, but a time stays with its date. */
export function splitRows(text: string, separator: string): Row[] {
  const prepared =
    separator === ' '
      ? text
          .replace(/[ \t]+/g, ' ')
          .replace(/^ | $/gm, '')
          .replace(/(?<=\d) (?=\d\d?:\d\d)/g, 'T')
      : text.replace(new RegExp(`([${separator}]) +"`, 'g'), '$1"').replace(QUOTING_TITLE, '$1');
  const { data, errors } = Papa.parse<string[]>(prepared, { delimiter: separator, newline: '\n' });
  const broken = new Set(errors.map(({ row }) => row));
  const rows: Row[] = [];
  let line = 1;
  for (const [i, raw] of data.entries()) {
    const cells = raw.map(tidy);
    if (cells.some(Boolean)) rows.push({ line, cells, broken: broken.has(i) });
    line++;
    for (const cell of raw) if (cell.includes('\n')) line += cell.split('\n').length - 1;
  }
  return rows;
}
