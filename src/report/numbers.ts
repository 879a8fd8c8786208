// Numbers as a report writes them.
import { digitsFor, formatNumber } from '../support/text.js';

/** JSON stores NaN as null. */
const isKnown = (value: unknown): value is number => typeof value === 'number' && !Number.isNaN(value);

export function figure(value: number | null | undefined, digits = 6): string {
  if (!isKnown(value)) return '–';
  return formatNumber(value, digits).replace('Infinity', '∞').replace(/^-/, '−');
}

/** With the digits that a number of that error needs. */
export const within = (value: number, error: number): string => figure(value, digitsFor(value, error));

export const percent = (share: number, digits = 10): string => `${figure(100 * share, digits)}%`;

export function span({ low, high }: { low: number; high: number }, error: number): string {
  // An event that always occurred has no error, but an interval that ends close to 1.
  const resolution = error === 0 && high === 1 ? high - low : error;
  return isKnown(low) || isKnown(high) ? `${within(low, resolution)} to ${within(high, resolution)}` : '–';
}

/** For an axis, where room is short: 2.5M, but 1,000,002. */
export function tickLabel(value: number): string {
  const size = Math.abs(value);
  const isRound = Number(value.toPrecision(4)) === value;
  if (!(isRound && size >= 1e6 && size < 1e12)) return figure(value, 15).replace('e+', 'e');
  return size < 1e9 ? `${figure(value / 1e6)}M` : `${figure(value / 1e9)}B`;
}

export const percentsOf = (table: Record<number, unknown>): number[] =>
  Object.keys(table)
    .map(Number)
    .sort((a, b) => a - b);
