// Dates that have several prices. Keeping one of them is right only if they are one instrument's, on one day.
import { describe } from '../support/check.js';
import { isDate, isPeriod } from './dates.js';
import { PriceFileError } from './errors.js';
import { isMissing, looksLikeNumber } from './numbers.js';
import { DUPLICATE_RULES, type PriceFileOptions } from './options.js';
import type { Row } from './rows.js';
import type { Column, Table } from './table.js';

interface Priced {
  date: string;
  close: number;
  row: Row;
}

/** A column that tells apart all the rows of each date, with names that come again on other dates. */
export function findLabels({ columns }: Table, rows: Row[], dateColumn: number): Column | undefined {
  const dates = new Set(rows.map(({ cells }) => cells[dateColumn]));
  if (dates.size === rows.length) return undefined;
  return columns.find(({ index, heading, role }) => {
    if (role || index === dateColumn) return false;
    const names = [...new Set(rows.map(({ cells }) => cells[index] ?? ''))];
    const isName = (text: string): boolean =>
      /(\b|_)id$|permno|gvkey|code|代码|コード|코드/i.test(heading) ||
      (/\p{L}/u.test(text) &&
        !isMissing(text) &&
        !/\d:\d/.test(text) &&
        !isDate(text) &&
        !looksLikeNumber(text));
    if (names.length < 2 || (names.length === rows.length && dates.size > 1) || !names.every(isName))
      return false;
    return new Set(rows.map(({ cells }) => `${cells[dateColumn]}\n${cells[index]}`)).size === rows.length;
  });
}

/** Oldest first. */
export function oneForEachDate<Bar extends Priced>(
  bars: Bar[],
  table: Table,
  dateColumn: number,
  rule: PriceFileOptions['duplicates'],
  warnings: string[],
): Bar[] {
  const kept = new Map<string, Bar>();
  let hasClash = false;
  for (const bar of bars) {
    const { date, close, row } = bar;
    const earlier = kept.get(date);
    if (earlier && earlier.close !== close && !hasClash) {
      hasClash = true;
      const { line, cells } = row;
      const reason = `${date} has the price ${close}, but line ${earlier.row.line} gave it ${earlier.close}.`;
      const rows = bars.map((each) => each.row);
      const hasTickers = table.columns.some(({ role, ticker }) => role === 'ticker' || ticker);
      const labels = hasTickers ? undefined : findLabels(table, rows, dateColumn);
      const doubt = labels
        ? `The rows of a date differ under ${describe(labels.heading)}, so they may be of several instruments.`
        : isPeriod(cells[dateColumn]) &&
          `The date ${describe(cells[dateColumn])} has no day, so the rows may be of different days.`;
      if (rule) warnings.push(...(doubt ? [doubt] : []));
      else if (labels) {
        const choices = [...new Set(rows.map((each) => each.cells[labels.index].normalize().toUpperCase()))];
        throw new PriceFileError(`${reason} ${doubt}`, { line, option: 'ticker', choices });
      } else if (doubt)
        throw new PriceFileError(`${reason} ${doubt} Give the file a column of whole dates.`, { line });
      else throw new PriceFileError(reason, { line, option: 'duplicates', choices: DUPLICATE_RULES });
    }
    if (!earlier || rule === 'last') kept.set(date, bar);
  }
  return [...kept.values()].sort((a, b) => (a.date < b.date ? -1 : 1));
}
