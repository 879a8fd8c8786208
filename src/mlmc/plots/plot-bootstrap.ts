import { drawFigure } from '../../charts/figure.js';
import { COLOURS, type Point } from '../../charts/series.js';
import { formatLabel, formatWithError } from '../../charts/text.js';
import type { Resampled, VarianceBootstrap } from '../summary.js';
import { LEVEL_AXIS, type PlotOptions, checkFields, checkPlotOptions, zeroNote } from './common.js';

function describeBeta({ value, stdError, low, high }: Resampled): string {
  if (Number.isNaN(value)) return 'β unknown';
  const interval = low <= high ? `, 95% interval ${formatLabel(low)} to ${formatLabel(high)}` : '';
  return `β = ${formatWithError(value, stdError)}${interval}`;
}

/**
 * Returns an SVG plot of the level variances and their regression, with the intervals from
 * `quantity.bootstrap()`.
 */
export function plotBootstrap(bootstrap: VarianceBootstrap, options: PlotOptions = {}): string {
  checkFields('bootstrap', bootstrap, ['resamples', 'levels', 'beta']);
  checkPlotOptions(options);
  const { resamples, levels, beta } = bootstrap;
  const column = (field: 'variance' | 'fittedVariance'): Point[] =>
    levels.map(({ index, [field]: { value, low, high } }) => ({ x: index, y: value, low, high }));
  return drawFigure({
    title: options.title ?? 'Bootstrap of the level variances',
    notes: [
      `${describeBeta(beta)}. Resamples: ${resamples}.`,
      ...zeroNote(levels.map(({ variance }) => variance.value)),
    ],
    panels: [
      {
        title: 'Variance of the difference',
        x: LEVEL_AXIS,
        y: { kind: 'log' },
        series: [
          {
            name: 'Regression, 95% band',
            colour: COLOURS.orange,
            line: 'dashed',
            points: column('fittedVariance'),
          },
          {
            name: 'Measured, 95% interval',
            colour: COLOURS.blue,
            marker: 'circle',
            points: column('variance'),
          },
        ],
      },
    ],
    columns: 1,
    panelWidth: 620,
    panelHeight: 400,
  });
}
