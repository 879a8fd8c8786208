// Numbers and tables as text. `Intl` is avoided: it is slow to start, and differs between engines.

/** The method that `console.log` calls in Node, Deno and Bun. `console.dir` does not. */
export const INSPECT = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');

/** With thousands separators, and an exponent only for the very large and the very small. */
export function formatNumber(value: number, digits = 6): string {
  if (!Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-5 || size >= 1e15))
    return value.toExponential(digits - 1).replace(/\.?0*e/, 'e');
  const rounded = Number(value.toPrecision(Math.max(digits, String(Math.floor(size)).length)));
  return String(rounded).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
}

/** Enough digits to show differences as small as `resolution` in a number of this size. */
export function digitsFor(size: number, resolution: number): number {
  const needed = Math.ceil(Math.log10(Math.abs(size) / resolution)) + 2;
  return Number.isFinite(needed) ? Math.min(17, Math.max(6, needed)) : 6;
}

export function formatSeconds(seconds: number): string {
  return seconds < 1 ? `${formatNumber(seconds * 1000, 3)} ms` : `${formatNumber(seconds, 3)} s`;
}

/** Shows control characters as escapes, so that a name cannot move a terminal's cursor. */
export function printable(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** The first column is aligned left; the others too, unless `numeric`. */
export function formatTable(rows: readonly (readonly string[])[], numeric = false): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, i) => Math.max(...cells.map((row) => row[i]?.length ?? 0)));
  const pad = (cell: string, i: number): string =>
    numeric && i > 0 ? cell.padStart(widths[i]) : cell.padEnd(widths[i]);
  return cells.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd());
}
