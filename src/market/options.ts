// What settles an ambiguous price file.
import { checkChoice, checkKeys, checkName } from '../support/check.js';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export const DECIMAL_MARKS = ['.', ','] as const;
export const DUPLICATE_RULES = ['first', 'last'] as const;

/**
 * The options of {@link parsePriceHistory} and {@link readPriceHistory}. By default each is found from the
 * file, and a {@link PriceFileError} names the one to give if that fails.
 */
export interface PriceFileOptions {
  /**
   * The order of day, month and year in dates such as 01/02/2024. Dates such as 2024-01-02 and 2 Jan 2024
   * are unaffected.
   */
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
  /** The character before the decimals, which decides what 1,234 and 1.234 mean. */
  decimalMark?: '.' | ',';
  /** The ticker to read, if the file has several. */
  ticker?: string;
  /** The heading of the prices to read. Default: the adjusted close, or else the close. */
  column?: string;
  /** Which row to keep, in the file's order, if one date has different prices. */
  duplicates?: 'first' | 'last';
  /** For `readPriceHistory`: the name of the workbook's sheet to read. */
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
