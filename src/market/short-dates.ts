// Dates that look like numbers, such as 2021.1 and 240311. Only the whole column shows what they mean.
import { describe } from '../support/check.js';
import { type Order, SIX_DIGITS, YEAR_AND_FRACTION, looksLikeDate } from './dates.js';
import { PriceFileError } from './errors.js';
import type { Cell } from './rows.js';

/** As a number, 2021.10 loses its zero. So 2021.1 is October beside 2021.09, but January beside 2021.9 and 2021.10. */
function spellYearsAndMonths(cells: Cell[]): Cell[] {
  const fractions = new Set(cells.map(({ text }) => text.slice(5)));
  const isPadded =
    [...fractions].some((each) => each.startsWith('0')) ||
    ![...fractions].some((each) => /^[2-9]$/.test(each));
  const isKnown = isPadded
    ? fractions.size > 1 || !fractions.has('1')
    : fractions.has('10') || !fractions.has('1');
  const isBeyondQuarters = isPadded || [...fractions].some((each) => Number(each) > 4);
  return cells.map(({ text, line }) => {
    const month = isPadded ? text.slice(5).padEnd(2, '0') : text.slice(5).padStart(2, '0');
    if (isKnown && isBeyondQuarters && YEAR_AND_FRACTION.test(text) && /^(0[1-9]|1[0-2])$/.test(month))
      return { text: `${text.slice(0, 4)}-${month}`, line };
    throw new PriceFileError(
      `${describe(text)} is not clearly a year and a month. Write the dates as 2024-03 or 2024-03-11.`,
      { line },
    );
  });
}

const parted = (digits: string): string => digits.replace(/^(\d\d)(\d\d)/, '$1/$2/');

/** YYYYMM, or else three pairs of digits. */
function spellSixDigits(cells: Cell[], order: Order | undefined): Cell[] {
  if (cells.every(({ text }) => /^(1[6-9]|20)\d\d(0[1-9]|1[0-2])$/.test(text))) {
    // No daily history stays within the first twelve days of several months.
    const isMonths =
      new Set(cells.map(({ text }) => text.slice(0, 4))).size > 1 ||
      !/^\d\d(0[1-9]|1[0-2])/.test(cells[0].text);
    if (isMonths)
      return cells.map(({ text, line }) => ({ text: `${text.slice(0, 4)}-${text.slice(4)}`, line }));
    if (!order)
      throw new PriceFileError(
        `${describe(cells[0].text)} could be a month or a day. Write the dates as 2024-03 or 2024-03-11.`,
        { line: cells[0].line },
      );
  }
  return cells.map(({ text, line }) => {
    const spelt = /^\d{5,6}$/.test(text) ? parted(text.padStart(6, '0')) : text;
    if (!looksLikeDate(spelt)) throw new PriceFileError(`${describe(text)} is not a date.`, { line });
    return { text: spelt, line, written: text };
  });
}

/** Rewrites short dates in a full form. Only the order of day, month and year may still be ambiguous. */
export function spellShortDates(cells: Cell[], order: Order | undefined, isHeadedSix = false): Cell[] {
  if (cells.some(({ text }) => YEAR_AND_FRACTION.test(text) && !/^\d{4}[.,]0$/.test(text)))
    return spellYearsAndMonths(cells);
  if (cells.some(({ text }) => SIX_DIGITS.test(text) || (isHeadedSix && /^\d{5}$/.test(text))))
    return spellSixDigits(
      cells.map(({ text, line }) => ({ text: text.replace(/^(\d+)[.,]0$/, '$1'), line })),
      order,
    );
  return cells;
}
