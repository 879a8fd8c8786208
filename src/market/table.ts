// Finds the table in a text: its separator, its header, and what each column holds.
import { isDate, looksLikeDate } from './dates.js';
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

function isData({ cells }: Row): boolean {
  const date = cells.findIndex(looksLikeDate);
  return date >= 0 && cells.some((cell, i) => i !== date && looksLikeNumber(cell));
}

/** The column that most often holds a date. A heading that says so wins a tie, and admits counts of days. */
function findDateColumn(columns: Column[], rows: Row[]): { index: number; count: number } {
  const counts = columns.map(({ index, role }) => {
    const test = role === 'date' ? isDate : looksLikeDate;
    const dated = rows.map(({ cells }) => cells[index] ?? '').filter(test);
    // A volume of 20240102 is no date.
    const isAmount = role !== undefined && role !== 'date' && dated.every(looksLikeNumber);
    return {
      index,
      count: isAmount ? 0 : dated.filter(looksLikeDate).length + (role === 'date' ? dated.length / 2 : 0),
    };
  });
  return counts.reduce((best, each) => (each.count > best.count ? each : best));
}

/** pandas writes tickers in a row of their own, above or below the other headings. */
function tickersBeside(rows: Row[], at: number): string[] {
  const isLabelled = (row?: Row): boolean =>
    row?.cells.length === rows[at].cells.length && row.cells.slice(1).every(Boolean) && !isData(row);
  const [above, below] = [rows[at - 1], rows[at + 1]];
  if (isLabelled(below) && (roleOf(below.cells[0]) === 'ticker' || !below.cells[0])) return below.cells;
  return isLabelled(above) && roleOf(above.cells[0]) === 'ticker' ? above.cells : [];
}

interface Layout extends Omit<Table, 'rows'> {
  headerLine: number;
  score: number;
}

function layoutWith(separator: string, rows: Row[], at: number): Layout {
  const body = rows.slice(at + 1);
  const headings = rows[at]?.cells ?? body[0].cells.map(() => '');
  const tickers = at < 0 ? [] : tickersBeside(rows, at);
  const columns = headings.map((heading, index) => ({
    index,
    heading: heading || `column ${index + 1}`,
    isHeaded: heading !== '',
    ...readHeading(heading),
    // yfinance heads its dates "Price", and names them two rows down.
    ...(index === 0 &&
      body.slice(0, 2).some(({ cells }) => roleOf(cells[0]) === 'date') && { role: 'date' as const }),
    ...(index > 0 && tickers[index] && { ticker: tickers[index] }),
  }));
  const { index, count } = findDateColumn(columns, body);
  const known = new Set(columns.map(({ role }) => role).filter(Boolean)).size;
  const headerLine = Math.max(rows[at]?.line ?? 0, tickers === body[0]?.cells ? body[0].line : 0);
  return { separator, columns, dateColumn: index, headerLine, score: count > 0 ? 1 + known : 0 };
}

function layoutsOf(start: string, separator: string): Layout[] {
  const rows = splitRows(start, separator).slice(0, SEARCHED_ROWS);
  // A title may hold a date and a number, but it neither follows a header nor precedes a row of its kind.
  const first = rows.findIndex((row, i) => {
    const [last, next] = [rows[i - 1], rows[i + 1]];
    if (!isData(row)) return false;
    if (!next || (last && isHeader(last))) return true;
    return next.cells.length === row.cells.length && next.cells.some(looksLikeDate);
  });
  const above = first < 0 ? rows : rows.slice(0, first);
  const headers = above.flatMap((row, i) => (isHeader(row) ? [i] : [])).slice(-5);
  if (headers.length > 0) return headers.reverse().map((at) => layoutWith(separator, rows, at));
  if (first < 0) {
    // Dates may be bare counts, if a heading says that they are dates.
    const at = rows.findIndex(
      ({ cells }) => cells.length > 1 && cells.some((cell) => roleOf(cell) === 'date'),
    );
    return at < 0 ? [] : [layoutWith(separator, rows, at)];
  }
  const at = above.findLastIndex(({ cells }) => !cells.some(looksLikeDate) && cells.slice(1).some(Boolean));
  const isHeaded = at >= 0 && above[at].cells.length >= rows[first].cells.findLastIndex(Boolean);
  return [
    isHeaded
      ? layoutWith(separator, rows, at)
      : { ...layoutWith(separator, rows.slice(first), -1), headerLine: 0 },
  ];
}

function bestLayout(start: string, separators: string[]): Layout | undefined {
  const layouts = separators.flatMap((separator) => layoutsOf(start, separator));
  return layouts.reduce<Layout | undefined>((a, b) => (b.score > (a?.score ?? 0) ? b : a), undefined);
}

export function findTable(source: string): Table {
  const { text, start, declared } = prepareText(source);
  const best =
    !isMarkup(start) && (bestLayout(start, declared ? [declared] : SEPARATORS) ?? bestLayout(start, [' ']));
  if (!best) refuse(text, 'has no rows with a date and a price');
  const { separator, columns, dateColumn, headerLine } = best;
  return {
    separator,
    columns,
    dateColumn,
    rows: splitRows(text, separator).filter(({ line }) => line > headerLine),
  };
}
