import { drawFigure } from '../../charts/figure.js';
import type { Series } from '../../charts/series.js';
import { symmetricEigen } from '../../math/symmetric-eigen.js';
import { checkNumber, describe, isList, isRecord } from '../../support/check.js';
import { checkSymmetric } from '../check-arrays.js';
import { type PlotOptions, checkPlotOptions, namedEntries, styleOf, zeroNote } from './common.js';

type Matrix = ArrayLike<ArrayLike<number>>;

/** The options of `plotEigenvalues`. */
export interface EigenvaluePlotOptions extends PlotOptions {
  /** A variance above 0 at which to draw a line, such as the `threshold` for `orthogonalBasis`. Default: no line. */
  threshold?: number;
}

/** A smaller eigenvalue, as a share of the largest, is drawn as 0. */
const ROUNDING = 1e-15;

function eigenvaluesOf(name: string, matrix: Matrix): number[] {
  if (!isList(matrix) || matrix.length === 0)
    throw new TypeError(`${name} must be a matrix; got ${describe(matrix)}.`);
  const values = symmetricEigen(checkSymmetric(name, matrix, matrix.length)).map(({ value }) => value);
  return values.map((value) => (Math.abs(value) < ROUNDING * values[0] ? 0 : value));
}

/**
 * The eigenvalues of a covariance matrix, largest first on a log axis, as an SVG document. A record of matrices is
 * overlaid, with its keys as the legend. A matrix that is not symmetric is refused.
 */
export function plotEigenvalues(
  covariance: Matrix | Readonly<Record<string, Matrix>>,
  options: EigenvaluePlotOptions = {},
): string {
  checkPlotOptions(options, ['threshold']);
  const { title = 'Eigenvalues of the covariance', threshold } = options;
  const entries = isRecord(covariance)
    ? namedEntries(covariance as Record<string, Matrix>)
    : [['', covariance] as const];
  const spectra = entries.map(([name, matrix]) => eigenvaluesOf(name || 'covariance', matrix));
  const series = spectra.flatMap((values, i): Series[] => {
    const points = (isShown: (value: number) => boolean): Series['points'] =>
      values.map((value, x) => ({ x, y: isShown(value) ? Math.abs(value) : NaN }));
    return [
      { ...styleOf(i), name: entries[i][0], marker: 'circle', points: points((value) => value >= 0) },
      { colour: styleOf(i).colour, marker: 'square', points: points((value) => value < 0) },
    ];
  });
  const all = spectra.flat();
  return drawFigure({
    title,
    notes: [
      ...(all.some((value) => value < 0)
        ? ['A square marks the size of a negative eigenvalue, which can only be noise.']
        : []),
      ...zeroNote(all),
    ],
    panels: [
      {
        title: 'Eigenvalue',
        x: { kind: 'index', label: 'Rank' },
        y: { kind: 'log' },
        series: series.reverse(),
        wrapsLegend: true,
        ...(threshold !== undefined && {
          limit: { name: 'Threshold', value: checkNumber('threshold', threshold, { above: 0 }) },
        }),
      },
    ],
    columns: 1,
    panelWidth: 620,
    panelHeight: 400,
  });
}
