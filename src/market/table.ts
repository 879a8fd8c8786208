// Finds the table in a text: its separator, its header, and what each column holds.
import { type DateParts, findDateParts, joinDateParts } from './date-parts.js';
import { isBareDate, isDate, looksLikeDate } from './dates.js';
import { type Role, isClose, readHeading, roleOf } from './headings.js';
import { looksLikeNumber } from './numbers.js';
import { type Row, splitRows } from './rows.js';
import { SEARCHED_ROWS, SEPARATORS, isMarkup, prepareText, refuse } from './text.js';

export interface Column {
  index: number;
  /** Its own, or else "column 3". */
  heading: string;
  isHeaded: boolean;
  role?: Role;
  ticker?: string;
}

export interface Table {
  separator: string;
  columns: Column[];
  dateColumn: number;
  /** All that follows the header. */
  rows: Row[];
}

function isHeader({ cells }: Row): boolean {
  const roles = cells.map((cell) => readHeading(cell).role);
  return roles.some(isClose) && cells.length > 1 && !cells.some((cell, i) => !roles[i] && isValue(cell));
}

const isValue = (cell: string): boolean => looksLikeDate(cell) || looksLikeNumber(cell);

type DateTest = (text: string) => boolean;

function isData({ cells }: Row, isDated: DateTest = looksLikeDate): boolean {
  const date = cells.findIndex(isDated);
  return date >= 0 && cells.some((cell, i) => i !== date && looksLikeNumber(cell));
}

/** The column that most often holds a date. A heading that says so wins a tie, and admits counts of days. */
function findDateColumn(columns: Column[], rows: Row[], isDated: DateTest): { index: number; count: number } {
  const counts = columns.map(({ index, role, heading }) => {
    const test = role === 'date' ? isDate : isDated;
    const dated = rows.map(({ cells }) => cells[index] ?? '').filter(test);
    // A volume of 20240102 is no date.
    const isAmount = role !== undefined && role !== 'date' && dated.every(looksLikeNumber);
    // Years alone say less than a count of days beside them, and 160000 under "Time" is 4 pm.
    const isWeak = dated.every(
      (text) => /^\d{4}$/.test(text) || (/^\d{6}$/.test(text) && /time/i.test(heading)),
    );
    const headed = role === 'date' ? dated.length / (isWeak ? 3 : 2) : 0;
    return { index, count: isAmount ? 0 : dated.filter(isDated).length + headed };
  });
  return counts.reduce((best, each) => (each.count > best.count ? each : best));
}

/** pandas writes tickers in a row of their own, above or below the other headings. */
function tickersBeside(rows: Row[], at: number): string[] {
  const isLabelled = (row?: Row): boolean =>
    row?.cells.length === rows[at].cells.length &&
    row.cells.slice(1).every(Boolean) &&
    !isData(row) &&
    !row.cells.some((cell, i) => roleOf(rows[at].cells[i]) === 'date' && isDate(cell));
  const [above, below] = [rows[at - 1], rows[at + 1]];
  if (isLabelled(below) && (roleOf(below.cells[0]) === 'ticker' || !below.cells[0])) return below.cells;
  return isLabelled(above) && roleOf(above.cells[0]) === 'ticker' ? above.cells : [];
}

interface Layout extends Omit<Table, 'rows'> {
  headerLine: number;
  score: number;
  parts?: DateParts;
}

function layoutWith(separator: string, rows: Row[], at: number, isDated: DateTest): Layout {
  const body = rows.slice(at + 1);
  const headings = rows[at]?.cells ?? body[0].cells.map(() => '');
  const tickers = at < 0 ? [] : tickersBeside(rows, at);
  const parts = findDateParts(headings, body);
  const columns = headings.map((heading, index) => ({
    index,
    heading: heading || `column ${index + 1}`,
    isHeaded: heading !== '',
    ...readHeading(heading),
    // yfinance heads its dates "Price", and names them two rows down.
    ...(index === 0 &&
      body.slice(0, 2).some(({ cells }) => roleOf(cells[0]) === 'date') && { role: 'date' as const }),
    ...(index > 0 && tickers[index] && { ticker: tickers[index] }),
    ...(Object.values(parts ?? {}).includes(index) && { role: 'date' as const }),
  }));
  const { index, count } = parts ? { index: parts.year, count: 1 } : findDateColumn(columns, body, isDated);
  const known = new Set(columns.map(({ role }) => role).filter(Boolean)).size;
  const headerLine = Math.max(rows[at]?.line ?? 0, tickers === body[0]?.cells ? body[0].line : 0);
  return { separator, columns, dateColumn: index, headerLine, parts, score: count > 0 ? 1 + known : 0 };
}

