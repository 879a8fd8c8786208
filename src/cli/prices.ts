// `ulam run --prices`: a model's parameters from a price file.
import { basename } from 'node:path';
import { Option } from 'commander';
import { PriceFileError, listChoices } from '../market/errors.js';
import { type GbmEstimate, estimateGbm } from '../market/estimate-gbm.js';
import { DATE_ORDERS, DECIMAL_MARKS, DUPLICATE_RULES, type PriceFileOptions } from '../market/options.js';
import { type PriceHistory, readPriceHistory } from '../market/price-history.js';
import type { ReportOptions } from '../report/options.js';
import { checkNumber, describe } from '../support/check.js';
import { messageOf } from '../support/errors.js';
import { formatNumber, formatTable, printable } from '../support/text.js';
import { readTableFile } from './files.js';
import { parseNumber, refuseFlags } from './flags.js';
import type { AnySimulation } from './models.js';

export interface PriceFlags extends Pick<PriceFileOptions, 'ticker' | 'dateOrder' | 'decimalMark'> {
  prices?: string;
  priceColumn?: string;
  priceSheet?: string;
  duplicateDates?: PriceFileOptions['duplicates'];
  priceWindow?: number;
  periodsPerYear?: number;
}

type Params = Record<string, unknown>;

export interface TakenPrices {
  /** Those that flags gave, and those from the file. */
  params: Params;
  lines: string[];
  json: object;
  report: Pick<ReportOptions, 'history' | 'notes'>;
}

/** The estimate that each parameter takes. A `rate` is risk-neutral, so no history can tell it. */
const SOURCES = { spot: 'spot', volatility: 'volatility', annualReturn: 'drift' } as const;
/** Their defaults suit only the default spot. */
const PRICE_LEVELS = ['strike', 'barrier'];
const FLAGS = {
  ticker: '--ticker',
  column: '--price-column',
  dateOrder: '--date-order',
  decimalMark: '--decimal-mark',
  duplicates: '--duplicate-dates',
  sheet: '--price-sheet',
};

export function priceOptions(): Option[] {
  return [
    new Option(
      '--prices <file.csv>',
      'take spot, volatility and annual return from a price history, CSV or .xlsx',
    ),
    new Option('--price-window <count>', 'use only the latest returns').argParser(parseNumber),
    new Option('--periods-per-year <count>', 'default: as the dates are spaced').argParser(parseNumber),
    new Option(`${FLAGS.ticker} <name>`, 'which of several to read'),
    new Option(`${FLAGS.sheet} <name>`, 'which sheet of a workbook to read'),
    new Option(`${FLAGS.column} <heading>`, 'where the prices are'),
    new Option(`${FLAGS.dateOrder} <order>`, 'how to read 01/02/2024').choices(DATE_ORDERS),
    new Option(`${FLAGS.decimalMark} <mark>`, 'how to read 1.234, in any table').choices(DECIMAL_MARKS),
    new Option(`${FLAGS.duplicates} <rule>`, 'which row of a date counts').choices(DUPLICATE_RULES),
  ].map((option) => option.helpGroup('Price history:'));
}

/** In the command's terms, not the library's. */
function causeOf(error: unknown): string {
  if (error instanceof PriceFileError && error.option)
    return `${error.reason} Give ${FLAGS[error.option]} ${listChoices(error.choices)}.`;
  return messageOf(error).replace('periodsPerYear', '--periods-per-year');
}

async function estimateFrom(path: string, flags: PriceFlags): Promise<[PriceHistory, GbmEstimate]> {
  const { ticker, priceColumn: column, dateOrder, decimalMark, duplicateDates: duplicates } = flags;
  const { priceSheet: sheet, priceWindow: window, periodsPerYear } = flags;
  if (window !== undefined) checkNumber('--price-window', window, { integer: true, min: 2 });
  try {
    const bytes = await readTableFile(path);
    const history = await readPriceHistory(bytes, {
      ticker,
      column,
      dateOrder,
      decimalMark,
      duplicates,
      sheet,
    });
    return [history, estimateGbm(history, { window, periodsPerYear })];
  } catch (error) {
    throw new Error(printable(`Cannot use ${describe(path)}. ${causeOf(error)}`), { cause: error });
  }
}

