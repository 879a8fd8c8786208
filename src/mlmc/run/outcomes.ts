// Turns a backend's block into what a store keeps.
import type { BlockResult } from '../../backends/job.js';
import { describe } from '../../support/check.js';
import { conform } from '../../support/columns.js';
import {
  byField,
  columnCount,
  createColumns,
  describeLayout,
  hasLabels,
  placesOf,
  valueAt,
} from '../../support/layout.js';
import type { Sums } from '../estimate/tally.js';
import type { FailedSample, SampleChunk } from '../store.js';

const RULE = 'sample must return { fine, coarse }: two numbers, or two arrays of one length';

function sidesOf({ layout, columns = [] }: BlockResult, level: number): Float64Array[][] {
  const numbers = layout.map((field) => ({ ...field, labels: undefined }));
  const { fine = [], coarse = [], ...others } = byField(numbers, conform(columns, layout, numbers));
  const sides = [[fine].flat(), [coarse].flat()];
  const isPair = sides[0].length > 0 && (level === 0 || sides[0].length === sides[1].length);
  if (isPair && Object.keys(others).length === 0) return level === 0 ? [sides[0]] : sides;
  throw new TypeError(`${RULE}; got ${describeLayout(layout)} on level ${level}.`);
}

/** Leaving a null out of one level alone would break the sum over levels, so such a sample fails. */
function noteLabels({ start, end, layout, columns = [] }: BlockResult, messages: Map<number, string>): void {
  for (const place of hasLabels(layout) ? placesOf(layout) : []) {
    for (let index = start; index < end; index++) {
      const value = messages.has(index) ? 0 : valueAt(place, columns, index - start);
      if (typeof value !== 'number')
        messages.set(index, `${RULE}; got ${describe(value)}. Multilevel runs take no text or null.`);
    }
  }
}

function noteNotFinite(sides: Float64Array[][], start: number, messages: Map<number, string>): void {
  sides.forEach((columns, side) =>
    columns.forEach((values, column) => {
      if (Number.isFinite(sumOf(values))) return;
      for (let row = firstNotFinite(values, 0); row >= 0; row = firstNotFinite(values, row + 1)) {
        if (messages.has(start + row)) continue;
        messages.set(
          start + row,
          `${side ? 'coarse' : 'fine'}${columns.length > 1 ? `[${column}]` : ''} is ${values[row]}.`,
        );
      }
    }),
  );
}

/** Finite only if all are. Four sums do not wait for each other. */
function sumOf(values: Float64Array): number {
  // Declared one by one: V8 boxes numbers that start in a destructuring.
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let i = 0;
  for (const last = values.length - 3; i < last; i += 4) {
    a += values[i];
    b += values[i + 1];
    c += values[i + 2];
    d += values[i + 3];
  }
  for (; i < values.length; i++) a += values[i];
  return a + b + c + d;
}

function firstNotFinite(values: Float64Array, from: number): number {
  for (let row = from; row < values.length; row++) if (values[row] - values[row] !== 0) return row;
  return -1;
}

/** `thrown` has the block's own failures. A sample with a number that is not finite fails too. */
export function sortOutcomes(
  block: BlockResult,
  level: number,
  thrown: FailedSample[],
): { chunk: SampleChunk | undefined; failures: FailedSample[] } {
  const { start, end } = block;
  const messages = new Map(thrown.map(({ index, message }) => [index, message]));
  noteLabels(block, messages);
  const sides = messages.size === end - start ? [] : sidesOf(block, level);
  noteNotFinite(sides, start, messages);
  const failures = Array.from(messages, ([index, message]) => ({ index, message })).sort(
    (a, b) => a.index - b.index,
  );
  const count = end - start - failures.length;
  if (count === 0) return { chunk: undefined, failures };
  let indices = failures.length > 0 ? indicesWithout(failures, start, count) : undefined;
  const collected = (values: Float64Array): Float64Array => {
    for (let row = 0; indices && row < count; row++) values[row] = values[indices[row] - start];
    return values.subarray(0, count);
  };
  const [fine, coarse] = sides.map((columns) => columns.map(collected));
  const chunk = {
    // Listing them takes as long as computing cheap samples, and a run in memory never reads them.
    get indices() {
      return (indices ??= indicesWithout([], start, count));
    },
    first: indices?.[0] ?? start,
    fine,
    coarse: coarse ?? Array(fine.length).fill(zerosFor(count)),
  };
  return { chunk, failures };
}

/** For a block that came back as summaries. */
export function sumsOf(block: BlockResult, level: number): Sums {
  const { start, end, layout, summaries = [] } = block;
  const [fine] = sidesOf({ ...block, columns: createColumns(columnCount(layout), 0) }, level);
  return { summaries, width: fine.length, count: end - start };
}

function indicesWithout(failures: FailedSample[], start: number, count: number): Float64Array {
  const indices = new Float64Array(count);
  for (let index = start, row = 0, next = 0; row < count; index++) {
    if (next < failures.length && failures[next].index === index) next++;
    else indices[row++] = index;
  }
  return indices;
}

let zeros = new Float64Array(0);

/** Nobody changes a chunk, so all share these. */
function zerosFor(length: number): Float64Array {
  if (zeros.length < length) zeros = new Float64Array(2 * length);
  return zeros.subarray(0, length);
}
