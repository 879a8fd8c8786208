import { describe } from '../support/check.js';
import { type DateCustoms, readDates } from './date-order.js';
import { isDate } from './dates.js';
import { decode } from './decode.js';
import { oneForEachDate } from './duplicates.js';
import { PriceFileError, asPriceFileError } from './errors.js';
import { countKnownWords, simplify } from './headings.js';
import { type DecimalMark, findDecimalMark, readAmount } from './numbers.js';
import { type PriceFileOptions, checkPriceFileOptions } from './options.js';
import { passedOver } from './passed-over.js';
import { datedRows } from './records.js';
import { type Cell, type Row, cellOf } from './rows.js';
import { type Selection, selectColumns, selectRows } from './selection.js';
import { type Column, type Table, findTable } from './table.js';
import { plainVolume } from './volume.js';
import { openTable, refuseSheet } from './workbook/open-table.js';

/** What {@link parsePriceHistory} returns. Each array of prices has an element for each date. */
export interface PriceHistory {
  /** The dates, as in `'2024-01-02'`, oldest first. */
  dates: string[];
  /** The adjusted closing prices if the file has them, or else the plain ones. */
  closes: number[];
  /** The opening prices, if the file has them: adjusted as the closes are, and NaN at a gap. */
  open?: number[];
  /** Each period's highest price, if the file has it: adjusted as the closes are, and NaN at a gap. */
  high?: number[];
  /** Each period's lowest price, if the file has it: adjusted as the closes are, and NaN at a gap. */
  low?: number[];
  /** The traded volumes, if the file has them, with NaN at a gap. */
  volume?: number[];
  /** Whether the closes come from a column that is headed as adjusted. */
  adjusted: boolean;
  /** How many rows were left out because they have no price, or repeat a date. */
  skipped: number;
  /** What may have been misread, such as a column that looks like an adjusted close. Absent if there is nothing. */
  warnings?: string[];
}

interface Bar extends Record<'close' | 'open' | 'high' | 'low' | 'volume', number> {
  date: string;
  row: Row;
}

function readBar(row: Row, date: string, selection: Selection, mark: DecimalMark): Bar | undefined {
  const { line } = row;
  const price = (column: Column | undefined): number => {
    if (!column) return NaN;
    const cell = cellOf(row, column.index);
    const value = readAmount(cell, column.heading, mark);
    // Old index data has 0 for an open that nobody recorded.
    if (value === 0 && column !== selection.close) return NaN;
    if (!(value <= 0)) return value;
    throw new PriceFileError(
      `a price must be above 0; got ${describe(cell.text)} under ${describe(column.heading)}.`,
      { line },
    );
  };
  const close = price(selection.close);
  if (Number.isNaN(close)) return undefined;
  const traded = selection.traded ? price(selection.traded) : close;
  // The ratio comes first, so that a high or low that equals the close still does.
  const [open, high, low] = [selection.open, selection.high, selection.low]
    .map(price)
    .map((value) => (traded === close ? value : (value / traded) * close));
  const { volume: column } = selection;
  const volume = column
    ? readAmount({ line, text: plainVolume(row.cells[column.index] ?? '') }, column.heading, mark, true)
    : NaN;
  return { date, row, close, open, high, low, volume };
}

function customsOf({ columns, dateColumn, separator }: Table, rows: Row[], close?: Column): DateCustoms {
  const isNasdaq = /^close\/last$/i.test(close?.heading ?? '') && separator === ',';
  // MetaStock's format has the length of a bar under <PER>.
  const period = columns.find(({ heading }) => simplify(heading) === 'per');
  return {
    order: isNasdaq ? 'mdy' : /(?<!y)yymmdd/i.test(columns[dateColumn].heading) ? 'ymd' : undefined,
    isDaily: period && /^(D|\d+)$/.test(rows[0]?.cells[period.index] ?? ''),
  };
}

function oldestFirst(table: Table, { dateOrder }: PriceFileOptions): Row[] {
  const rows = table.rows.filter(({ cells }) => isDate(cells[table.dateColumn] ?? ''));
  const cells = rows.map((row) => cellOf(row, table.dateColumn));
  const dates = readDates(cells, dateOrder, customsOf(table, rows));
  return dates[0] > dates[dates.length - 1] ? rows.reverse() : rows;
}

