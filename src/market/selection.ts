// Chooses the columns and rows of one instrument.
import { describe } from '../support/check.js';
import { findCandle } from './candles.js';
import { isDate, monthNumber } from './dates.js';
import { findLabels } from './duplicates.js';
import { PriceFileError } from './errors.js';
import { type Role, isClose, simplify } from './headings.js';
import { looksLikeNumber } from './numbers.js';
import type { PriceFileOptions } from './options.js';
import type { Row } from './rows.js';
import type { Column, Table } from './table.js';
import { chooseVolume, plainVolume } from './volume.js';

export interface Selection extends Partial<Record<'open' | 'high' | 'low' | 'volume', Column>> {
  dateColumn: number;
  close: Column;
  /** If `close` is adjusted: the close that goes with the open, high and low. */
  traded?: Column;
  /** Why this may be the wrong close. */
  doubt?: string;
  /** The column, under an unknown heading, in which the option `ticker` is to be found. */
  labels?: Column;
}

const distinct = (names: (string | undefined)[]): string[] =>
  [...new Set(names)].filter((name): name is string => !!name);

function choose(
  option: 'ticker' | 'column',
  wanted: string | undefined,
  choices: string[],
  several: string,
): string {
  if (wanted === undefined && choices.length === 1) return choices[0];
  const matches = choices.filter((choice) => choice.toLowerCase() === wanted?.toLowerCase());
  const found = matches.find((choice) => choice === wanted) ?? matches[0];
  if (found !== undefined) return found;
  const reason = wanted === undefined ? several : `The file has no ${option} ${describe(wanted)}.`;
  throw new PriceFileError(reason, { option, choices });
}

const chooseTicker = (wanted: string | undefined, tickers: string[]): string =>
  choose('ticker', wanted, tickers, `The file has ${tickers.length} tickers.`);

/** The columns that could be the close, if no option names it. */
function likelyCloses(filled: Column[], all: Column[]): Column[] {
  const withRole = (role?: Role): Column[] => filled.filter((column) => column.role === role);
  // NAV may be one ticker among several.
  const areTickers =
    withRole().length > 0 && filled.every(({ heading }) => /^[A-Z^][A-Z.=^-]{0,4}$/.test(heading));
  const known = [withRole('adjusted'), withRole('close'), areTickers ? filled : withRole('last')].find(
    (found) => found.length > 0,
  );
  if (known) return known;
  if (withRole().length === 0 || all.some(({ role }) => isClose(role))) return [];
  const headed = filled.filter(({ isHeaded, role }) => isHeaded && role !== 'other' && role !== 'volume');
  return headed.length > 0 ? headed : withRole();
}

function chooseColumn(wanted: string | undefined, offered: Column[], all: Column[]): Column {
  if (offered.length === 0) throw new PriceFileError('The file has no closing prices.');
  const counts = new Map<string, number>();
  for (const { heading } of all) counts.set(heading, (counts.get(heading) ?? 0) + 1);
  const names = offered.map(({ heading, index }) =>
    counts.get(heading) === 1 ? heading : `column ${index + 1}`,
  );
  return offered[
    names.indexOf(choose('column', wanted, names, 'Several columns could hold the closing prices.'))
  ];
}

/** Tables that stand side by side each have their own dates. */
function datesFor(close: Column, { columns, dateColumn }: Table): number {
  const { heading, role } = columns[dateColumn];
  const isTwin = (other: Column): boolean => role === 'date' && simplify(other.heading) === simplify(heading);
  return columns.slice(0, close.index).findLast(isTwin)?.index ?? dateColumn;
}

