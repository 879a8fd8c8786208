// Chooses the columns and rows of one instrument.
import { describe } from '../support/check.js';
import { type Role, isClose } from './headings.js';
import { isMissing, looksLikeNumber } from './numbers.js';
import { PriceFileError, type PriceFileOptions } from './options.js';
import type { Row } from './rows.js';
import type { Column, Table } from './table.js';

export interface Selection extends Partial<Record<'open' | 'high' | 'low' | 'volume', Column>> {
  close: Column;
  /** If `close` is adjusted: the close that goes with the open, high and low. */
  traded?: Column;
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

export function selectColumns({ columns, dateColumn, rows }: Table, options: PriceFileOptions): Selection {
  const others = columns.filter(({ index }) => index !== dateColumn);
  const tickers = distinct(others.filter(({ role }) => isClose(role)).map(({ ticker }) => ticker));
  const ticker = tickers.length > 0 ? chooseTicker(options.ticker, tickers) : undefined;
  const filled = others.filter(
    (column) =>
      (ticker === undefined || (column.ticker ?? ticker) === ticker) &&
      rows.some(({ cells }) => !isMissing(cells[column.index] ?? '') && looksLikeNumber(cells[column.index])),
  );
  const withRole = (role: Role): Column[] => filled.filter((column) => column.role === role);
  const closes = (['adjusted', 'close', 'last'] as const).map(withRole);
  const known = closes.find((found) => found.length > 0);
  const unknown = filled.filter(({ role }) => role === undefined);
  if (
    options.column === undefined &&
    !known &&
    (unknown.length === 0 || others.some(({ role }) => isClose(role)))
  )
    throw new PriceFileError('The file has no closing prices.');

  // In a file with a column for each ticker, either option names the column.
  const hasTickers = ticker !== undefined || others.some(({ role }) => role === 'ticker');
  if (options.ticker !== undefined && !hasTickers && known)
    throw new PriceFileError(`The file names no tickers, so ${describe(options.ticker)} cannot be chosen.`);
  const wanted = options.column ?? (hasTickers ? undefined : options.ticker);
  const offered = wanted === undefined ? (known ?? filled) : filled;
  const nameOf = (column: Column): string =>
    filled.filter(({ heading }) => heading === column.heading).length > 1
      ? `column ${column.index + 1}`
      : column.heading;
  const name = choose(
    'column',
    wanted,
    offered.map(nameOf),
    'Several columns could hold the closing prices.',
  );
  const close = offered.find((column) => nameOf(column) === name) as Column;

  const only = (role: Role): Column | undefined =>
    withRole(role).length === 1 ? withRole(role)[0] : undefined;
  if (!isClose(close.role) || !only(close.role as Role)) return { close };
  const traded = close.role === 'adjusted' ? (only('close') ?? only('last')) : undefined;
  const volume = only('volume');
  if (close.role === 'adjusted' && !traded) return { close, volume };
  return { close, traded, open: only('open'), high: only('high'), low: only('low'), volume };
}

/** In a file with a column of tickers, the rows of one. */
export function selectRows({ columns }: Table, rows: Row[], wanted: string | undefined): Row[] {
  const labels = columns.filter(({ role }) => role === 'ticker');
  // A name or an ISIN serves only in the absence of a ticker.
  const column = labels.find(({ heading }) => /tic|symbol/i.test(heading)) ?? labels[0];
  const tickers = column ? distinct(rows.map(({ cells }) => cells[column.index])) : [];
  if (tickers.length === 0) return rows;
  const ticker = chooseTicker(wanted, tickers);
  const unnamed = tickers.length > 1 && rows.find(({ cells }) => !cells[column.index]);
  if (unnamed)
    throw new PriceFileError('the ticker is missing, in a file that has several.', { line: unnamed.line });
  return rows.filter(({ cells }) => (cells[column.index] || ticker) === ticker);
}
