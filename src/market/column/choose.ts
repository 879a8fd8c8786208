// Chooses the column to read.
import { describe, suggestion } from '../../support/check.js';
import { looksLikeDate } from '../dates.js';
import { TableError } from '../errors.js';
import { roleOf } from '../headings.js';
import { isNumber } from './cells.js';
import { hasNumber, matchHeadings, numericColumns } from './header.js';
import { type Layout, positionIn } from './layout.js';

const SAMPLED_ROWS = 2000;

/** Years, row numbers and dates such as 20240131 only label their rows. */
function isIndex({ header, rows }: Layout, index: number): boolean {
  const heading = header?.cells[index];
  const cells = rows.map(({ cells }) => cells[index] ?? '').filter((cell) => isNumber(cell));
  const isDate = roleOf(heading ?? '') === 'date';
  if (isDate && cells.every(looksLikeDate)) return true;
  const step = Number(cells[1]) - Number(cells[0]);
  return (
    (isDate || /^(|#|id|index|no\.?|nr\.?|row|jahr|année|año)$/i.test(heading ?? 'none')) &&
    Math.abs(step) === 1 &&
    cells.every((cell, i) => Number(cell) === Number(cells[0]) + i * step)
  );
}

/** The column's position from 0, and its heading or else "column 3". */
export function chooseColumn(layout: Layout, column?: string | number): { index: number; name: string } {
  const headings = layout.header?.cells ?? [];
  const first = layout.rows.findIndex(hasNumber);
  const rows = layout.rows.slice(first, first + SAMPLED_ROWS);
  const numeric = numericColumns(rows);
  const nameOf = (i: number): string =>
    headings[i] && headings.indexOf(headings[i]) === headings.lastIndexOf(headings[i])
      ? headings[i]
      : `column ${i + 1}`;
  const only = (indices: number[], several: string): { index: number; name: string } => {
    if (indices.length === 1) return { index: indices[0], name: nameOf(indices[0]) };
    throw new TableError(several, { option: 'column', choices: indices.map(nameOf) });
  };
  if (numeric.length === 0 && column === undefined)
    throw new TableError('Every column of the file has more text than numbers.');

  if (column === undefined) {
    const data = numeric.filter((i) => !isIndex({ ...layout, rows }, i));
    return only(data.length === 1 ? data : numeric, `The file has ${numeric.length} columns of numbers.`);
  }
  const matches = typeof column === 'string' ? matchHeadings(headings, column) : [];
  if (matches.length > 0) return only(matches, `Several columns are headed ${describe(column)}.`);
  const position = positionIn(column) ?? Infinity;
  if (rows.some(({ cells }) => position <= cells.length)) return only([position - 1], '');
  const hint = !layout.header
    ? ' It has no row of headings.'
    : rows.some(({ cells }) => matchHeadings([cells[0]], String(column)).length > 0)
      ? ' That is the label of a row.'
      : suggestion(String(column), headings.filter(Boolean));
  throw new TableError(`The file has no column ${describe(column)}.${hint}`, {
    option: numeric.length > 0 ? 'column' : undefined,
    choices: numeric.map(nameOf),
  });
}
