const VALUES_PER_PIECE = 1 << 16;

/** A spreadsheet would run a name that starts like a formula, so an apostrophe marks it as text. */
function headerCell(name: string): string {
  const text = /^\s*[=+\-@]|^[\t\r]/.test(name) ? `'${name}` : name;
  return /[",;\r\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One row a sample, with every digit. It comes in pieces, since the whole may not fit in a string. */
export function* csvOfSamples(columns: readonly { name: string; results: Float64Array }[]): Iterable<string> {
  yield `${columns.map(({ name }) => headerCell(name)).join(',')}\n`;
  const { length } = columns[0].results;
  const rowsPerPiece = Math.ceil(VALUES_PER_PIECE / columns.length);
  for (let start = 0; start < length; start += rowsPerPiece) {
    let text = '';
    for (let row = start; row < Math.min(length, start + rowsPerPiece); row++)
      text += `${columns.map(({ results }) => results[row]).join(',')}\n`;
    yield text;
  }
}
