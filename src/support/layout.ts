/** One named output of a model. An array output has a `length`, and takes that many columns. */
export interface OutputField {
  readonly name: string;
  readonly length?: number;
}

/** What the columns of a block mean, in order. */
export type Layout = readonly OutputField[];

/** The name of the output of a model that returns a bare number or array. */
export const UNNAMED = 'value';

export const ONE_NUMBER: Layout = [{ name: UNNAMED }];

export const MAX_COLUMNS = 100_000;

export function columnCount(layout: Layout): number {
  return layout.reduce((count, { length = 1 }) => count + length, 0);
}

export function columnNames(layout: Layout): string[] {
  return layout.flatMap(({ name, length }) =>
    length === undefined ? [name] : Array.from({ length }, (_, i) => `${name}[${i}]`),
  );
}

export function describeLayout(layout: Layout): string {
  const fields = layout.map(({ name, length }) => (length === undefined ? name : `${name}[${length}]`));
  return `{ ${fields.join(', ')} }`;
}

/** True if the fields are the same, in any order. */
export function sameLayout(a: Layout, b: Layout): boolean {
  if (a.length !== b.length) return false;
  if (a.every(({ name, length }, i) => name === b[i].name && length === b[i].length)) return true;
  const lengths = new Map(b.map(({ name, length }) => [name, length]));
  return a.every(({ name, length }) => lengths.has(name) && lengths.get(name) === length);
}

/** Groups columns by output: one for a number, and an array of them for an array. */
export function byField<T>(layout: Layout, columns: readonly T[]): Record<string, T | T[]> {
  let next = 0;
  const take = (length?: number): T | T[] =>
    length === undefined ? columns[next++] : columns.slice(next, (next += length));
  return Object.fromEntries(layout.map(({ name, length }) => [name, take(length)]));
}

/** `count` columns of `length` values, in one buffer. */
export function createColumns(count: number, length: number): Float64Array[] {
  const all = new Float64Array(count * length);
  return Array.from({ length: count }, (_, i) => all.subarray(i * length, (i + 1) * length));
}

/**
 * How many samples are computed at once. It is a power of two, so that tiles line up with the stats engine's
 * leaves and with multiples of 2^32.
 */
export function tileSize(columns: number): number {
  let size = 1024;
  while (size > 4 && size * columns > 1 << 16) size /= 2;
  return size;
}
