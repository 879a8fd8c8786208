import { describe } from '../support/check.js';
import type { PriceFileOptions } from './options.js';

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
