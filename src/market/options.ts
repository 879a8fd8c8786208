// What settles an ambiguous price file.
import { checkChoice, checkKeys, checkName } from '../support/check.js';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export const DECIMAL_MARKS = ['.', ','] as const;
export const DUPLICATE_RULES = ['first', 'last'] as const;

/** A file needs these only when a `PriceFileError` asks for one. */
export interface PriceFileOptions {
  /** How to read 01/02/2024. Dates such as 2024-01-02 and 2 Jan 2024 are unaffected. */
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
  decimalMark?: '.' | ',';
  /** Which of several to read. */
  ticker?: string;
  /** The heading of the prices. */
  column?: string;
  /** Which row counts, in the file's order, when a date has different prices. */
  duplicates?: 'first' | 'last';
  /** The name of a workbook's sheet, for `readPriceHistory`. */
  sheet?: string;
}

export function checkPriceFileOptions(options: PriceFileOptions): void {
  checkKeys("the price file's options", options, [
    'dateOrder',
    'decimalMark',
    'ticker',
    'column',
    'duplicates',
    'sheet',
  ]);
  const { dateOrder, decimalMark, ticker, column, duplicates, sheet } = options;
  if (dateOrder !== undefined) checkChoice('dateOrder', dateOrder, DATE_ORDERS);
  if (decimalMark !== undefined) checkChoice('decimalMark', decimalMark, DECIMAL_MARKS);
  if (ticker !== undefined) checkName('ticker', ticker);
  if (column !== undefined) checkName('column', column);
  if (sheet !== undefined) checkName('sheet', sheet);
  if (duplicates !== undefined) checkChoice('duplicates', duplicates, DUPLICATE_RULES);
}
