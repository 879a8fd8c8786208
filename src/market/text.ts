// A file's text, made ready for the search for its table.
import { describe } from '../support/check.js';
import { formatNumber } from '../support/text.js';
import { TableError } from './errors.js';

/** A comma comes after the others because it may be a decimal mark. */
export const SEPARATORS = ['\t', ';', '|', ','];
/** The header must be within this many characters and rows of the start. */
const SEARCHED_LENGTH = 200_000;
export const SEARCHED_ROWS = 200;
/** A little more than a spreadsheet holds. */
const MAX_LINES = 1_100_000;

export interface Prepared {
  text: string;
  /** The part that holds the header. */
  start: string;
  /** The separator that a `sep=` line names. */
  declared?: string;
}

/** A web page or JSON. */
export const isMarkup = (start: string): boolean => /^\s*(<(!doctype|html)|[[{]\s*["{[])/i.test(start);

/** `lack` says what is wrong if the file is at least text, as in "has no numbers". */
export function refuse(text: string, lack: string): never {
  const start = text.slice(0, 2000).replace(/\s+/g, ' ').trim();
  if (text.trim() === '') throw new TableError('The file is empty.');
  if (/[\p{Cc}]/u.test(start)) throw new TableError('The file is not text in UTF-8, UTF-16 or a code page.');
  const kind = /^<(!|\?|html|head|body)/i.test(start)
    ? 'is a web page, not a table'
    : /^[[{]/.test(start)
      ? 'is JSON, not a table'
      : lack;
  throw new TableError(`The file ${kind}. It starts with ${describe(start)}.`);
}

/** A spreadsheet that expects another separator opens each line as one cell, and saves it in quotes. */
function unwrap(text: string, isOneCell: (quoted: string) => boolean): string {
  const lines = text.slice(0, 2000).split('\n', 3).filter(Boolean);
  if (!lines.every((line) => /^"([^"]|"")*[,;]([^"]|"")*"$/.test(line) && !isOneCell(line.slice(1, -1))))
    return text;
  return text.replace(/^"(.*)"$/gm, (_, line: string) => line.replaceAll('""', '"'));
}

/** `isOneCell` tells a line that is rightly in quotes, such as "1,234.50". */
export function prepareText(source: string, isOneCell: (quoted: string) => boolean = () => false): Prepared {
  const whole = source.replace(/\r\n?/g, '\n').replace(/[\ufeff\u200b\u200e\u200f]/g, '');
  const [declaration = '', declared] = /^"?sep=([^\w\n"\\\]^])"?[,;\t]*(?=\n)/i.exec(whole) ?? [];
  if (whole.split('\n', MAX_LINES + 1).length > MAX_LINES)
    throw new TableError(`The file has more than ${formatNumber(MAX_LINES)} lines.`);
  const text = unwrap(whole.slice(declaration.length), isOneCell);
  return { text, start: text.slice(0, SEARCHED_LENGTH), declared };
}
