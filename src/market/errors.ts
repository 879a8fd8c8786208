import { describe } from '../support/check.js';
import type { PriceFileOptions } from './options.js';

interface Details<Option> {
  line?: number;
  option?: Option;
  choices?: readonly string[];
}

const LISTED_CHOICES = 12;

/** Thrown for a table that cannot be read, or can be read in several ways. */
export class TableError<Option extends string = 'column' | 'decimalMark' | 'sheet'> extends Error {
  override readonly name: string = 'TableError';
  /** The message without its advice on `option`. */
  readonly reason: string;
  /** The line at fault, counted from 1, if there is one. */
  readonly line: number | undefined;
  /** The option that would settle how to read the file, if one would. */
  readonly option: Option | undefined;
  /** The possible values of `option`. */
  readonly choices: readonly string[];

  constructor(cause: string, { line, option, choices = [] }: Details<Option> = {}) {
    const reason = line === undefined ? cause : `Line ${line}: ${cause}`;
    // Only the price reader takes its column among the options.
    const setting = option === 'column' && new.target === TableError ? 'the column' : `the option ${option}`;
    super(option ? `${reason} Set ${setting} to ${listChoices(choices)}.` : reason);
    this.reason = reason;
    this.line = line;
    this.option = option;
    this.choices = [...choices];
  }
}

/** Thrown for a price file that cannot be read, or can be read in several ways. */
export class PriceFileError extends TableError<keyof PriceFileOptions> {
  override readonly name = 'PriceFileError';
}

/** The code that all tables share throws a `TableError`, but callers of the price reader catch its own class. */
export function asPriceFileError(error: unknown): unknown {
  if (!(error instanceof TableError) || error instanceof PriceFileError) return error;
  const { reason, line, option, choices } = error as TableError;
  return Object.assign(new PriceFileError(reason, { option, choices }), { line });
}

export function listChoices(choices: readonly string[]): string {
  const listed = choices.slice(0, LISTED_CHOICES).map(describe);
  if (choices.length > LISTED_CHOICES) listed.push(`one of ${choices.length - LISTED_CHOICES} more`);
  return [listed.slice(0, -1).join(', '), listed.at(-1)].filter(Boolean).join(' or ');
}
