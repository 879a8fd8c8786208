import Papa from 'papaparse';

export type Cell = string | number | null | undefined;

/** A spreadsheet would run text that starts like this, so it gets a leading apostrophe. */
const FORMULA = /^\s*[=+\-@]|^[\t\r]/;

/** Quotes tell text from a number, and from an empty cell. */
export function quotedCell(text: string): string {
  return Papa.unparse([[text]], { escapeFormulae: FORMULA, quotes: true });
}

/** Numbers keep every digit. */
export function toCsv(rows: Cell[][]): string {
  // Some spreadsheets split at semicolons or tabs, which would start a new cell inside a name.
  const quotes = (cell: unknown): boolean => typeof cell === 'string' && /[;\t]/.test(cell);
  return `${Papa.unparse(rows, { escapeFormulae: FORMULA, quotes, newline: '\n' })}\n`;
}
