// Finds the separator and the header of a table that need have no dates, and no header at all.
import { describe } from '../../support/check.js';
import { looksLikeDate } from '../dates.js';
import { TableError } from '../errors.js';
import { medianOf } from '../median.js';
import type { DecimalMark } from '../numbers.js';
import { DECIMAL_MARKS } from '../options.js';
import { type Row, splitRows } from '../rows.js';
import { SEARCHED_ROWS, SEPARATORS, isMarkup, prepareText, refuse } from '../text.js';
import { isNumber, isText } from './cells.js';
import { filledCount, findHeader, findHeaderByName, hasNumber, matchHeadings } from './header.js';

export interface Layout {
  separator: string;
  /** The rows above the header. */
  titles: Row[];
  header?: Row;
  rows: Row[];
}

/** The separator of a file with one column, since no text holds it. */
export const NO_SEPARATOR = '\0';

/** "2" and "column 2" are positions, unless a heading says the same. */
export function positionIn(column: string | number | undefined): number | undefined {
  if (typeof column !== 'string') return column;
  const [, digits] = /^(?:column )?([1-9]\d{0,2})$/i.exec(column) ?? [];
  return digits ? Number(digits) : undefined;
}

function rowsOf(text: string, separator: string): Row[] {
  // Markdown and databases draw a rule under the header.
  const isRule = ({ cells }: Row): boolean =>
    /^[-=+|: ]*[-=]{3}[-=+|: ]*$/.test(cells.join('').slice(0, 200)) &&
    cells.every((cell) => cell.length !== 1);
  const rows = splitRows(text, separator).filter((row) => !isRule(row) && !row.cells[0].startsWith('```'));
  if (separator !== ' ') return rows;
  // NumPy writes its header as a comment.
  return rows.map((row) => {
    const [first, ...rest] = row.cells;
    if (first !== '#') return row;
    return { ...row, cells: rest.every(isText) && rest.length > 0 ? rest : [`# ${rest.join(' ')}`] };
  });
}

const hasHeading = ({ header }: Layout, name?: string): boolean =>
  name !== undefined && matchHeadings(header?.cells ?? [], name).length > 0;

function layoutWith(start: string, separator: string, name?: string): Layout {
  const rows = rowsOf(start, separator).slice(0, SEARCHED_ROWS);
  const splitAt = (at: number): Layout => ({
    separator,
    titles: rows.slice(0, Math.max(at, 0)),
    header: rows[at],
    rows: rows.slice(at + 1),
  });
  const found = splitAt(findHeader(rows));
  const named = name === undefined || hasHeading(found, name) ? -1 : findHeaderByName(rows, name);
  return named < 0 ? found : splitAt(named);
}

const splitData = ({ rows }: Layout): Row[] => rows.filter((row) => row.cells.length > 1 && hasNumber(row));

/** Whether the separator parts the header as it does the rows. In "Cost, EUR" above 1,5 it is only punctuation. */
function partsHeader(layout: Layout, lines: string[]): boolean {
  const { header, separator } = layout;
  const [first] = splitData(layout);
  if (!header || !first || filledCount(header) + Number(header.cells[0] === '') < 2) return false;
  const isSpaced = ({ line }: Row): boolean => !/,\S/.test(lines[line - 1]);
  const isProse = separator === ',' && isSpaced(header) && !isSpaced(first);
  return !isProse || header.cells.length > 2 || !first.cells.every((cell) => /\d$|^\d/.test(cell));
}

/** How well a separator accounts for the rows. Commas and spaces also occur inside cells, so they count for less. */
function scoreOf(layout: Layout, lines: string[], name?: string): number {
  const { separator, header } = layout;
  const data = splitData(layout);
  if (data.length === 0) return 0;
  const width = medianOf(data.map(({ cells }) => cells.length));
  const isHeaded = partsHeader(layout, lines);
  const isBare = ({ cells }: Row): boolean => cells.every((cell) => !isText(cell) || looksLikeDate(cell));
  if (separator === ' ' && header?.cells.length !== width && !data.every(isBare)) return 0;
  const weight = separator === ' ' ? 0.2 : separator === ',' ? 0.75 : 1;
  return data.length * weight * (isHeaded ? 2 : 1) * (isHeaded && hasHeading(layout, name) ? 2 : 1);
}

/** Without a header, 1,5 on every line may be one number or two. */
function isOneNumber(whole: Layout, split: Layout, position = 1, mark?: DecimalMark): boolean {
  const data = split.rows.filter(hasNumber);
  const isCell = (cell: string): boolean => /^-?(0|[1-9]\d*)(\.\d+)?$/.test(cell);
  if (!data.every(({ cells }) => cells.length === data[0].cells.length && cells.every(isCell))) return true;
  const fits = (marks?: DecimalMark[]): boolean => data.every(({ cells }) => isNumber(cells.join(), marks));
  if (position > 1 || !fits(mark && [mark])) return false;
  if (mark || whole.header) return true;
  throw new TableError(
    `${describe(data[0].cells.join())} could be one number or several. If there are several columns, add a row of headings.`,
    { line: data[0].line, option: 'decimalMark', choices: DECIMAL_MARKS.filter((each) => fits([each])) },
  );
}

function chooseLayout(start: string, name?: string, position?: number, mark?: DecimalMark): Layout {
  const lines = start.split('\n');
  const whole = layoutWith(start, NO_SEPARATOR, name);
  const [split, score] = [...SEPARATORS, ' ']
    .map((separator) => layoutWith(start, separator, name))
    .map((layout) => [layout, scoreOf(layout, lines, name)] as const)
    .reduce((best, each) => (each[1] > best[1] ? each : best));
  if (score === 0) return whole;
  const [numbers, parted] = [whole.rows.filter(hasNumber).length, splitData(split).length];
  if (2 * numbers < parted) return split;
  if (split.separator === ' ') return hasHeading(split, name) && !hasHeading(whole, name) ? split : whole;
  if (partsHeader(split, lines)) return split;
  if (split.separator !== ',') return numbers > parted ? whole : split;
  return isOneNumber(whole, split, position, mark) ? whole : split;
}

export function findLayout(source: string, column?: string | number, mark?: DecimalMark): Layout {
  const { text, start, declared } = prepareText(source, isNumber);
  if (isMarkup(start) || /^\s*\[[\s\d.,eE+-]*\]\s*$/.test(start) || start.includes(NO_SEPARATOR))
    refuse(text, 'is not text');
  const position = positionIn(column);
  const name = position === undefined ? (column as string | undefined) : undefined;
  const found = declared ? layoutWith(start, declared, name) : chooseLayout(start, name, position, mark);
  const rows = rowsOf(text, found.separator).filter(({ line }) => line > (found.header?.line ?? 0));
  if (!rows.some(hasNumber)) refuse(text, 'has no column of numbers');
  return { ...found, rows };
}
