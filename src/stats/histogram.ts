import { checkKeys, checkNumber, describe } from '../support/check.js';
import type { Dataset } from './dataset.js';
import { interpolate } from './ordering.js';

/** The options of {@link histogram}, and of a result's method of that name. */
export interface HistogramOptions {
  /** How many bins of equal width, from 1 to 1e6. Default 30. */
  bins?: number;
  /** The lowest and highest edge. Default: the least and greatest finite value. */
  range?: readonly [low: number, high: number];
}

/** Counts of values in bins. `counts`, `below`, `above` and `nanCount` add up to the number of values. */
export interface Histogram {
  /**
   * The edges of the bins, one more than there are bins. A bin includes its lower edge, and the last
   * includes both.
   */
  edges: number[];
  /** How many values fell in each bin. */
  counts: number[];
  /** How many values were below the first edge, with -Infinity. */
  below: number;
  /** How many values were above the last edge, with Infinity. */
  above: number;
  /** How many values were NaN. */
  nanCount: number;
}

function resolveRange(data: Dataset, range: HistogramOptions['range']): readonly [number, number] {
  if (range === undefined) {
    const { count, min, max } = data.moments;
    if (count === 0) return [0, 1];
    const margin = min === max ? Math.max(0.5, Math.abs(min) * 1e-9) : 0;
    return [min - margin, max + margin];
  }
  if (!Array.isArray(range) || range.length !== 2) {
    throw new TypeError(`range must be [low, high]; got ${describe(range)}.`);
  }
  return [checkNumber('range[0]', range[0]), checkNumber('range[1]', range[1], { above: range[0] })];
}

function countExactly(values: Float64Array, edges: number[]): number[] {
  const bins = edges.length - 1;
  const [low, high] = [edges[0], edges[bins]];
  const counts = new Float64Array(bins);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!(value >= low && value <= high)) continue;
    // The estimate can be off by rounding; the edges decide.
    let bin = Math.min(bins - 1, (((value / 2 - low / 2) / (high / 2 - low / 2)) * bins) | 0);
    while (value < edges[bin]) bin--;
    while (bin < bins - 1 && value >= edges[bin + 1]) bin++;
    counts[bin]++;
  }
  return [...counts];
}

export function histogramOf(data: Dataset, options: HistogramOptions = {}): Histogram {
  checkKeys('the histogram options', options, ['bins', 'range']);
  const { bins = 30 } = options;
  checkNumber('bins', bins, { integer: true, min: 1, max: 1e6 });
  const [low, high] = resolveRange(data, options.range);
  const edges = Array.from({ length: bins + 1 }, (_, i) =>
    i === bins ? high : interpolate(low, high, i / bins),
  );
  const before = (edge: number): number => data.countBelow(edges[edge], edge === bins);
  const counts = data.values
    ? countExactly(data.values, edges)
    : Array.from({ length: bins }, (_, bin) => before(bin + 1) - before(bin));
  const nanCount = data.hasNan ? data.moments.nanCount : 0;
  return { edges, counts, below: before(0), above: data.size - nanCount - before(bins), nanCount };
}
