// The shares of a text output, as text.
import type { Category } from '../../stats/categories.js';
import { describe } from '../../support/check.js';
import { formatNumber } from '../../support/text.js';

const MAX_DECIMALS = 16;

/** Quoted where it would be hard to see, and cut where it is long. */
export function formatLabel(label: string): string {
  return label === '' || label !== label.trim() || label.length > 60 ? describe(label) : label;
}

/** A row for each: its label, count, share and interval. Percentages go to the second digit of the widest interval. */
export function categoryRows(categories: readonly Category[]): string[][] {
  const widest = Math.max(...categories.map(({ low, high }) => 100 * (high - low)));
  const decimals = Math.max(0, 1 - Math.floor(Math.log10(widest)));
  const percent = (share: number): string => {
    // Rounding must not make the rare look impossible, or the likely certain.
    const gap = 100 * Math.min(share, 1 - share);
    const needed = gap > 0 ? 1 - Math.floor(Math.log10(gap)) : 0;
    return `${(100 * share).toFixed(Math.min(MAX_DECIMALS, Math.max(decimals, needed)))}%`;
  };
  return categories.map(({ label, count, share, low, high }) => [
    formatLabel(label),
    formatNumber(count),
    percent(share),
    `${percent(low)} to ${percent(high)}`,
  ]);
}

/** How many of a run's samples an output leaves out, or undefined for none. */
export function describeNulls(
  { name, nullCount = 0 }: { name: string; nullCount?: number },
  total: number,
): string | undefined {
  if (nullCount === 0) return undefined;
  if (nullCount === total) return `Every sample of ${name} is null.`;
  const [nulls, all, rest] = [nullCount, total, total - nullCount].map((count) => formatNumber(count));
  return `${name} is null in ${nulls} of ${all} samples, and its statistics are of the other ${rest}.`;
}
