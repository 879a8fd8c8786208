// Holds a single-precision kernel to the f64 one, on a run's first samples.
import { notInSingle } from '../../backends/device/cross-check.js';
import { describe } from '../../support/check.js';
import {
  type Layout,
  type OutputPlace,
  columnCount,
  createColumns,
  placesOf,
  valueAt,
} from '../../support/layout.js';
import { formatNumber } from '../../support/text.js';
import { keepRange } from './keep-range.js';
import type { Sampler } from './request.js';

/** How far rounding moves one output's mean, and how widely that output varies. */
export interface RoundingBias {
  bias: number;
  std: number;
}

const [MIN_SAMPLES, MAX_SAMPLES] = [16, 1024];
const BUDGET_MS = 50;
const MAX_VALUES = 1 << 20;
/** A sample agrees if it is within this share of the output's standard deviation. */
const OF_SPREAD = 0.02;
/** Where there is no spread to go by, within this share of its size. */
const OF_SIZE = 1e-3;
const SIGNIFICANT_ERRORS = 5;
/** A bias of this many standard errors brings a 95% interval down to 92%. */
const HARMFUL_BIAS = 0.5;

export function trialSize(n: number, sampleMs: number, layout: Layout): number {
  const affordable = Math.min(MAX_SAMPLES, BUDGET_MS / sampleMs, MAX_VALUES / columnCount(layout));
  return Math.min(n, Math.max(MIN_SAMPLES, Math.floor(affordable)));
}

function meanAndStd(values: Float64Array): [number, number] {
  const finite = values.filter(Number.isFinite);
  const mean = finite.reduce((a, b) => a + b, 0) / finite.length;
  return [mean, Math.sqrt(finite.reduce((sum, x) => sum + (x - mean) * (x - mean), 0) / finite.length)];
}

function strays(name: string, wrong: number[], length: number, single: unknown, double: unknown): Error {
  return notInSingle(
    `\`${name}\` strays from its f64 value in ${wrong.length} of the first ${length} samples ` +
      `(sample ${wrong[0]} is ${describe(single)}, not ${describe(double)})`,
  );
}

function compare(
  name: string,
  single: Float64Array,
  double: Float64Array,
  isNumber: (row: number) => boolean = () => true,
): RoundingBias {
  const { length } = double;
  const count = double.filter((_, row) => isNumber(row)).length;
  const [mean, std] = meanAndStd(double);
  const hasSpread = count >= MIN_SAMPLES && std > 1e-12 * Math.abs(mean);
  const agrees = (i: number): boolean =>
    Object.is(single[i], double[i]) ||
    Math.abs(single[i] - double[i]) <=
      Math.max(OF_SPREAD * std, hasSpread ? 0 : OF_SIZE * Math.abs(double[i]));
  // Rounding flips a branch now and then. Zeros say nothing, and would hide the errors of a rare payoff.
  const telling = [...double.keys()].filter((i) => (single[i] !== 0 || double[i] !== 0) && isNumber(i));
  const wrong = telling.filter((i) => !agrees(i));
  if (wrong.length > Math.max(Math.min(3, count / 2), telling.length / 4))
    throw strays(name, wrong, length, single[wrong[0]], double[wrong[0]]);
  const [shift, scatter] = meanAndStd(single.map((value, i) => value - double[i]));
  const isReal = hasSpread && Math.abs(shift) > (SIGNIFICANT_ERRORS * scatter) / Math.sqrt(count);
  return { bias: isReal ? shift : 0, std };
}

/** Labels must agree but for a few samples. Numbers are compared where both kernels gave one. */
function compareOutput(place: OutputPlace, single: Float64Array[], double: Float64Array[]): RoundingBias {
  const { name, column, tagColumn } = place;
  if (tagColumn < 0) return compare(name, single[column], double[column]);
  const [found, expected] = [single, double].map((columns) =>
    Array.from(columns[tagColumn], (_, row) => valueAt(place, columns, row)),
  );
  const areNumbers = (row: number): boolean =>
    typeof found[row] === 'number' && typeof expected[row] === 'number';
  const wrong = [...found.keys()].filter((row) => !areNumbers(row) && found[row] !== expected[row]);
  if (wrong.length > Math.min(3, found.length / 2))
    throw strays(name, wrong, found.length, found[wrong[0]], expected[wrong[0]]);
  const numbers = (columns: Float64Array[]): Float64Array =>
    columns[column].map((value, row) => (areNumbers(row) ? value : NaN));
  return compare(name, numbers(single), numbers(double), areNumbers);
}

/** What a failed sample means is for the run itself to say. Here it is NaN. */
function tolerant(sampler: Sampler, layout: Layout): Sampler {
  return (range, _, accept) =>
    sampler(range, { layout, recordsFailures: true }, (result) => {
      const { start, end, failures = [] } = result;
      const columns = result.columns?.length
        ? result.columns
        : createColumns(columnCount(layout), end - start);
      for (const column of columns) for (const { sampleIndex } of failures) column[sampleIndex - start] = NaN;
      accept({ start, end, layout, columns });
    });
}

/** Throws a `CompileError` if the samples differ by more than rounding. Gives a bias for each output. */
export async function tryRounding(
  single: Sampler,
  double: Sampler,
  count: number,
  layout: Layout,
): Promise<RoundingBias[]> {
  const range = { start: 0, end: count };
  // The device goes first, since it gives up on a sample that never ends.
  const found = await keepRange(tolerant(single, layout), range);
  const expected = await keepRange(tolerant(double, layout), range);
  return placesOf(layout).map((place) => compareOutput(place, found.columns, expected.columns));
}

export function isHarmful(bias: number, stdError: number): boolean {
  return Math.abs(bias) > HARMFUL_BIAS * stdError;
}

export function roundingWarning(name: string, bias: number): string {
  return `Rounding in f32 moves the mean of ${name} by about ${formatNumber(bias, 2)}, which its error bar leaves out.`;
}
