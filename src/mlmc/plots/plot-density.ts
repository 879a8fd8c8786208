import { type Figure, drawFigure } from '../../charts/figure.js';
import type { Axis as ChartAxis } from '../../charts/scale.js';
import { COLOURS, type Point, type Series } from '../../charts/series.js';
import { formatLabel } from '../../charts/text.js';
import { checkType, describe } from '../../support/check.js';
import { Axis } from '../bases/axis.js';
import type { Density } from '../density/density.js';
import { type PlotOptions, checkFields, checkPlotOptions } from './common.js';

export interface DensityPlotOptions extends PlotOptions {
  /** A known density, drawn beside the fitted one. */
  exact?: (x: number) => number;
  /** The name of the quantity, for the horizontal axes. Default `'x'`. */
  label?: string;
}

const EVEN_STEPS = 240;
const QUANTILE_STEPS = 80;
/** A pole of the exact density must not flatten the fitted one. */
const MAX_PEAK_RATIO = 3;
const HEADROOM = 1.06;

/** Even steps, and quantiles too, so that a narrow peak is not stepped over. */
function placesOf(density: Density): number[] {
  const { domain, log } = density.basis;
  const axis = new Axis(domain, log);
  const even = Array.from({ length: EVEN_STEPS + 1 }, (_, i) => axis.fromReference((2 * i) / EVEN_STEPS - 1));
  const quantiles = Array.from({ length: QUANTILE_STEPS }, (_, i) =>
    density.quantile((i + 0.5) / QUANTILE_STEPS),
  );
  return [...even, ...quantiles].sort((a, b) => a - b);
}

function exactAt(exact: (x: number) => unknown, x: number): number {
  const value = exact(x);
  if (typeof value === 'number') return value;
  throw new TypeError(`exact must return a number; got ${describe(value)} at ${x}.`);
}

const peakOf = (points: readonly Point[]): number =>
  Math.max(0, ...points.map(({ y }) => y).filter(Number.isFinite));

export function densityFigure(density: Density, options: DensityPlotOptions = {}): Figure {
  checkFields('density', density, ['pdf', 'cdf', 'quantile', 'basis']);
  checkPlotOptions(options, ['exact', 'label']);
  const { title = 'Maximum-entropy density', exact, label = 'x' } = options;
  if (exact !== undefined) checkType('exact', exact, 'function');
  checkType('label', label, 'string');
  const { basis, mass } = density;
  const places = placesOf(density);
  const curve = (at: (x: number) => number): Point[] => places.map((x) => ({ x, y: at(x) }));
  const fitted = { colour: COLOURS.blue, line: 'solid' } as const;
  const [pdf, exactPdf] = [curve(density.pdf), exact ? curve((x) => exactAt(exact, x)) : []];
  const peak = Math.max(peakOf(pdf), Math.min(peakOf(exactPdf), MAX_PEAK_RATIO * peakOf(pdf)));
  const densities: Series[] = [
    { ...fitted, name: exact && 'Fitted', points: pdf },
    { name: 'Exact', colour: COLOURS.orange, line: 'dashed', points: exactPdf },
  ];
  const x: ChartAxis = { kind: basis.log ? 'log' : 'linear', label, domain: basis.domain };
  return {
    title,
    notes: [
      `Moments: ${basis.size}, ${basis.family}${basis.log ? ', of the logarithm' : ''}. ` +
        `Probability of the domain: ${formatLabel(mass, 4)}.`,
    ],
    panels: [
      { title: 'Density', x, y: { kind: 'linear', domain: [0, HEADROOM * peak] }, series: densities },
      {
        title: 'Distribution function',
        x,
        y: { kind: 'linear', domain: [0, HEADROOM] },
        series: [{ ...fitted, points: curve(density.cdf) }],
      },
    ],
    columns: 2,
    panelWidth: 450,
    panelHeight: 340,
  };
}

/** A fitted density and its distribution function, as an SVG document. Throws if the fit did not converge. */
export function plotDensity(density: Density, options: DensityPlotOptions = {}): string {
  return drawFigure(densityFigure(density, options));
}
