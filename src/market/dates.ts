// Dates as people and programs write them. A date is the one that is written, whatever time zone follows it.
import { describe } from '../support/check.js';
import { DATE_ORDERS, PriceFileError, type PriceFileOptions } from './options.js';
import type { Cell } from './rows.js';

type Order = NonNullable<PriceFileOptions['dateOrder']>;
/** The ISO date for each order in which a text is a date. */
type Readings = Partial<Record<Order, string>>;

export const DAY_MS = 86_400_000;

/** How the months begin in English, German, French, Spanish, Italian, Portuguese, Dutch and Polish. */
const MONTHS = [
  /^(jan|ene|gen|sty)/,
  /^(feb|fev|lut)/,
  /^(mar|mrz|mrt|maa|maer)/,
  /^(apr|avr|abr|kwi)/,
  /^(may|mai|mag|mei|maj)/,
  /^(jun|juin|giu|cze)/,
  /^(jul|juil|lug|lip)/,
  /^(aug|aou|ago|sie)/,
  /^(sep|set|wrz)/,
  /^(oct|okt|ott|out|paz)/,
  /^(nov|lis)/,
  /^(dec|dez|dic|gru)/,
];
const TIME =
  /(?:t|\s|,)\s*(?:at )?\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s*[ap]\.?m\.?)?(?:\s*[a-z]{1,5})?(?:\s*[+-]\d\d?(?::?\d\d)?)?/;
const FILLERS =
  /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b|[年月日년월일]|\(.*\)$/g;

/** A two-digit year is the latest one that is not in the future. */
function fullYear(digits: string): number {
  if (digits.length !== 2) return digits.length === 4 ? Number(digits) : NaN;
  const latest = new Date().getUTCFullYear() + 1;
  return latest - ((latest - Number(digits)) % 100);
}

function isoDate(yearDigits: string, month: string, day: string): string | undefined {
  const year = fullYear(yearDigits);
  if (!(year >= 1600 && year < 2400) || month.length > 2 || day.length > 2) return undefined;
  const date = new Date(Date.UTC(year, Number(month) - 1, Number(day)));
  return date.getUTCMonth() + 1 === Number(month)
    ? `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`
    : undefined;
}

const inAnyOrder = (date: string | undefined): Readings => (date ? { dmy: date, mdy: date, ymd: date } : {});

function withMonthName(words: string[], at: number): Readings {
  const month = String(MONTHS.findIndex((start) => start.test(words[at])) + 1);
  const [first, second, ...others] = words.filter((_, i) => i !== at);
  if (first === undefined || others.length > 0 || /\D/.test(first + (second ?? ''))) return {};
  if (second === undefined) return first.length === 4 ? inAnyOrder(isoDate(first, month, '1')) : {};
  const [yearFirst, yearLast] = [isoDate(first, month, second), isoDate(second, month, first)];
  return inAnyOrder(first.length === 4 ? yearFirst : yearLast);
}

function readingsOf(text: string): Readings {
  const [, year, month, day] = /^(\d{4})-?(\d\d)-?(\d\d)(?:$|[T ]\d\d:?\d\d)/.exec(text) ?? [];
  if (year && (text[4] === '-') === (text[7] === '-') && isoDate(year, month, day))
    return inAnyOrder(isoDate(year, month, day));
  if (text.length > 80 || /^[-+]?\d*[.,]?\d*$/.test(text.replace(/^(\d\d)(\d\d)(\d{4})$/, '$1/$2/$3')))
    return {};
  const plain = text
    .toLowerCase()
    .replace(TIME, ' ')
    .replace(FILLERS, ' ')
    .normalize('NFKD')
    .replace(/\p{M}/gu, '');
  const words: string[] = plain.replace(/^(\d\d)(\d\d)(\d{4})$/, '$1/$2/$3').match(/\d+|\p{L}+/gu) ?? [];
  const named = words.findIndex((word) => /\D/.test(word));
  if (named >= 0) return withMonthName(words, named);
  const [a, b, c] = words;
  if (words.length === 2 && /^\d+[-/]\d+$|年/.test(text)) {
    const [long, short] = a.length === 4 ? [a, b] : [b, a];
    return long.length === 4 ? inAnyOrder(isoDate(long, short, '1')) : {};
  }
  if (words.length !== 3 || /\d,\d/.test(plain)) return {};
  if (a.length === 4) return inAnyOrder(isoDate(a, b, c));
  return { dmy: isoDate(c, b, a), mdy: isoDate(c, a, b), ymd: isoDate(a, b, c) };
}

