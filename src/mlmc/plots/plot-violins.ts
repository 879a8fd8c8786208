import { drawFigure } from '../../charts/figure.js';
import { COLOURS, type Series } from '../../charts/series.js';
import { exp } from '../../math/exp.js';
import { pow } from '../../math/power.js';
import { describe } from '../../support/check.js';
import { Quantity } from '../quantities/quantity.js';
import { LEVEL_AXIS, type PlotOptions, checkPlotOptions } from './common.js';

/** More samples of a level would not change its outline. */
const MAX_SAMPLES = 10_000;
const STEPS = 80;
/** In levels. */
const HALF_WIDTH = 0.42;
/** Outliers must not flatten the rest. */
const TAIL = 0.005;

const SIDES = [
  { side: 'fine', name: 'Fine values', colour: COLOURS.blue, direction: -1 },
  { side: 'coarse', name: "Next level's coarse values", colour: COLOURS.orange, direction: 1 },
] as const;

function sortedValues(quantity: Quantity, level: number, side: 'fine' | 'coarse'): Float64Array {
  const values: number[] = [];
  for (const pair of quantity.chunks(level)) {
    for (const value of pair[side]?.[0].subarray(0, MAX_SAMPLES - values.length) ?? []) {
      if (!Number.isFinite(value))
        throw new RangeError(`${quantity.name} must be finite; got ${value} on level ${level}.`);
      values.push(value);
    }
    if (values.length === MAX_SAMPLES) break;
  }
  return Float64Array.from(values).sort();
}

const quantileOf = (sorted: Float64Array, p: number): number => sorted[Math.round(p * (sorted.length - 1))];

/** A normal kernel's estimate, scaled to a peak of 1. The bandwidth is Silverman's, from the quartiles. */
function outlineOf(sorted: Float64Array): { y: number; width: number }[] {
  const [low, q1, q3, high] = [TAIL, 0.25, 0.75, 1 - TAIL].map((p) => quantileOf(sorted, p));
  if (low === high) return [{ y: low, width: 1 }];
  const step = (high - low) / STEPS;
  const bandwidth = Math.max(step, ((0.9 * (q3 - q1)) / 1.34) * pow(sorted.length, -0.2));
  const places = Array.from({ length: STEPS + 1 }, (_, i) => low + i * step);
  const heights = places.map((y) =>
    sorted.reduce((sum, value) => {
      const z = (value - y) / bandwidth;
      return sum + exp((-z * z) / 2);
    }, 0),
  );
  const peak = Math.max(...heights);
  return places.map((y, i) => ({ y, width: heights[i] / peak }));
}

/**
 * A violin for each level, as an SVG document. Its left half is the distribution of that level's fine values, and its
 * right half that of the next level's coarse values. They must be alike, or the levels do not telescope. It reads the
 * first 10,000 samples of each level. The quantity must be a single number, without a condition.
 */
export function plotViolins(quantity: Quantity, options: PlotOptions = {}): string {
  if (!(quantity instanceof Quantity))
    throw new TypeError(
      `plotViolins needs a quantity, such as result.quantity(); got ${describe(quantity)}.`,
    );
  quantity.requireSingle('A quantity to plot');
  if (quantity.view.condition) throw new RangeError('A violin plot cannot be conditional.');
  checkPlotOptions(options);
  const { length } = quantity.view.source.levels;
  const series = SIDES.flatMap(({ side, name, colour, direction }, ahead) =>
    Array.from({ length: length - ahead }, (_, level): Series[] => {
      const sorted = sortedValues(quantity, level + ahead, side);
      if (sorted.length === 0) return [];
      const edge = outlineOf(sorted).map(({ y, width }) => ({
        x: level + direction * HALF_WIDTH * width,
        y,
      }));
      const ends = [edge[edge.length - 1], edge[0]].map(({ y }) => ({ x: level, y }));
      const median = [0, HALF_WIDTH / 2].map((reach) => ({
        x: level + direction * reach,
        y: quantileOf(sorted, 0.5),
      }));
      return [
        {
          name: level === 0 ? name : undefined,
          colour,
          opacity: 0.3,
          isClosed: true,
          points: [...edge, ...ends],
        },
        { colour, line: 'solid', points: median },
      ];
    }).flat(),
  );
  return drawFigure({
    title: options.title ?? 'Fine and coarse values',
    notes: [
      'The halves of a violin should be alike. Each spans 99% of its values, with a line at the median.',
    ],
    panels: [
      {
        title: quantity.unit ? `${quantity.name} (${quantity.unit})` : quantity.name,
        x: { ...LEVEL_AXIS, domain: [-0.5, length - 0.5] },
        y: { kind: 'linear' },
        series: series.reverse(),
      },
    ],
    columns: 1,
    panelWidth: Math.max(680, 90 * length),
    panelHeight: 400,
  });
}
