import { type OutputResult, isText } from '../core/result/output-result.js';

const VALUES_PER_PIECE = 1 << 16;

/** A spreadsheet would run text that starts like a formula, so an apostrophe marks it as text. */
function textCell(given: string, isQuoted = false): string {
  const text = /^\s*[=+\-@]|^[\t\r]/.test(given) ? `'${given}` : given;
  return isQuoted || /[",;\r\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Null is an empty cell. Text is always quoted, to tell it from that and from a number. */
function cellsOf(output: OutputResult<unknown>): (row: number) => string | number {
  const { results, nullCount, categories } = output;
  if (nullCount === 0 && !isText(output)) return (row) => results[row];
  const texts = new Map(categories.map(({ label }) => [label, textCell(label, true)]));
  return (row) => {
    const value = output.at(row);
    return typeof value === 'string' ? texts.get(value)! : (value ?? '');
  };
}

/** One row a sample, with every digit. It comes in pieces, since the whole may not fit in a string. */
export function* csvOfSamples(
  outputs: readonly OutputResult<unknown>[],
  inputs: readonly OutputResult<unknown>[],
): Iterable<string> {
  const names = outputs.map(({ name }) => name);
  const headings = [...names, ...inputs.map(({ name }) => (names.includes(name) ? `inputs.${name}` : name))];
  yield `${headings.map((heading) => textCell(heading)).join(',')}\n`;
  const columns = [...outputs, ...inputs];
  const { length } = columns[0].results;
  const cells = columns.map(cellsOf);
  const rowsPerPiece = Math.ceil(VALUES_PER_PIECE / columns.length);
  for (let start = 0; start < length; start += rowsPerPiece) {
    let text = '';
    // Readers skip a line that is blank, so a lone null is written as an empty quote.
    for (let row = start; row < Math.min(length, start + rowsPerPiece); row++)
      text += `${cells.map((cell) => cell(row)).join(',') || '""'}\n`;
    yield text;
  }
}
