// Numbers as a report writes them.
import { digitsFor, formatNumber } from '../support/text.js';

/** JSON stores NaN as null. */
export function figure(value: number | null | undefined, digits = 6): string {
  if (typeof value !== 'number' || Number.isNaN(value)) return '–';
  return formatNumber(value, digits).replace('Infinity', '∞').replace(/^-/, '−');
}

/** With the digits that a number of that error needs. */
export const within = (value: number, error: number): string => figure(value, digitsFor(value, error));

export const percent = (share: number, digits = 10): string => `${figure(100 * share, digits)}%`;

export const span = ({ low, high }: { low: number; high: number }, error: number): string =>
  `${within(low, error)} to ${within(high, error)}`;

export const counted = (count: number, noun: string): string =>
  `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;

export const percentsOf = (table: Record<number, unknown>): number[] =>
  Object.keys(table)
    .map(Number)
    .sort((a, b) => a - b);

/** At most `limit` items, evenly spread, with the first and the last. */
export function spread<T>(items: readonly T[], limit: number): T[] {
  if (items.length <= limit) return [...items];
  return Array.from({ length: limit }, (_, i) => items[Math.round((i * (items.length - 1)) / (limit - 1))]);
}