/** Dates may be bare numbers, or in parts, if headings say so. Of the rows above the numbers, the last is the header. */
function headerOfBareDates(rows: Row[]): number {
  const namesDates = ({ cells }: Row, i: number): boolean =>
    cells.length > 1 &&
    (cells.some((cell) => roleOf(cell) === 'date') || !!findDateParts(cells, rows.slice(i + 1)));
  const first = rows.findIndex(namesDates);
  if (first < 0) return first;
  const data = rows.findIndex(({ cells }, i) => i > first && cells.some(looksLikeNumber));
  if (data < 0) return first;
  const last = rows.slice(0, data).findLastIndex(namesDates);
  const filled = (at: number): number => rows[at].cells.filter(Boolean).length;
  return filled(data - 1) > filled(last) ? data - 1 : last;
}

function layoutsOf(start: string, separator: string, isDated: DateTest): Layout[] {
  const rows = splitRows(start, separator).slice(0, SEARCHED_ROWS);
  const headedAt = (at: number): Layout => layoutWith(separator, rows, at, isDated);
  // A title may hold a date and a number, but it neither follows a header nor precedes a row of its kind.
  const first = rows.findIndex((row, i) => {
    const [last, next] = [rows[i - 1], rows[i + 1]];
    if (!isData(row, isDated)) return false;
    if (!next || (last && isHeader(last))) return true;
    return next.cells.length === row.cells.length && next.cells.some(isDated);
  });
  const above = first < 0 ? rows : rows.slice(0, first);
  const headers = above.flatMap((row, i) => (isHeader(row) ? [i] : [])).slice(-5);
  const layouts = headers.reverse().map(headedAt);
  if (first < 0 && !layouts.some(({ score }) => score > 0)) {
    const at = headerOfBareDates(rows);
    return at < 0 ? [] : [headedAt(at)];
  }
  if (layouts.length > 0) return layouts;
  const at = above.findLastIndex(({ cells }) => !cells.some(isDated) && cells.slice(1).some(Boolean));
  const isHeaded = at >= 0 && above[at].cells.length >= rows[first].cells.findLastIndex(Boolean);
  return [
    isHeaded ? headedAt(at) : { ...layoutWith(separator, rows.slice(first), -1, isDated), headerLine: 0 },
  ];
}

function bestLayout(
  start: string,
  separators: string[],
  isDated: DateTest = looksLikeDate,
): Layout | undefined {
  const layouts = separators.flatMap((separator) => layoutsOf(start, separator, isDated));
  return layouts.reduce<Layout | undefined>((a, b) => (b.score > (a?.score ?? 0) ? b : a), undefined);
}

/** With no heading to say that numbers are dates, nearly all of them must fit. */
function layoutWithBareDates(start: string, separators: string[]): Layout | undefined {
  const layout = bestLayout(start, separators, isBareDate);
  if (!layout) return undefined;
  const numbers = splitRows(start, layout.separator)
    .slice(0, SEARCHED_ROWS)
    .map(({ cells }) => cells[layout.dateColumn] ?? '')
    .filter(looksLikeNumber);
  return numbers.filter(isBareDate).length >= Math.max(2, 0.95 * numbers.length) ? layout : undefined;
}

export function findTable(source: string): Table {
  const { text, start, declared } = prepareText(source);
  const separators = declared ? [declared] : SEPARATORS;
  const best =
    !isMarkup(start) &&
    (bestLayout(start, separators) ??
      bestLayout(start, [' ']) ??
      layoutWithBareDates(start, [...separators, ' ']));
  if (!best) refuse(text, 'has no rows with a date and a price');
  const { separator, columns, dateColumn, headerLine, parts } = best;
  const rows = splitRows(text, separator).filter(({ line }) => line > headerLine);
  return { separator, columns, dateColumn, rows: parts ? joinDateParts(rows, parts) : rows };
}
