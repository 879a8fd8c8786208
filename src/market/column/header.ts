// Finds the row of headings in a table whose headings may be any words.
import { isMissing } from '../numbers.js';
import { type Row, filledWidth } from '../rows.js';
import { isNumber, isText } from './cells.js';
import { isTotal } from './totals.js';

const fold = (heading: string): string =>
  heading
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_]+/g, ' ')
    .trim();

/** The positions of the headings that fit best: exactly, in any letter case, or without a unit in brackets. */
export function matchHeadings(headings: readonly string[], name: string): number[] {
  const tests = [
    (heading: string) => heading === name,
    (heading: string) => fold(heading) === fold(name),
    (heading: string) => fold(heading.slice(0, 200).replace(/[([].*[)\]]$|^#|[*:]$/g, '')) === fold(name),
  ];
  const matches = tests.map((test) => headings.flatMap((heading, i) => (test(heading) ? [i] : [])));
  return matches.find((found) => found.length > 0) ?? [];
}

export const isYear = (text = ''): boolean => /^(19|20)\d\d$/.test(text);
export const isComment = ({ cells }: Row): boolean => /^#(\s|#|$)/.test(cells[0]) && cells[0] !== '#';
export const hasNumber = (row: Row): boolean => !isComment(row) && row.cells.some((cell) => isNumber(cell));
export const filledCount = ({ cells }: Row): number => cells.filter(Boolean).length;

/** The columns that hold more numbers than text, in the rows that hold any. */
export function numericColumns(rows: readonly Row[]): number[] {
  const counts: { numbers: number; texts: number }[] = [];
  for (const { cells } of rows.filter(hasNumber))
    for (const [i, cell] of cells.entries()) {
      counts[i] ??= { numbers: 0, texts: 0 };
      if (isNumber(cell)) counts[i].numbers++;
      else if (!isMissing(cell)) counts[i].texts++;
    }
  return counts.flatMap(({ numbers, texts }, i) => (numbers > 0 && numbers >= texts ? [i] : []));
}

/** Such as 1O5, 12 kg or "about 9". Taking it for a heading would silently lose a value. */
const isMistyped = (cell: string): boolean =>
  /^[^\p{L}]*\d[^\p{L}]*(\p{L}[^\p{L}]*){0,2}$/u.test(cell) ||
  /^([-+]?inf(inity)?|tb[acd]|unknown|\?+)$|^(about|approx|around|circa|ca|over|under)\.? ?\p{Sc}?\d/iu.test(
    cell,
  );

/** Years in order, or the 0, 1, 2 that pandas writes after an empty corner. */
function countsUp(cells: string[], corner: string): boolean {
  const step = Number(cells[1]) - Number(cells[0]);
  if (corner === '' && cells.every((cell, i) => cell === String(i))) return true;
  return (
    Math.abs(step) === 1 && cells.every((cell, i) => isYear(cell) && +cell === Number(cells[0]) + i * step)
  );
}

/** The share of the columns of numbers that a row could head. The first of several often has no heading. */
function coverOf(row: Row, numeric: number[]): number {
  const cells = numeric.map((i) => row.cells[i] ?? '');
  const needed = numeric[0] === 0 && numeric.length > 1 ? cells.slice(1) : cells;
  if (countsUp(needed, row.cells[0]) || countsUp(cells, row.cells[0])) return 1;
  const words = cells.filter((cell) => isText(cell) && !isMistyped(cell.slice(0, 60)));
  if (words.length === 0 || cells.some((cell) => isNumber(cell) && !isYear(cell))) return 0;
  // A year beside text in a first column of years is data.
  if (isYear(cells[0]) || isTotal(row.cells[0])) return cells.every(isText) && !isYear(cells[0]) ? 1 : 0;
  return Math.max(0.1, needed.filter(Boolean).length / needed.length);
}

/** The position of the header among the rows, or -1. */
export function findHeader(rows: readonly Row[]): number {
  const numeric = numericColumns(rows);
  const covers = rows.map((row) => coverOf(row, numeric));
  const data = rows.flatMap((row, i) => (covers[i] === 0 && hasNumber(row) ? [i] : []));
  if (data.length === 0) return -1;
  const isTitle = (i: number): boolean => rows[i].cells.length === 1 && rows[data[0]].cells.length > 1;
  const above = covers.slice(0, data[0]).map((cover, i) => (isTitle(i) ? 0 : cover));
  const best = Math.max(0, ...above);
  // Facts such as "Year, 2024" may come first. They are narrower than the table, or set apart from it.
  const later = covers.findIndex((cover, i) => cover === 1 && i > data[0] && i < data.at(-1)!);
  if (best < 1 && later > 0) {
    const facts = data.filter((i) => i < later);
    const isApart = rows[later].line > rows[later - 1].line + 1 && 2 * facts.length < data.length;
    if (isApart || facts.every((i) => filledWidth(rows[i]) < filledWidth(rows[later]))) return later;
  }
  if (best === 0) return -1;
  // A row of units, or of groups, has fewer cells than the headings beside it, or has brackets.
  const fullness = above.map((cover, i) =>
    cover === best ? rows[i].cells.filter((cell) => cell && !isUnit(cell)).length : -1,
  );
  return fullness.lastIndexOf(Math.max(...fullness));
}

export const isUnit = (cell: string): boolean => /^([([].*[)\]]|%|\p{Sc}|USD|EUR|GBP|units?)$/iu.test(cell);

/** The position of the fullest row that has this heading with a number below it, or -1. */
export function findHeaderByName(rows: readonly Row[], name: string): number {
  const fullness = rows.map((row, at) => {
    const heads = (i: number): boolean => rows.slice(at + 1).some(({ cells }) => isNumber(cells[i] ?? ''));
    return matchHeadings(row.cells, name).some(heads) ? filledCount(row) : 0;
  });
  return fullness.some(Boolean) ? fullness.indexOf(Math.max(...fullness)) : -1;
}
