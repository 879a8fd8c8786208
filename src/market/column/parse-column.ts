import { checkChoice, checkKeys, checkName, checkNumber, describe } from '../../support/check.js';
import { decode } from '../decode.js';
import { TableError } from '../errors.js';
import { type DecimalMark, findDecimalMark, provedMark } from '../numbers.js';
import { DECIMAL_MARKS } from '../options.js';
import { type Cell, cellOf } from '../rows.js';
import { openTable, refuseSheet } from '../workbook/open-table.js';
import { isNumber, isText, readNumber, unitOf, withoutPercent } from './cells.js';
import { chooseColumn } from './choose.js';
import { dataRows } from './data-rows.js';
import { isYear } from './header.js';
import { type Layout, findLayout } from './layout.js';
import { Remarks } from './remarks.js';
import { withoutTotals } from './totals.js';

/**
 * The options of {@link parseColumn} and {@link readColumn}. A file needs one only when a
 * {@link TableError} asks for it.
 */
export interface ColumnOptions {
  /**
   * The character before the decimals, which decides what 1,234 and 1.234 mean. By default it is found from
   * the file.
   */
  decimalMark?: '.' | ',';
  /**
   * For `readColumn`: the name of the workbook's sheet to read. Default: the only one that holds such a
   * table.
   */
  sheet?: string;
}

/** What {@link parseColumn} returns: the numbers in one column of a table. */
export interface TableColumn {
  /** The column's heading, or a name such as "column 3" if it has none. */
  name: string;
  /**
   * The numbers, in the file's order, with 5% as 0.05. Pass them as an array parameter, or to `empirical`
   * or `fit`.
   */
  values: number[];
  /**
   * How many rows were left out: those with an empty cell, totals and notes. Titles and footers do not
   * count.
   */
  skipped: number;
  /** What was left out or may have been misread, as sentences with line numbers. */
  warnings: string[];
}

const numbersAmong = (cells: Cell[]): Cell[] =>
  cells
    .filter(({ text }) => /[.,]/.test(text) && isNumber(text))
    .map(({ text, line }) => ({ text: withoutPercent(text), line }));

function decimalMarkOf({ rows, separator }: Layout, cells: Cell[], warnings: string[]): DecimalMark {
  const own = numbersAmong(cells);
  if (own.length === 0) return '.';
  const proved =
    provedMark(own) ??
    provedMark(numbersAmong(rows.flatMap((row) => row.cells.map((_, i) => cellOf(row, i)))));
  if (proved) return proved;
  // Between commas, a point is nearly always a decimal point.
  if (separator !== ',' || own.some(({ text }) => text.includes(','))) return findDecimalMark(own, () => []);
  warnings.push(
    `The point in ${describe(own[0].text)} is read as a decimal point. If it parts thousands, set the decimal mark to ",".`,
  );
  return '.';
}

function unitWarnings(cells: Cell[], heading: string): string[] {
  // A zero is the same in any unit.
  const units = cells
    .filter(({ text }) => /[1-9]/.test(text))
    .map((cell) => ({ ...cell, unit: unitOf(cell.text) }));
  const marked = units.find(({ unit }) => unit);
  if (!marked)
    return /%|percent|\bpct\b/i.test(heading)
      ? [
          `The heading ${describe(heading)} suggests percentages, but no cell has a % sign, so 5 is read as 5, not 0.05.`,
        ]
      : [];
  // Accountants put a currency's sign on the first row only.
  const other = units.find(({ unit }) => unit !== marked.unit && (unit !== '' || marked.unit === '%'));
  if (!other) return [];
  const [a, b] = [marked, other].map(({ text, line }) => `${describe(text)} on line ${line}`);
  return [`The column mixes units: ${a}, and ${b}.`];
}

