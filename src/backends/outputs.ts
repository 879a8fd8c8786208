// Reads what a plain function returns into columns.
import { describe, isList } from '../support/check.js';
import {
  type Layout,
  MAX_COLUMNS,
  UNNAMED,
  columnCount,
  describeLayout,
  sameLayout,
} from '../support/layout.js';

/** What one sample may be. A boolean counts as 0 or 1. */
export type SampleOutput = OutputValue | object;
export type OutputValue = number | boolean | ArrayLike<number | boolean>;

const RULE = 'A model must return a number, a boolean, an array of them, or a record of those';

function isFields(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !isList(value);
}

export function layoutOf(sample: unknown): Layout {
  const fields = isFields(sample) ? Object.entries(sample) : [[UNNAMED, sample] as const];
  const layout = fields.map(([name, value]) => (isList(value) ? { name, length: value.length } : { name }));
  const columns = columnCount(layout);
  if (columns === 0) throw new TypeError(`${RULE}; got ${describe(sample)} with no numbers in it.`);
  if (columns > MAX_COLUMNS) {
    throw new RangeError(`A sample may hold at most ${MAX_COLUMNS} numbers; got ${columns}.`);
  }
  return layout;
}

export function layoutMismatch(found: Layout, first: Layout): string {
  return `Every sample must have the same outputs; got ${describeLayout(found)} after ${describeLayout(first)}.`;
}

function toNumber(value: unknown, name: string): number {
  if (typeof value === 'number' || typeof value === 'boolean') return +value;
  throw new TypeError(`${RULE}; got ${describe(value)}${name === UNNAMED ? '' : ` for ${describe(name)}`}.`);
}

function fits(fields: Record<string, unknown>, layout: Layout): boolean {
  let count = 0;
  for (const name in fields) {
    const value = fields[name];
    const length = typeof value === 'object' && isList(value) ? value.length : undefined;
    if (layout[count]?.name !== name || layout[count++].length !== length) return false;
  }
  return count === layout.length;
}

export function writeSample(sample: unknown, layout: Layout, columns: Float64Array[], row: number): void {
  const fields = isFields(sample) ? sample : { [UNNAMED]: sample };
  if (!fits(fields, layout)) {
    if (!isFields(sample) && !isList(sample)) toNumber(sample, UNNAMED);
    const found = layoutOf(sample);
    if (!sameLayout(found, layout)) throw new TypeError(layoutMismatch(found, layout));
  }
  let column = 0;
  for (const { name, length } of layout) {
    const value = fields[name];
    if (length === undefined) columns[column++][row] = toNumber(value, name);
    else for (let i = 0; i < length; i++) columns[column++][row] = toNumber((value as unknown[])[i], name);
  }
}
