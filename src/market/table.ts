// Finds the table in a text: its separator, its header, and what each column holds.
import { describe } from '../support/check.js';
import { formatNumber } from '../support/text.js';
import { isDate, looksLikeDate } from './dates.js';
import { PriceFileError } from './errors.js';
import { type Role, isClose, readHeading, roleOf } from './headings.js';
import { looksLikeNumber } from './numbers.js';
import { type Row, splitRows } from './rows.js';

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

/** A comma comes after the others because it may be a decimal mark. */
const SEPARATORS = ['\t', ';', '|', ','];
/** The header must be within this many characters and rows of the start. */
const SEARCHED_LENGTH = 200_000;
const SEARCHED_ROWS = 200;
/** A little more than a spreadsheet holds. */
const MAX_LINES = 1_100_000;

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

function refuse(text: string): never {
  const start = text.slice(0, 2000).replace(/\s+/g, ' ').trim();
  if (text.trim() === '') throw new PriceFileError('The file is empty.');
  if (/[\p{Cc}]/u.test(start))
    throw new PriceFileError('The file is not text in UTF-8, UTF-16 or a code page.');
  const kind = /^<(!|\?|html|head|body)/i.test(start)
    ? 'is a web page, not a table'
    : /^[[{]/.test(start)
      ? 'is JSON, not a table'
      : 'has no rows with a date and a price';
  throw new PriceFileError(`The file ${kind}. It starts with ${describe(start)}.`);
}

/** A spreadsheet that expects another separator opens each line as one cell, and saves it in quotes. */
function unwrap(text: string): string {
  const lines = text.slice(0, 2000).split('\n', 3).filter(Boolean);
  if (!lines.every((line) => /^"([^"]|"")*[,;]([^"]|"")*"$/.test(line))) return text;
  return text.replace(/^"(.*)"$/gm, (_, line: string) => line.replaceAll('""', '"'));
}

export function findTable(source: string): Table {
  const whole = source.replace(/\r\n?/g, '\n').replace(/[\ufeff\u200b\u200e\u200f]/g, '');
  const [declaration = '', declared] = /^"?sep=([^\w\n"\\\]^])"?[,;\t]*(?=\n)/i.exec(whole) ?? [];
  if (whole.split('\n', MAX_LINES + 1).length > MAX_LINES)
    throw new PriceFileError(`The file has more than ${formatNumber(MAX_LINES)} lines.`);
  const text = unwrap(whole.slice(declaration.length));
  const start = text.slice(0, SEARCHED_LENGTH);
  if (/^\s*(<(!doctype|html)|[[{]\s*["{[])/i.test(start)) refuse(text);
  const best = bestLayout(start, declared ? [declared] : SEPARATORS) ?? bestLayout(start, [' ']);
  if (!best) refuse(text);
  const { separator, columns, dateColumn, headerLine } = best;
  return {
    separator,
    columns,
    dateColumn,
    rows: splitRows(text, separator).filter(({ line }) => line > headerLine),
  };
}