/** Where the header could have been another row, and the caller named no heading that settles it. */
function headerWarnings({ header, titles }: Layout, index: number, cells: Cell[]): string[] {
  const [first, ...rest] = cells;
  if (!header)
    return isYear(first.text) && rest.length > 0 && !rest.some(({ text }) => /^\d{4}$/.test(text))
      ? [
          `The ${first.text} on line ${first.line} is read as data. If it is a heading, give it as the column's name.`,
        ]
      : [];
  const above = titles.at(-1);
  if (above?.line !== header.line - 1 || !isText(above.cells[index])) return [];
  if (above.cells.filter(Boolean).length < header.cells.filter(Boolean).length) return [];
  return [
    `${describe(header.cells[index])} on line ${header.line} is taken as the heading, and the line above as a title. Name the column to be sure.`,
  ];
}

function checkArguments(column: string | number | undefined, options: ColumnOptions): void {
  if (typeof column === 'number') checkNumber('column', column, { integer: true, min: 1 });
  else if (column !== undefined) checkName('column', column);
  checkKeys("the column's options", options, ['decimalMark', 'sheet']);
  const { decimalMark, sheet } = options;
  if (decimalMark !== undefined) checkChoice('decimalMark', decimalMark, DECIMAL_MARKS);
  if (sheet !== undefined) checkName('sheet', sheet);
}

/**
 * Reads the numbers in one column of a CSV file, as people and spreadsheets write them. `file` is its text
 * or bytes. `column` is a heading, or a position from 1; leave it out if there is only one column of
 * numbers. Throws {@link TableError} if the file cannot be read, or can be read in several ways.
 *
 * @example
 * ```js
 * import { parseColumn } from 'ulam/market';
 *
 * const table = 'Year,Stocks,Bonds\n2021,12.5%,1.0%\n2022,(8.0%),2.5%\n2023,21.0%,4.5%';
 * console.log(parseColumn(table, 'stocks').values); // [ 0.125, -0.08, 0.21 ]
 * ```
 */
export function parseColumn(
  file: string | ArrayBuffer | ArrayBufferView,
  column?: string | number,
  options: ColumnOptions = {},
): TableColumn {
  checkArguments(column, options);
  const { decimalMark } = options;
  if (typeof file === 'string' && /^[^\n]{1,300}\.(csv|tsv|txt|xlsx)$/i.test(file))
    throw new TableError(`${describe(file)} is a file's name. Pass the file's text or bytes.`);

  const wanted = String(column).toLowerCase();
  const source = decode(file, (start) => Number(start.toLowerCase().includes(wanted)), 'table');
  refuseSheet(options.sheet);
  const layout = findLayout(source, column, decimalMark);
  const { index, name } = chooseColumn(layout, column);
  const remarks = new Remarks();
  for (const title of layout.titles)
    if (isNumber(title.cells[index] ?? '')) remarks.note('above', title.line);
  const rows = dataRows(layout, index, remarks);
  if (rows.length === 0) throw new TableError(`There are no numbers under ${describe(name)}.`);

  const cells = rows.map((row) => cellOf(row, index));
  const doubts = name === column || name.toLowerCase() === wanted ? [] : headerWarnings(layout, index, cells);
  const mark = decimalMark ?? decimalMarkOf(layout, cells, doubts);
  const entries = rows.map(({ line, label, aside }, i) => ({
    line,
    label,
    aside,
    value: readNumber(cells[i], name, mark),
  }));
  const values = withoutTotals(entries, remarks);
  return {
    name,
    values,
    skipped: remarks.skipped,
    warnings: [...remarks.warnings, ...doubts, ...unitWarnings(cells, name)],
  };
}

/**
 * Reads the numbers in one column of an .xlsx workbook or a CSV file, as in `await
 * readColumn(readFileSync('history.xlsx'), 'stocks')`. It is otherwise like {@link parseColumn}, and
 * rejects with {@link TableError}.
 */
export async function readColumn(
  file: string | ArrayBuffer | ArrayBufferView,
  column?: string | number,
  options: ColumnOptions = {},
): Promise<TableColumn> {
  checkArguments(column, options);
  const sheet = await openTable(file, options, (text) => {
    const layout = findLayout(text, column);
    if (column !== undefined) chooseColumn(layout, column);
  });
  return sheet
    ? parseColumn(sheet.text, column, { decimalMark: sheet.decimalMark })
    : parseColumn(file, column, options);
}
