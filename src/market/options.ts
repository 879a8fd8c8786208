// What settles an ambiguous price file, and the error that asks for it.
import { checkChoice, checkKeys, checkName, describe } from '../support/check.js';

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
}

interface Details {
  line?: number;
  option?: keyof PriceFileOptions;
  choices?: readonly string[];
}

const LISTED_CHOICES = 12;

/** A price file cannot be read, or can be read in several ways. */
export class PriceFileError extends Error {
  override readonly name = 'PriceFileError';
  /** The message without its advice on `option`. */
  readonly reason: string;
  /** From 1, if one line is at fault. */
  readonly line: number | undefined;
  /** The option that settles the matter, if one does, and its possible values. */
  readonly option: keyof PriceFileOptions | undefined;
  readonly choices: readonly string[];

  constructor(cause: string, { line, option, choices = [] }: Details = {}) {
    const reason = line === undefined ? cause : `Line ${line}: ${cause}`;
    super(option ? `${reason} Set the option ${option} to ${listChoices(choices)}.` : reason);
    this.reason = reason;
    this.line = line;
    this.option = option;
    this.choices = [...choices];
  }
}

export function listChoices(choices: readonly string[]): string {
  const listed = choices.slice(0, LISTED_CHOICES).map(describe);
  if (choices.length > LISTED_CHOICES) listed.push(`one of ${choices.length - LISTED_CHOICES} more`);
  return [listed.slice(0, -1).join(', '), listed.at(-1)].filter(Boolean).join(' or ');
}

export function checkPriceFileOptions(options: PriceFileOptions): void {
  checkKeys("the price file's options", options, [
    'dateOrder',
    'decimalMark',
    'ticker',
    'column',
    'duplicates',
  ]);
  const { dateOrder, decimalMark, ticker, column, duplicates } = options;
  if (dateOrder !== undefined) checkChoice('dateOrder', dateOrder, DATE_ORDERS);
  if (decimalMark !== undefined) checkChoice('decimalMark', decimalMark, DECIMAL_MARKS);
  if (ticker !== undefined) checkName('ticker', ticker);
  if (column !== undefined) checkName('column', column);
  if (duplicates !== undefined) checkChoice('duplicates', duplicates, DUPLICATE_RULES);
}