function decimalMarkOf(table: Table, rows: Row[], selection: Selection, text: string): DecimalMark {
  const { close, traded, open, high, low } = selection;
  const cellsOf = (columns: (Column | undefined)[]): Cell[] =>
    columns.flatMap((column) => (column ? rows.map((row) => cellOf(row, column.index)) : []));
  const others = table.columns.filter(({ index, role }) => index !== table.dateColumn && role !== 'date');
  // ISO dates between bare commas are a program's, and it writes no thousands marks.
  const isPlain =
    table.separator === ',' && /^\d{4}-/.test(rows[0]?.cells[selection.dateColumn]) && !text.includes('"');
  return findDecimalMark(
    cellsOf([close, traded, open, high, low]),
    () => cellsOf(others),
    isPlain ? '.' : undefined,
  );
}

function readHistory(file: unknown, options: PriceFileOptions): PriceHistory {
  const text = decode(file, countKnownWords);
  refuseSheet(options.sheet);
  const table = findTable(text);
  const selection = selectColumns(table, options, () => oldestFirst(table, options));
  const { dated, skipped } = datedRows(table, selection);
  const rows = selectRows(table, dated, options.ticker, selection.labels);
  const dates = readDates(
    rows.map((row) => cellOf(row, selection.dateColumn)),
    options.dateOrder,
    customsOf(table, rows, selection.close),
  );
  const mark = options.decimalMark ?? decimalMarkOf(table, rows, selection, text);
  const priced = rows.flatMap((row, i) => readBar(row, dates[i], selection, mark) ?? []);
  const warnings = selection.doubt ? [selection.doubt] : [];
  const bars = oneForEachDate(priced, table, selection.dateColumn, options.duplicates, warnings);
  if (bars.length === 0) throw new PriceFileError('The file has no closing prices.');
  if (options.column === undefined)
    warnings.push(
      ...passedOver(
        table,
        selection,
        bars.map(({ row }) => row),
        mark,
      ),
    );
  const series = (field: 'open' | 'high' | 'low' | 'volume'): number[] | undefined =>
    bars.some((bar) => !Number.isNaN(bar[field])) ? bars.map((bar) => bar[field]) : undefined;
  return {
    dates: bars.map(({ date }) => date),
    closes: bars.map(({ close }) => close),
    open: series('open'),
    high: series('high'),
    low: series('low'),
    volume: series('volume'),
    adjusted: selection.close.role === 'adjusted',
    skipped: skipped + rows.length - bars.length,
    ...(warnings.length > 0 && { warnings }),
  };
}

/**
 * Reads a CSV file of dated prices, as sites export it or spreadsheets save it. `file` is its text or,
 * better, its bytes, which show the encoding. Throws {@link PriceFileError} if the file cannot be read, or
 * can be read in several ways.
 *
 * @example
 * ```js
 * import { parsePriceHistory } from 'ulam/market';
 *
 * const { dates, closes } = parsePriceHistory('Date,Close\n2024-01-31,100.0\n2024-02-29,104.1');
 * console.log(dates, closes); // [ '2024-01-31', '2024-02-29' ] [ 100, 104.1 ]
 * ```
 */
export function parsePriceHistory(
  file: string | ArrayBuffer | ArrayBufferView,
  options: PriceFileOptions = {},
): PriceHistory {
  checkPriceFileOptions(options);
  try {
    return readHistory(file, options);
  } catch (error) {
    throw asPriceFileError(error);
  }
}

/**
 * Reads dated prices from an .xlsx workbook or a CSV file, as in `await
 * readPriceHistory(readFileSync('prices.xlsx'))`. It is otherwise like {@link parsePriceHistory}, and
 * rejects with {@link PriceFileError}.
 */
export async function readPriceHistory(
  file: string | ArrayBuffer | ArrayBufferView,
  options: PriceFileOptions = {},
): Promise<PriceHistory> {
  checkPriceFileOptions(options);
  try {
    const sheet = await openTable(file, options, findTable);
    if (!sheet) return readHistory(file, options);
    return readHistory(sheet.text, { ...options, decimalMark: sheet.decimalMark, sheet: undefined });
  } catch (error) {
    throw asPriceFileError(error);
  }
}
