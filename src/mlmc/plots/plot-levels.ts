import { type Figure, drawFigure } from '../../charts/figure.js';
import type { Panel } from '../../charts/panel.js';
import { COLOURS, type Point, type Series } from '../../charts/series.js';
import { formatLabel, formatWithError } from '../../charts/text.js';
import { MAX_KURTOSIS } from '../format.js';
import type { Estimate, LevelSummary } from '../summary.js';
import { LEVEL_AXIS, type PlotOptions, checkFields, checkPlotOptions, zeroNote } from './common.js';

const DIFFERENCE = { colour: COLOURS.blue, marker: 'circle', line: 'solid' } as const;
const FINE = { name: 'Fine value', colour: COLOURS.green, marker: 'square', line: 'solid' } as const;
const FIT = { name: 'Fit', colour: COLOURS.grey, line: 'dashed' } as const;
const Z_95 = 1.96;

function meanWithError({ index, mean, variance, n }: LevelSummary): Point {
  const [y, error] = [Math.abs(mean), Z_95 * Math.sqrt(variance / n)];
  return { x: index, y, low: y - error, high: y + error };
}

function panelsOf(levels: readonly LevelSummary[]): Panel[] {
  const column = (field: keyof LevelSummary): Point[] =>
    levels.map((level) => ({ x: level.index, y: Math.abs(level[field]) }));
  const panel = (title: string, ...series: Series[]): Panel => ({
    title,
    x: LEVEL_AXIS,
    y: { kind: 'log' },
    series,
  });
  // Level 0 has no level below it to be checked against.
  const telescoping = column('telescoping').map(({ x, y }) => ({ x, y: x === 0 ? NaN : y }));
  return [
    panel(
      '|Mean|',
      { ...FINE, points: column('fineMean') },
      { ...DIFFERENCE, name: 'Difference, 95%', points: levels.map(meanWithError) },
    ),
    panel(
      'Variance',
      { ...FIT, points: column('fittedVariance') },
      { ...FINE, points: column('fineVariance') },
      { ...DIFFERENCE, name: 'Difference', points: column('variance') },
    ),
    panel('Cost of one sample', { ...DIFFERENCE, points: column('cost') }),
    panel('Samples', { ...DIFFERENCE, points: column('n') }),
    {
      ...panel('Kurtosis', { ...DIFFERENCE, name: 'Difference', points: column('kurtosis') }),
      limit: { name: `Warning at ${MAX_KURTOSIS}`, value: MAX_KURTOSIS },
    },
    {
      ...panel('Telescoping check', { ...DIFFERENCE, name: 'Gap / 3 errors', points: telescoping }),
      y: { kind: 'linear' },
      limit: { name: 'Limit at 1', value: 1 },
      includes: [0],
    },
  ];
}

export function levelsFigure(estimate: Estimate, options: PlotOptions = {}): Figure {
  checkFields('estimate', estimate, ['levels', 'rates', 'saving']);
  checkPlotOptions(options);
  const { name, mean, stdError, bias, levels, rates, saving } = estimate;
  const rate = (symbol: string, value: number): string =>
    Number.isNaN(value) ? `${symbol} unknown` : `${symbol} = ${formatLabel(value)}`;
  const panels = panelsOf(levels);
  const onLogAxes = panels
    .filter(({ y }) => y.kind === 'log')
    .flatMap(({ series }) => series.flatMap(({ points }) => points.map(({ y }) => y)));
  return {
    title: options.title ?? (name ? `Levels of ${name}` : 'Levels'),
    notes: [
      `Mean ${formatWithError(mean, stdError)}, bias ${formatLabel(bias, 2)}. ` +
        `Rates: ${rate('α', rates.alpha)}, ${rate('β', rates.beta)}, ${rate('γ', rates.gamma)}. ` +
        `Saving over plain Monte Carlo: ${formatLabel(saving)}${Number.isFinite(saving) ? '×' : ''}.`,
      ...zeroNote(onLogAxes),
    ],
    panels,
    columns: 3,
    panelWidth: 330,
    panelHeight: 280,
  };
}

/** Returns an SVG plot of each level's diagnostics, for a multilevel result or a quantity's estimate. */
export function plotLevels(estimate: Estimate, options: PlotOptions = {}): string {
  return drawFigure(levelsFigure(estimate, options));
}