/** The file, with a sentence and a record that say what was read. */
export async function readPrices(
  path: string,
  flags: PriceFlags,
): Promise<{ history: PriceHistory; estimate: GbmEstimate; name: string; heading: string; json: object }> {
  const { ticker } = flags;
  const [history, estimate] = await estimateFrom(path, flags);
  const { dates, adjusted, skipped } = history;
  const { nReturns, periodsPerYear } = estimate;
  const [from, to] = [dates[dates.length - 1 - nReturns], dates[dates.length - 1]];
  const name = `${ticker === undefined ? '' : `${ticker} in `}${basename(path)}`;
  const heading =
    `From ${name}: ${formatNumber(nReturns + 1)} ${adjusted ? 'adjusted ' : ''}closes, ${from} to ${to}, ` +
    `${periodsPerYear} a year${skipped > 0 ? `; skipped rows: ${formatNumber(skipped)}` : ''}.`;
  return { history, estimate, name, heading, json: { file: path, from, to, adjusted, skipped, ...estimate } };
}

/** `given` has the parameters that flags gave, which win. */
export async function takePrices(
  simulation: AnySimulation,
  flags: PriceFlags,
  given: Params,
): Promise<TakenPrices | undefined> {
  const { prices: path } = flags;
  if (path === undefined) return void refuseFlags(priceOptions(), flags, '--prices');
  const { defaults } = simulation;
  const wanted = Object.entries(SOURCES).filter(([name]) => typeof defaults[name] === 'number');
  if (wanted.length === 0)
    throw new Error(
      `--prices sets spot, volatility and annualReturn, and ${describe(simulation.name)} has none of them.`,
    );
  const { history, estimate, heading, name, json } = await readPrices(path, flags);
  const taken = Object.fromEntries(
    wanted.filter(([name]) => given[name] === undefined).map(([name, source]) => [name, estimate[source]]),
  );

  const rows = wanted.map(([param, source]) => {
    const error = source === 'spot' ? '' : ` ± ${formatNumber(estimate[`${source}StdError`], 2)}`;
    const unused = param in taken ? '' : ` (not used: its flag gives ${String(given[param])})`;
    return [param, formatNumber(estimate[source]) + error + unused];
  });
  const stale = PRICE_LEVELS.filter(
    (level) => 'spot' in taken && typeof defaults[level] === 'number' && given[level] === undefined,
  );
  const warnings = [
    ...estimate.warnings,
    ...(wanted.some(([name]) => name === 'volatility')
      ? []
      : [
          `The model has no parameter "volatility", so the file's ${formatNumber(estimate.volatility, 3)} is not used.`,
        ]),
    ...('volatility' in taken && 'jumpIntensity' in defaults
      ? ["The file's volatility already holds its jumps, and the model adds its own to it."]
      : []),
    ...stale.map(
      (level) => `The ${level} keeps its default of ${String(defaults[level])}. Set it with --${level}.`,
    ),
  ];
  const remarks = [
    ...('rate' in defaults ? ["The rate is risk-neutral, so the file's drift does not replace it."] : []),
    ...warnings.map((warning) => `Warning: ${warning}`),
  ];
  return {
    params: { ...given, ...taken },
    lines: [heading, ...formatTable(rows), ...remarks.map((remark) => `  ${remark}`), ''].map(printable),
    json: { ...json, warnings, taken },
    report: {
      history: { ...history, name },
      notes: [`${heading} Estimates: ${rows.map((row) => row.join(' ')).join(', ')}.`, ...remarks],
    },
  };
}