/** `oldestFirst` gives the dated rows, for a file whose headings do not name the close. */
export function selectColumns(table: Table, options: PriceFileOptions, oldestFirst: () => Row[]): Selection {
  const others = table.columns.filter(({ index }) => index !== table.dateColumn);
  const tickers = distinct(others.filter(({ role }) => isClose(role)).map(({ ticker }) => ticker));
  const ticker = tickers.length > 0 ? chooseTicker(options.ticker, tickers) : undefined;
  // Under a heading that says "close", a spelling that we cannot read deserves its own error.
  const holdsPrice = (cell: string, i: number): boolean =>
    isClose(table.columns[i]?.role)
      ? /\d/.test(cell)
      : looksLikeNumber(table.columns[i]?.role === 'volume' ? plainVolume(cell) : cell);
  const numeric = new Set<number>();
  for (const { cells } of table.rows)
    for (const [i, cell] of cells.entries()) if (!numeric.has(i) && holdsPrice(cell, i)) numeric.add(i);
  const filled = others.filter(
    (column) =>
      numeric.has(column.index) &&
      column.role !== 'date' &&
      (ticker === undefined || (column.ticker ?? ticker) === ticker),
  );

  // In a file with a column for each ticker, either option names the column.
  const hasTickers = ticker !== undefined || others.some(({ role }) => role === 'ticker');
  const labels =
    hasTickers || options.ticker === undefined
      ? undefined
      : findLabels(
          table,
          table.rows.filter(({ cells }) => isDate(cells[table.dateColumn] ?? '')),
          table.dateColumn,
        );
  const isColumn = filled.some(({ heading }) => heading.toLowerCase() === options.ticker?.toLowerCase());
  const loose = hasTickers || (labels && !isColumn) ? undefined : options.ticker;
  if (loose !== undefined && others.some(({ role }) => role === 'close' || role === 'adjusted'))
    throw new PriceFileError(`The file names no tickers, so ${describe(loose)} cannot be chosen.`);
  const wanted = options.column ?? loose;
  const symbols = others.find(({ role }) => role === 'ticker');
  const volumes = filled.filter(({ role }) => role === 'volume');
  const volume = chooseVolume(volumes, (symbols && table.rows[0]?.cells[symbols.index]) ?? '');
  const unknown = filled.filter(({ role }) => !role);
  const named = { labels: loose === undefined ? labels : undefined };
  if (wanted === undefined && unknown.length >= 4 && !others.some(({ role }) => isClose(role))) {
    const candle = findCandle(unknown, oldestFirst());
    if (candle) return { ...named, ...candle, dateColumn: table.dateColumn, volume };
  }
  // Any one of these columns would be read as the price at the start of each year.
  if (
    wanted === undefined &&
    new Set(unknown.map(({ heading }) => monthNumber(simplify(heading))).filter(Boolean)).size === 12
  )
    throw new PriceFileError('The file has a column for each month. Give it a row for each month.');
  const close = chooseColumn(wanted, wanted === undefined ? likelyCloses(filled, others) : filled, filled);

  const alone = { ...named, close, dateColumn: datesFor(close, table) };
  const only = (role?: Role): Column | undefined => {
    const [first, second] = filled.filter((column) => column.role === role);
    return second ? undefined : first;
  };
  if (!isClose(close.role) || !only(close.role)) return alone;
  const traded = close.role === 'adjusted' ? (only('close') ?? only('last')) : undefined;
  if (close.role === 'adjusted' && !traded) return { ...alone, volume };
  return { ...alone, traded, open: only('open'), high: only('high'), low: only('low'), volume };
}

/** In a file with a column of tickers, the rows of one. */
export function selectRows(
  { columns }: Table,
  rows: Row[],
  wanted: string | undefined,
  found?: Column,
): Row[] {
  const labels = columns.filter(({ role }) => role === 'ticker');
  // A name or an ISIN serves only in the absence of a ticker.
  const column = labels.find(({ heading }) => /tic|symbol/i.test(heading)) ?? labels[0] ?? found;
  const tickerOf = ({ cells }: Row): string => (cells[column.index] ?? '').normalize().toUpperCase();
  const tickers = column ? distinct(rows.map(tickerOf)) : [];
  if (tickers.length === 0) return rows;
  const ticker = chooseTicker(wanted, tickers);
  const unnamed = tickers.length > 1 && rows.find((row) => !tickerOf(row));
  if (unnamed)
    throw new PriceFileError('the ticker is missing, in a file that has several.', { line: unnamed.line });
  return rows.filter((row) => (tickerOf(row) || ticker) === ticker);
}
