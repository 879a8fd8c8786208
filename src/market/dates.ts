// Dates as people and programs write them. A date is the one that is written, whatever time zone follows it.
import { DATE_ORDERS, type PriceFileOptions } from './options.js';

export type Order = NonNullable<PriceFileOptions['dateOrder']>;
/** The ISO date for each order in which a text is a date. */
type Readings = Partial<Record<Order, string>>;

const DAY_MS = 86_400_000;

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

/** As a spreadsheet's long date begins, in the other languages of `MONTHS`. */
const WEEKDAY = new RegExp(
  '^(?:' +
    [
      '(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch|mo|di|mi|do|fr|sa|so',
      '(?:lun|mar|mercre|jeu|vendre|same)di|dimanche|lun|mar|mer|jeu|ven|sam|dim',
      'lunes|martes|miércoles|jueves|viernes|sábado|domingo|mié|jue|vie|sáb|dom',
      '(?:lune|marte|mercole|giove|vener)dì|sabato|domenica|gio|sab',
      '(?:segunda|terça|quarta|quinta|sexta)(?:-feira)?|seg|ter|qua|qui|sex',
      '(?:maan|dins|woens|donder|vrij|zater|zon)dag|ma|wo|vr|za|zo',
      'poniedziałek|wtorek|środa|czwartek|piątek|sobota|niedziela',
    ].join('|') +
    ')\\.?,? (?=\\d)',
  'iu',
);

/** A two-digit year is the latest one up to next year. */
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

/** From 1, or 0 if the word, in small letters without accents, is no month. */
export const monthNumber = (word: string): number => MONTHS.findIndex((start) => start.test(word)) + 1;

function withMonthName(words: string[], at: number): Readings {
  const month = String(monthNumber(words[at]));
  const [first, second, ...others] = words.filter((_, i) => i !== at);
  if (first === undefined || others.length > 0 || /\D/.test(first + (second ?? ''))) return {};
  if (second === undefined) return first.length === 4 ? inAnyOrder(isoDate(first, month, '1')) : {};
  const [yearFirst, yearLast] = [isoDate(first, month, second), isoDate(second, month, first)];
  return inAnyOrder(first.length === 4 ? yearFirst : yearLast);
}

function wordsOf(text: string): string[] {
  const plain = text.toLowerCase().replace(TIME, ' ').replace(FILLERS, ' ');
  // Between digits, a comma is a separator or a decimal mark.
  if (/^[\d\W]*\d[,;|]\d[\d\W]*$/.test(plain)) return [];
  return (
    plain
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .match(/\d+|\p{L}+/gu) ?? []
  );
}

function bareReadingsOf(text: string): Readings {
  const [, year, , month, day] = /^(\d{4})(-?)(\d\d)\2(\d\d)(?:$|[T ]\d\d:?\d\d)/.exec(text) ?? [];
  const iso = year && isoDate(year, month, day);
  if (iso) return inAnyOrder(iso);
  const spaced = text.replace(/^(\d\d)(\d\d)(\d{4})$/, '$1/$2/$3');
  if (text.length > 80 || /^[-+]?\d*[.,]?\d*$/.test(spaced)) return {};
  // Spreadsheets write a month as Jan-24.
  const words = wordsOf(spaced.replace(/^(\p{L}{3})(?:-| ?')(\d\d)$/u, '1 $1 $2'));
  const named = words.findIndex((word) => /\D/.test(word));
  if (named >= 0) return withMonthName(words, named);
  const [a, b, c] = words;
  if (words.length === 2 && /^\d+[-/]\d+$|年/.test(text)) {
    const [long, short] = a.length === 4 ? [a, b] : [b, a];
    return long.length === 4 ? inAnyOrder(isoDate(long, short, '1')) : {};
  }
  if (words.length !== 3) return {};
  if (a.length === 4) return inAnyOrder(isoDate(a, b, c));
  return { dmy: isoDate(c, b, a), mdy: isoDate(c, a, b), ymd: isoDate(a, b, c) };
}

/** A year, a spreadsheet's count of days from 1927 to 2091, or Unix time in seconds, ms or µs. */
function fromCount(text: string): string | undefined {
  if (/^\d{4}([.,]0)?$/.test(text)) return isoDate(text.slice(0, 4), '1', '1');
  if (/^\d{16}$/.test(text)) return fromCount(text.slice(0, 13));
  if (!/^(\d{5}|\d{9,10}|\d{12,13})([.,]\d+)?$/.test(text)) return undefined;
  const count = parseInt(text, 10);
  if (count >= 70_000 && count < 1e5) return undefined;
  const time = count < 1e5 ? (count - 25_569) * DAY_MS : count < 1e10 ? count * 1000 : count;
  return new Date(time).toISOString().slice(0, 10);
}

const hasReading = (readings: Readings): boolean => DATE_ORDERS.some((order) => readings[order]);

/** A weekday is dropped only if it must be, since "mar" is also March. */
function readingsOf(text: string): Readings {
  const readings = bareReadingsOf(text);
  return hasReading(readings) || !WEEKDAY.test(text) ? readings : bareReadingsOf(text.replace(WEEKDAY, ''));
}

export const looksLikeDate = (text: string): boolean => hasReading(readingsOf(text));

/** In a column of dates, a bare count is one too. */
export function datesIn(text: string): Readings {
  const readings = readingsOf(text);
  return hasReading(readings) ? readings : inAnyOrder(fromCount(text));
}

export const YEAR_AND_FRACTION = /^(1[6-9]|2[0-3])\d\d[.,]\d+$/;

/** Six digits, or five where a spreadsheet dropped the zero from 090311. From 70000, five are not a count of days. */
export const SIX_DIGITS = /^(?!0{6})(\d{6}|[7-9]\d{4})([.,]0)?$/;

/** `spellShortDates` reads these, or refuses them. */
const isShortDate = (text: string): boolean => YEAR_AND_FRACTION.test(text) || SIX_DIGITS.test(text);

export const isDate = (text: string): boolean => isShortDate(text) || hasReading(datesIn(text));

/** A number that is a date even with no heading to say so: Unix time from 1985 to 2033, 2024.03, or YYMMDD and the like. */
export const isBareDate = (text: string): boolean =>
  /^([5-9]|1\d)\d{8}(\d{3}|\d{6}|\.0+)?$/.test(text) ||
  /^(1[89]|20)\d\d[.,](0[1-9]|1[0-2]?)$/.test(text) ||
  (/^\d{6}$/.test(text) &&
    (looksLikeDate(text.replace(/^(..)(..)/, '$1/$2/')) || looksLikeDate(`${text}01`)));

/** A year or a month, with no day. */
export const isPeriod = (text: string): boolean =>
  /^(\d{4}([-/.,年]\d\d?月?)?|(19|20)\d{4}|\d\d?[-/]\d{4}|\p{L}+\.?[- ']+\d{2,4})$/u.test(text);

/** As 2024-01-02. Some engines read 31 February as a day of March, so it must also read back the same. */
export const isIsoDate = (text: string): boolean =>
  /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) === true;

export function gapsInDays(dates: readonly string[]): number[] {
  return dates.slice(1).map((date, i) => (Date.parse(date) - Date.parse(dates[i])) / DAY_MS);
}
