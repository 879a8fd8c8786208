// What one cell holds. A price file's cells are known to be money, but these may be anything, so fewer forms pass.
import { amountOf, isMissing, readAmount, type DecimalMark } from '../numbers.js';
import { describe } from '../../support/check.js';
import { TableError } from '../errors.js';
import { DECIMAL_MARKS } from '../options.js';
import type { Cell } from '../rows.js';

const CODES =
  'USD EUR GBP JPY CHF CAD AUD NZD CNY RMB HKD SGD INR KRW TWD SEK NOK DKK PLN CZK HUF RON RUB UAH TRY ILS AED SAR ' +
  'ZAR NGN KES EGP BRL MXN ARS CLP COP IDR MYR PHP THB VND';
/** Not any three capitals, which would make a number of the code INV-104. Û is a Mac's €, read as Windows's. */
const CURRENCY = new RegExp(
  String.raw`^([A-Z]{0,2}\p{Sc}|[$£][A-Z]{2}|${CODES.replaceAll(' ', '|')}|[Kk]r|Fr|Rs|z[ł³]|Kč|Ft|руб|[円元원Û])$`,
  'u',
);
const PLAIN = /^-?\d{1,20}(\.\d{1,30})?$/;
/** How a spreadsheet's accounting format shows 0. */
const ACCOUNTING_ZERO = /^(\p{Sc}\s*[-–]|[-–]\s*\p{Sc})$/u;

/** "%", a currency, or whatever else stands beside the digits. */
export function unitOf(text: string): string {
  if (PLAIN.test(text)) return '';
  const unit = text.replace(/(?<=[\d.,])[eE][-+]?\d+|[-−–+()\d.,'’ÕÊ\s]/g, '');
  // Only in money is 1.5M sure to be millions, and not metres.
  return /\d ?[kKmMbB]/.test(text) && /\p{Sc}/u.test(unit) ? unit.replace(/^[kKmMbB]|[kKmMbB]$/, '') : unit;
}

export const withoutPercent = (text: string): string => text.replace(/^%\s*|\s*%/, '');

export function isNumber(text: string, marks: readonly DecimalMark[] = DECIMAL_MARKS): boolean {
  if (marks.includes('.') && PLAIN.test(text)) return true;
  // Most labels and dates end here, which saves time.
  if (text.length > 60 || /\t|[a-z]{3}|\d[-/:]\d/.test(text)) return false;
  if (!/\d/.test(text)) return ACCOUNTING_ZERO.test(text);
  const unit = unitOf(text);
  const signs = text.replace(/[eE][-+]|[^-−–+()]/g, '');
  return (
    (unit === '' || unit === '%' || CURRENCY.test(unit)) &&
    /^([-−–+]?|\(\))$/.test(signs) &&
    marks.some((mark) => !Number.isNaN(amountOf(withoutPercent(text), mark, true)))
  );
}

export const isText = (text = ''): boolean => !isMissing(text) && !isNumber(text);

export function readNumber({ text, line }: Cell, heading: string, mark: DecimalMark): number {
  if (!isNumber(text))
    throw new TableError(`${describe(text)} under ${describe(heading)} is not a number.`, { line });
  if (ACCOUNTING_ZERO.test(text)) return 0;
  // Adding 0 turns -0 into 0.
  const amount = readAmount({ text: withoutPercent(text), line }, heading, mark, true) + 0;
  if (!text.includes('%')) return amount;
  // Dividing would make 0.011000000000000001 of 1.1%.
  const [digits, exponent] = amount.toExponential().split('e');
  return Number(`${digits}e${Number(exponent) - 2}`);
}
