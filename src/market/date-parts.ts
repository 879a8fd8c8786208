// A date that is spread over columns for the year, the month and the day.
import { describe } from '../support/check.js';
import { lettersOf } from './adjusted-headings.js';
import { isDate, looksLikeDate, monthNumber } from './dates.js';
import { PriceFileError } from './errors.js';
import { roleOf } from './headings.js';
import type { Row } from './rows.js';

/** The column of each part. */
export interface DateParts {
  year: number;
  month?: number;
  quarter?: number;
  day?: number;
}

const HEADINGS: Record<keyof DateParts, string> = {
  year: 'year yr yyyy yy y jahr année an año anno ano jaar rok год 年 年份 년 연도 년도',
  month: 'month mon mo mth mm m period monat mois mes mese maand miesiąc месяц 月 月份 월',
  quarter: 'quarter qtr q quartal trimestre kwartaal квартал 季度 四半期 분기',
  day: 'day dd d dy date dayofmonth tag jour día giorno dag dzień день число 日 일',
};

function monthIn(text: string): number {
  const [, digits] = /^M?(\d\d?)(?:[.,]0|[月월])?$/.exec(text) ?? [];
  return digits ? Number(digits) : monthNumber(lettersOf(text));
}

const FORMS: Record<keyof DateParts, (text: string) => boolean> = {
  year: (text) => /^(\d\d|[12]\d{3})([.,]0|[年년])?$/.test(text),
  month: (text) => monthIn(text) >= 1 && monthIn(text) <= 12,
  quarter: (text) => /^Q?[1-4]$/i.test(text),
  day: (text) => /^[0-3]?\d([.,]0|[日일])?$/.test(text),
};

let words: Record<string, string[]> | undefined;

/** Headings such as MO and DD are also tickers, so the cells must agree. A column of whole dates comes first. */
export function findDateParts(headings: string[], rows: Row[]): DateParts | undefined {
  words ??= Object.fromEntries(
    Object.entries(HEADINGS).map(([part, all]) => [part, all.split(' ').map(lettersOf)]),
  );
  const plain = headings.map((heading) => lettersOf(heading.slice(0, 30)));
  if (!plain.some((heading) => words!.year.includes(heading))) return undefined;
  const isMostly = (index: number, test: (text: string) => boolean): boolean => {
    const texts = rows.map(({ cells }) => cells[index]).filter(Boolean);
    return 2 * texts.filter(test).length > texts.length;
  };
  const [year, month, quarter, day] = (['year', 'month', 'quarter', 'day'] as const).map((part) => {
    const index = plain.findIndex((heading, i) => words![part].includes(heading) && isMostly(i, FORMS[part]));
    return index < 0 ? undefined : index;
  });
  if (year === undefined) return undefined;
  // Under "Time", 160000 is 4 pm.
  const testFor = (heading: string, i: number): typeof isDate =>
    roleOf(heading) === 'date' && plain[i] !== 'time' ? isDate : looksLikeDate;
  if (headings.some((heading, i) => i !== year && isMostly(i, testFor(heading, i)))) return undefined;
  // A period of 1 to 4 may be a quarter.
  const isMonth =
    month !== undefined && (plain[month] !== 'period' || !isMostly(month, (text) => /^\d+$/.test(text)));
  if (isMonth) return { year, month, day };
  return quarter === undefined ? undefined : { year, quarter };
}

/** Puts each row's whole date in its column of years. A year may be written only where it changes. */
export function joinDateParts(rows: Row[], parts: DateParts): Row[] {
  const { year, month, quarter, day } = parts;
  let lastYear = '';
  return rows.map((row) => {
    const { cells, line } = row;
    const [within, dayText] = [
      cells[(month ?? quarter)!] ?? '',
      day === undefined ? '1' : (cells[day] ?? ''),
    ];
    const isWithin = FORMS[month === undefined ? 'quarter' : 'month'](within);
    const yearText = cells[year] || (isWithin ? lastYear : '');
    if (!FORMS.year(yearText)) return row;
    lastYear = yearText;
    // A year's total or average has no month.
    if (!isWithin && !/^\d+$/.test(within))
      return { ...row, cells: Object.assign([...cells], { [year]: '' }) };
    const number = month === undefined ? 3 * Number(within.slice(-1)) - 2 : monthIn(within);
    const name = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ')[number - 1];
    const date = `${day === undefined ? '' : `${parseInt(dayText, 10)} `}${name}-${/^\d+/.exec(yearText)![0]}`;
    if (!isWithin || !FORMS.day(dayText) || !looksLikeDate(date)) {
      const written = [yearText, within, ...(day === undefined ? [] : [dayText])].join(' ');
      throw new PriceFileError(`${describe(written)} is not a date.`, { line });
    }
    return { ...row, cells: Object.assign([...cells], { [year]: date }) };
  });
}
