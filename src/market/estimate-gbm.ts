// The parameters of geometric Brownian motion, from a history of closes.
import { log } from '../math/log.js';
import { checkKeys, checkNumber, describe, isList } from '../support/check.js';
import { formatNumber } from '../support/text.js';
import { gapsInDays, isIsoDate } from './dates.js';
import { medianOf } from './median.js';

/** The options of {@link estimateGbm}. */
export interface GbmOptions {
  /** How many prices make a year. Default: 252, 312, 365, 52, 12, 4 or 1, as the dates are spaced. */
  periodsPerYear?: number;
  /** How many of the latest returns to use, at least 2. Default: all. */
  window?: number;
}

/**
 * What {@link estimateGbm} returns. Rates are fractions per year, so 0.2 is 20%. The errors assume
 * independent, normal log returns.
 */
export interface GbmEstimate {
  /** The last closing price. */
  spot: number;
  /** The annual volatility σ: the standard deviation of a year's log return. */
  volatility: number;
  /** The mean annual log return plus σ²/2, so that the expected price grows as exp(drift × years). */
  drift: number;
  /** The standard error of `volatility`. */
  volatilityStdError: number;
  /** The standard error of `drift`. */
  driftStdError: number;
  /** How many prices were taken to make a year. */
  periodsPerYear: number;
  /** How many returns the estimates are based on. */
  nReturns: number;
  /** Reasons for doubt: the history's own warnings, long gaps, and moves that look like a stock split. */
  warnings: string[];
}

/** The least and greatest usual gap in days, and the periods in a year. */
const PACES = [
  [6, 8, 52],
  [27, 33, 12],
  [88, 95, 4],
  [360, 370, 1],
];
/** A 3-for-2 split moves the log price by 0.405. */
const SPLIT_SIZE = 0.38;
const SPLIT_RATIO = 15;

const sumOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

function periodsOf(dates: string[]): number {
  const gaps = gapsInDays(dates);
  const usual = medianOf(gaps);
  if (usual === 1) {
    const counts = [0, 0, 0, 0, 0, 0, 0];
    for (const date of dates) counts[new Date(date).getUTCDay()]++;
    // Some markets trade from Sunday to Thursday, and some hold a rare weekend session.
    const isTraded = counts.map((count) => count >= Math.max(...counts) / 2);
    const days = isTraded.filter(Boolean).length;
    if (days === 7 || (isTraded[0] && isTraded[6] && gaps.every((gap) => gap === 1))) return 365;
    if (days === 6 && dates.length === 6)
      throw new RangeError('Six prices cannot show how many days a week has, so give periodsPerYear.');
    // Currencies have a short bar on Sunday: 52 weeks of six days.
    return days === 6 ? 312 : 252;
  }
  const pace = PACES.find(([least, greatest]) => usual >= least && usual <= greatest);
  if (pace) return pace[2];
  throw new RangeError(
    `The prices are mostly ${usual} days apart, which is no usual period, so give periodsPerYear.`,
  );
}

function warningsOf(dates: string[] | undefined, closes: number[], returns: number[]): string[] {
  const warnings = [];
  const gaps = gapsInDays(dates ?? []);
  const longest = gaps.reduce((a, b) => Math.max(a, b), 0);
  if (dates && longest > 1.5 * medianOf(gaps) + 10)
    warnings.push(
      `There is no price for ${longest} days after ${dates[gaps.indexOf(longest)]}. That gap counts as one period.`,
    );
  const sizes = returns.map(Math.abs);
  const largest = sizes.reduce((a, b) => Math.max(a, b));
  if (largest > SPLIT_SIZE && largest > SPLIT_RATIO * medianOf(sizes)) {
    const at = sizes.indexOf(largest) + 1;
    const move = `from ${formatNumber(closes[at - 1])} to ${formatNumber(closes[at])}`;
    warnings.push(
      `The price moves ${move} ${dates ? `on ${dates[at]}` : 'in one period'}. If that is a split, use adjusted closes.`,
    );
  }
  return warnings;
}

function checkDates(dates: unknown, count: number): string[] {
  if (!Array.isArray(dates) || dates.length !== count)
    throw new TypeError(`dates must be an array with one for each close; got ${describe(dates)}.`);
  for (const [i, date] of dates.entries()) {
    if (typeof date !== 'string' || !isIsoDate(date))
      throw new TypeError(`dates[${i}] must be a date such as "2024-01-02"; got ${describe(date)}.`);
    if (i > 0 && date <= dates[i - 1])
      throw new RangeError(`dates must increase; got ${date} after ${dates[i - 1]}.`);
  }
  return dates;
}

/**
 * Estimates the drift and volatility of geometric Brownian motion from closing prices, with standard
 * errors. Throws `RangeError` for fewer than 3 closes, or one that is not above 0. It also throws if it
 * cannot tell `periodsPerYear` from the dates, and is not given it.
 *
 * @example
 * ```js
 * import { estimateGbm } from 'ulam/market';
 *
 * const closes = [100, 104.1, 98.7, 102.9, 107.3, 105.2];
 * const { volatility, volatilityStdError } = estimateGbm({ closes }, { periodsPerYear: 12 });
 * console.log(volatility, volatilityStdError);
 * ```
 */
export function estimateGbm(
  history: {
    /** The date of each close, as in `'2024-01-02'`, oldest first. */
    readonly dates?: readonly string[];
    /** The closing prices, oldest first. */
    readonly closes: ArrayLike<number>;
    /** Warnings to pass on to the estimate. */
    readonly warnings?: readonly string[];
  },
  options: GbmOptions = {},
): GbmEstimate {
  checkKeys('the estimateGbm options', options, ['periodsPerYear', 'window']);
  if (!isList(history?.closes))
    throw new TypeError(`history must be an object with dates and closes; got ${describe(history)}.`);
  const all = Array.from(history.closes, (close, i) => checkNumber(`closes[${i}]`, close, { above: 0 }));
  if (all.length < 3) throw new RangeError(`An estimate needs at least 3 closes; got ${all.length}.`);
  const { window = all.length } = options;
  const start = -1 - checkNumber('window', window, { integer: true, min: 2 });
  const allDates = history.dates === undefined ? undefined : checkDates(history.dates, all.length);
  const [closes, dates] = [all.slice(start), allDates?.slice(start)];
  const { periodsPerYear: given = allDates && periodsOf(allDates) } = options;
  const periodsPerYear = checkNumber('periodsPerYear', given, { above: 0 });

  const returns = closes.slice(1).map((close, i) => log(close / closes[i]));
  const n = returns.length;
  const mean = sumOf(returns) / n;
  const variance = (periodsPerYear * sumOf(returns.map((each) => (each - mean) * (each - mean)))) / (n - 1);
  return {
    spot: closes[n],
    volatility: Math.sqrt(variance),
    drift: periodsPerYear * mean + variance / 2,
    volatilityStdError: Math.sqrt(variance / (2 * (n - 1))),
    driftStdError: Math.sqrt((variance * periodsPerYear) / n + (variance * variance) / (2 * (n - 1))),
    periodsPerYear,
    nReturns: n,
    warnings: [
      ...(Array.isArray(history.warnings) ? history.warnings : []),
      ...warningsOf(dates, closes, returns),
    ],
  };
}
