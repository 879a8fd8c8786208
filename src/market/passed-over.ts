// Warns of a column that may hold adjusted closes, when others were read.
import { describe } from '../support/check.js';
import { looksAdjusted } from './adjusted-headings.js';
import { type DecimalMark, amountOf, looksLikeNumber } from './numbers.js';
import type { Row } from './rows.js';
import type { Selection } from './selection.js';
import type { Column, Table } from './table.js';

/** An adjusted close ends at the close, and is the same multiple of it from one split or dividend to the next. */
function movesAsAdjusted(values: number[], closes: number[]): boolean {
  const ratios = values.map((value, i) => value / closes[i]);
  const isOne = (ratio: number): boolean => Math.abs(ratio - 1) < 1e-4;
  if (!isOne(ratios[ratios.length - 1]) || !ratios.some((ratio) => Math.abs(ratio - 1) > 0.002)) return false;
  let [moves, followed] = [0, 0];
  for (let i = 1; i < closes.length; i++) {
    const move = Math.abs(closes[i] / closes[i - 1] - 1);
    if (move > 0) moves++;
    if (Math.abs(ratios[i] / ratios[i - 1] - 1) < 0.1 * move) followed++;
  }
  return followed >= Math.max(2, 0.7 * moves);
}

/** `rows` are those that gave the closes, oldest first. */
export function passedOver(
  { columns }: Table,
  { close, dateColumn }: Selection,
  rows: Row[],
  mark: DecimalMark,
): string[] {
  if (close.role === 'adjusted') return [];
  const valuesOf = ({ index }: Column): number[] =>
    rows.map(({ cells }) => amountOf(cells[index] ?? '', mark));
  let closes: number[] | undefined;
  const used = `${describe(close.heading)} was read`;
  return columns.flatMap((column) => {
    const { index, heading, role, ticker } = column;
    if (column === close || index === dateColumn || (ticker ?? close.ticker) !== close.ticker) return [];
    if (role === 'adjusted') return [`There are no prices under ${describe(heading)}, so ${used}.`];
    if (role || !looksLikeNumber(rows[rows.length - 1].cells[index] ?? '')) return [];
    const values = valuesOf(column);
    // A flag such as "adjustflag" never changes.
    const isHeadedSo =
      looksAdjusted(heading) && (rows.length === 1 || values.some((value) => value !== values[0]));
    if (!isHeadedSo && !movesAsAdjusted(values, (closes ??= valuesOf(close)))) return [];
    return [
      `${describe(heading)} may hold adjusted closes, but ${used}. If it does, choose it as the price column.`,
    ];
  });
}
