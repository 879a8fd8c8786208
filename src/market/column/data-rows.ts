// Tells a column's data from the notes around it, and refuses rows whose cells may have shifted.
import { describe } from '../../support/check.js';
import { TableError } from '../errors.js';
import { medianOf } from '../median.js';
import { isMissing } from '../numbers.js';
import { type Row, filledWidth, hasSplitNumber, quotingHint } from '../rows.js';
import { isNumber, isText } from './cells.js';
import { filledCount, hasNumber, isComment, isUnit } from './header.js';
import { type Layout, NO_SEPARATOR } from './layout.js';
import type { Remarks } from './remarks.js';
import { type Labels, isTotal, labelsOf } from './totals.js';

const FOOTER = /^[*©†]|^(sources?|notes?|quelle|end of|exported|generated|printed)\b|^\(?\d+ rows/i;
/** Not "TBD" or "about 5", which stand for a value. */
const PROSE = /\p{L}: |^(\S+\s+){3}\S/u;

function checkWidths(data: Row[], { header, separator }: Layout, remarks: Remarks): void {
  const usual = medianOf(data.map(({ cells }) => cells.length));
  const width = header?.cells.length ?? usual;
  const used = Math.max(header ? filledWidth(header) : 0, medianOf(data.map(filledWidth)));
  for (const row of data) {
    const { cells, line } = row;
    const isLong = filledWidth(row) > width || hasSplitNumber(row, separator, Math.max(usual, width), used);
    const isShort = cells.length < (separator === ' ' ? width : Math.min(width, usual));
    // Between spaces, nothing marks the place of an empty cell.
    if (isLong || (isShort && separator === ' ')) {
      const hint = isLong ? quotingHint(separator) : '';
      const expected = isLong ? Math.min(used, width) : width;
      throw new TableError(`there are ${cells.length} fields, and the table has ${expected}.${hint}`, {
        line,
      });
    }
    if (isShort && !cells.some(isTotal)) remarks.note('short', line);
  }
}

/** How many empty lines there are before each row. */
function gapsOf({ rows, header }: Layout): number[] {
  return rows.map(({ line }, i) => {
    const above = rows[i - 1] ?? header;
    return above ? line - above.line - above.cells.join().split('\n').length : 0;
  });
}

/** Where the text below the last number turns from rows of the table into remarks on it. */
function footerStart(rows: Row[], gaps: number[], last: number, index: number): number {
  const isRemark = (row: Row): boolean =>
    filledCount(row) === 1 &&
    (FOOTER.test(row.cells[0]) ||
      ((index === 0 || row.cells.length === 1) && PROSE.test(row.cells[0].slice(0, 200))));
  const start = rows.findIndex((row, i) => i > last && (gaps[i] > 0 || isRemark(row)));
  return start < 0 || last < 0 ? rows.length : start;
}

/** The rows whose cell in the column is meant as a number. */
export function dataRows(layout: Layout, index: number, remarks: Remarks): (Row & Labels)[] {
  const { rows, header, separator } = layout;
  const isSingle = separator === NO_SEPARATOR;
  const cellIn = (row?: Row): string => row?.cells[index] ?? '';
  const holdsNumber = rows.map((row) => !isComment(row) && isNumber(cellIn(row)));
  const [first, last] = [holdsNumber.indexOf(true), holdsNumber.lastIndexOf(true)];
  const gaps = gapsOf(layout);
  const footer = footerStart(rows, gaps, last, index);
  // A single blank gap near the end may set totals apart. Several gaps only separate groups of data.
  const breaks = gaps.flatMap((gap, i) => (gap > 0 && i > first && i <= last ? [i] : []));
  const apart = !isSingle && breaks.length === 1 && last - breaks[0] < 3 ? breaks[0] : Infinity;
  // In one column, a total's label stands above it.
  const labelsNext = (i: number): boolean =>
    holdsNumber[i + 1] && isTotal(cellIn(rows[i])) && filledCount(rows[i]) === 1;

  const data: (Row & Labels)[] = [];
  for (const [i, row] of rows.entries()) {
    const { cells, line, broken } = row;
    if (broken && (holdsNumber[i] || cells.some((each) => /\n./.test(each))))
      throw new TableError('a quotation mark is stray, or never closed.', { line });
    const cell = cellIn(row);
    const labels = labelsNext(i - 1) ? { label: cellIn(rows[i - 1]) } : labelsOf(cells, index);
    if (isSingle && i <= last) for (let gap = gaps[i]; gap > 0; gap--) remarks.note('empty', line - gap);
    const isTitle = !header && !isSingle && i < first && filledCount(row) === 1 && !hasNumber(row);
    const isFooter = i >= footer && !hasNumber(row) && (!cell || FOOTER.test(cells[0]));
    if (isComment(row) || isTitle || isFooter || labelsNext(i)) continue;
    const isRepeat = header?.cells.every((heading, at) => heading === (cells[at] ?? ''));
    const isUnits = i === 0 && header && cells.some(isUnit) && !hasNumber(row);
    if (isText(cell) && isTotal(cell.replace(/:.*/, ''))) remarks.note('total', line, describe(cell));
    else if (isRepeat || isUnits || (i >= footer && isText(cell))) remarks.note('note', line, describe(cell));
    else if (isMissing(cell)) {
      if (!isTotal(labels.label)) remarks.note('empty', line);
    } else {
      if (i >= apart && !isTotal(labels.label)) remarks.note('apart', line);
      data.push({ ...row, ...labels });
    }
  }
  // A row that lost a cell may seem only to have a gap, so those are checked too.
  const checked = rows.filter((row, i) => i < footer && hasNumber(row));
  if (!isSingle && checked.length > 0) checkWidths(checked, layout, remarks);
  return data;
}
