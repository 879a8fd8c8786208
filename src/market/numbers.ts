// Amounts, with either decimal mark, thousands marks and currency signs.
import { describe } from '../support/check.js';
import { TableError } from './errors.js';
import { DECIMAL_MARKS } from './options.js';
import type { Cell } from './rows.js';

export type DecimalMark = '.' | ',';

const MISSING =
  /^(|null|nan|none|nil|#?n\/?[ad]|n\.a\.|#n\/a n\/a|#nv|#(div\/0|value|ref|num)!|<na>|\.|[-–—]+)$/i;

/** A sign or code such as $, R$, USD or zł. Any other character counts, since a code page may have garbled it. */
const CURRENCY = String.raw`[A-Z]{0,2} ?[$¢£¥€]|[$£] ?[A-Z]{2}|[A-Z]{3}|GBp|p|[Kk]r\.?|Fr\.?|Rs\.?|z[ł³]|Kč|Ft|руб\.?|[^\0-\x7f−–万亿億\p{N}]{1,3}`;
const AMOUNT = new RegExp(
  String.raw`^(?<before>[-−–+(]?) ?(?:${CURRENCY})? ?(?<inside>[-−–(]?) ?(?<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)` +
    String.raw`(?:[eE](?<exponent>[-+]?\d{1,3}))? ?(?<scale>[kKmMbB万亿億])? ?(?:${CURRENCY})? ?(?<after>[-)]?)$`,
  'u',
);
const SCALES: Record<string, number> = { k: 3, m: 6, b: 9, 万: 4, 亿: 8, 億: 8 };

/** Groups of three, or of two before the last as in India. */
const GROUPED = {
  '.': /^(\d*|[1-9]\d{0,2}([,' ])(\d{3}\2)*\d{3}|[1-9]\d?,(\d\d,)+\d{3})(\.\d*)?$/,
  ',': /^(\d*|[1-9]\d{0,2}([.' ])(\d{3}\2)*\d{3})(,\d*)?$/,
};

export const isMissing = (text: string): boolean => MISSING.test(text);

/** NaN unless the text is an amount with that mark. `scaled` allows 1.25M. */
export function amountOf(text: string, mark: DecimalMark, scaled = false): number {
  if (mark === '.' && /^\d{1,20}(\.\d+)?$/.test(text)) return Number(text);
  if (text.length > 60) return NaN;
  // Ê is the no-break space of a Mac's code page, read as Windows's.
  const parts = AMOUNT.exec(text.replace(/[\sÊ]+/g, ' ').replace(/[’Õ]/g, "'"))?.groups;
  if (!parts || !GROUPED[mark].test(parts.digits) || (parts.scale && !scaled)) return NaN;
  const [whole, fraction = ''] = parts.digits.split(mark);
  const exponent = Number(parts.exponent ?? 0) + (parts.scale ? SCALES[parts.scale.toLowerCase()] : 0);
  const size = Number(`${whole.replace(/\D/g, '')}.${fraction}0e${exponent}`);
  if (size === Infinity) return NaN;
  return /[-−–()]/.test(parts.before + parts.inside + parts.after) ? -size : size;
}

const marksOf = (text: string): DecimalMark[] =>
  DECIMAL_MARKS.filter((mark) => !Number.isNaN(amountOf(text.replace(/ ?%$/, ''), mark, true)));

export const looksLikeNumber = (text: string): boolean => /\d/.test(text) && marksOf(text).length > 0;

/** Whether two amounts are within a factor of 2, by a mark that fits both. */
export const areAlike = (a: string, b: string): boolean =>
  DECIMAL_MARKS.some(
    (mark) => amountOf(a, mark) < 2 * amountOf(b, mark) && amountOf(b, mark) < 2 * amountOf(a, mark),
  );

/** By the first cell that fits only one. `readAmount` refuses a later cell that disagrees. */
export function provedMark(cells: readonly Cell[]): DecimalMark | undefined {
  const proof = cells.find(({ text }) => /[.,]/.test(text) && marksOf(text).length === 1);
  return proof && marksOf(proof.text)[0];
}

/** The prices decide, then the file's other numbers, then the custom of its separator. */
export function findDecimalMark(
  prices: readonly Cell[],
  others: () => Cell[],
  custom?: DecimalMark,
): DecimalMark {
  const mark = provedMark(prices) ?? provedMark(others()) ?? custom;
  const doubtful = prices.find(({ text }) => /[.,]/.test(text) && looksLikeNumber(text));
  if (mark || !doubtful) return mark ?? '.';
  const [small, large] = DECIMAL_MARKS.map((each) => amountOf(doubtful.text, each)).sort((a, b) => a - b);
  throw new TableError(
    `${describe(doubtful.text)} could be ${small} or ${large}, and no other number shows which.`,
    { line: doubtful.line, option: 'decimalMark', choices: DECIMAL_MARKS },
  );
}

/** NaN if the cell is empty, or says so. */
export function readAmount({ text, line }: Cell, heading: string, mark: DecimalMark, scaled = false): number {
  if (isMissing(text)) return NaN;
  const amount = amountOf(text, mark, scaled);
  if (!Number.isNaN(amount)) return amount;
  const fitsOther = !Number.isNaN(amountOf(text, mark === '.' ? ',' : '.', scaled));
  const cause = fitsOther ? `does not fit the file's decimal mark, "${mark}"` : 'is not a number';
  throw new TableError(`${describe(text)} under ${describe(heading)} ${cause}.`, { line });
}