/** A spreadsheet's count of days from 1927 to 2091, or Unix time in seconds or milliseconds. */
function fromCount(text: string): string | undefined {
  if (!/^(\d{5}|\d{9,10}|\d{12,13})([.,]\d+)?$/.test(text)) return undefined;
  const count = parseInt(text, 10);
  if (count >= 70_000 && count < 1e5) return undefined;
  const time = count < 1e5 ? (count - 25_569) * DAY_MS : count < 1e10 ? count * 1000 : count;
  return new Date(time).toISOString().slice(0, 10);
}

const hasReading = (readings: Readings): boolean => DATE_ORDERS.some((order) => readings[order]);

export const looksLikeDate = (text: string): boolean => hasReading(readingsOf(text));

/** Under a heading that says "date", a bare count is one too. */
export const isDate = (text: string): boolean => looksLikeDate(text) || fromCount(text) !== undefined;

export function gapsInDays(dates: readonly string[]): number[] {
  return dates.slice(1).map((date, i) => (Date.parse(date) - Date.parse(dates[i])) / DAY_MS);
}

/** In one direction, and at a steady pace of at most a quarter, but for weekends and holidays. */
function isSteady(dates: string[]): boolean {
  const gaps = gapsInDays([...new Set(dates)]);
  const sizes = gaps.map(Math.abs).sort((a, b) => a - b);
  const usual = sizes[sizes.length >> 1];
  const isOneWay = gaps.every((gap) => gap * gaps[0] > 0);
  return (
    sizes.length >= 2 &&
    isOneWay &&
    usual <= 92 &&
    sizes[0] >= usual / 2 - 4 &&
    sizes[sizes.length - 1] <= 2 * usual + 7
  );
}

/** `custom` is the order that the file's source is known to use. */
export function readDates(
  cells: readonly Cell[],
  given: Order | undefined,
  custom: Order | undefined,
): string[] {
  const readings = cells.map(({ text }) => {
    const found = readingsOf(text);
    return hasReading(found) ? found : inAnyOrder(fromCount(text));
  });
  const datesIn = (order: Order): string[] => readings.map((each) => each[order] as string);
  let orders: readonly Order[] = given ? [given] : DATE_ORDERS;
  for (const [i, { text, line }] of cells.entries()) {
    const left = orders.filter((order) => readings[i][order]);
    if (left.length === 0) {
      const source = given ? 'dateOrder gives' : 'the dates before it have';
      throw new PriceFileError(
        `${describe(text)} is not a date in the order ${orders.join(' or ')}, which ${source}.`,
        { line },
      );
    }
    orders = left;
  }
  const differs = (i: number): boolean =>
    orders.some((order) => readings[i][order] !== readings[i][orders[0]]);
  const doubtful = cells.find((_, i) => differs(i));
  if (!doubtful) return datesIn(orders[0]);
  const steady = orders.filter((order) => isSteady(datesIn(order)));
  if (steady.length === 1) return datesIn(steady[0]);
  // No country writes the month first with dots.
  const usual = /^\d\d?\. ?\d\d?\. ?\d{4}/.test(doubtful.text) ? 'dmy' : custom;
  if (usual && orders.includes(usual)) return datesIn(usual);
  const meanings = new Set(orders.map((order) => readings[cells.indexOf(doubtful)][order]));
  throw new PriceFileError(
    `${describe(doubtful.text)} could be ${[...meanings].join(' or ')}, and no other date shows which.`,
    { line: doubtful.line, option: 'dateOrder', choices: orders },
  );
}
