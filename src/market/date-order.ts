// Finds whether a column of dates has the day, the month or the year first.
import { describe } from '../support/check.js';
import { type Order, datesIn, gapsInDays } from './dates.js';
import { PriceFileError } from './errors.js';
import { medianOf } from './median.js';
import { DATE_ORDERS } from './options.js';
import type { Cell } from './rows.js';
import { spellShortDates } from './short-dates.js';

/** The median gap in days, and the largest gap as a multiple of that, after a week's allowance for holidays. */
function paceOf(dates: string[]): { usual: number; unevenness: number } {
  const gaps = gapsInDays([...new Set(dates)].sort());
  const [usual, longest] = [medianOf(gaps), gaps.reduce((a, b) => Math.max(a, b), 0)];
  return { usual, unevenness: (longest - 7) / usual };
}

/** Those that a history could well have: 01/01/2024 to 01/12/2025 are not twelve days of each January. */
function plausibleOrders(orders: readonly Order[], datesBy: (order: Order) => string[]): Order[] {
  const paces = orders.map((order) => ({ order, ...paceOf(datesBy(order)) }));
  // A two-digit year seldom comes first, so that reading must at least be the densest.
  const usual = paces.filter(
    (own) => own.order !== 'ymd' || paces.every((other) => !(other.usual < own.usual)),
  );
  const hasSteady = usual.some(({ unevenness }) => unevenness <= 2);
  return usual.filter(({ unevenness }) => !hasSteady || unevenness <= 8).map(({ order }) => order);
}

/** What the file's source is known to do. */
export interface DateCustoms {
  order?: Order;
  isDaily?: boolean;
}

/** Programs write six digits, and they sort their rows. */
function likelyForSixDigits(
  orders: readonly Order[],
  datesBy: (order: Order) => string[],
  isDaily = false,
): readonly Order[] {
  const isSorted = (dates: string[]): boolean =>
    dates.every((date, i) => !(date < dates[i - 1])) || dates.every((date, i) => !(date > dates[i - 1]));
  const sorted = orders.filter((order) => isSorted(datesBy(order)));
  const left = sorted.length > 0 ? sorted : orders;
  const daily = left.filter((order) => isDaily && paceOf(datesBy(order)).usual <= 4);
  return daily.length > 0 ? daily : left;
}

export function readDates(column: Cell[], given: Order | undefined, customs: DateCustoms): string[] {
  const cells = spellShortDates(column, given ?? customs.order, customs.order === 'ymd');
  const readings = cells.map(({ text }) => datesIn(text));
  const datesBy = (order: Order): string[] => readings.map((each) => each[order] as string);
  let possible: readonly Order[] = given ? [given] : DATE_ORDERS;
  for (const [i, { text, line, written = text }] of cells.entries()) {
    const left = possible.filter((order) => readings[i][order]);
    if (left.length === 0) {
      const source = given ? 'that was asked for' : 'of the dates before it';
      throw new PriceFileError(
        `${describe(written)} does not fit the order ${source}, ${possible.join(' or ')}.`,
        { line },
      );
    }
    possible = left;
  }
  const firstDoubt = (orders: readonly Order[]): number =>
    readings.findIndex((each) => orders.some((order) => each[order] !== each[orders[0]]));
  if (firstDoubt(possible) < 0) return datesBy(possible[0]);
  if (cells[0].written) possible = likelyForSixDigits(possible, datesBy, customs.isDaily);
  if (firstDoubt(possible) < 0) return datesBy(possible[0]);
  // Dots mean that the day comes before the month.
  const isDotted = /^\d\d?\. ?\d\d?\./.test(cells[firstDoubt(possible)].text);
  const customary = possible.filter((order) => (isDotted ? order !== 'mdy' : order === customs.order));
  const orders = plausibleOrders(customary.length > 0 ? customary : possible, datesBy);
  const at = firstDoubt(orders);
  if (at < 0) return datesBy(orders[0]);
  const meanings = new Set(orders.map((order) => readings[at][order]));
  throw new PriceFileError(
    `${describe(cells[at].written ?? cells[at].text)} could be ${[...meanings].join(' or ')}, and no other date shows which.`,
    { line: cells[at].line, option: 'dateOrder', choices: orders },
  );
}
