import { type Figure, drawFigure } from '../../charts/figure.js';
import type { Panel } from '../../charts/panel.js';
import type { Axis as ChartAxis } from '../../charts/scale.js';
import { COLOURS, type Point, type Series } from '../../charts/series.js';
import { formatLabel } from '../../charts/text.js';
import { checkType, describe, isRecord } from '../../support/check.js';
import { Axis } from '../bases/axis.js';
import type { Density } from '../density/density.js';
import { type PlotOptions, checkFields, checkPlotOptions, namedEntries, styleOf } from './common.js';

/** The options of {@link plotDensity}. */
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

type Fits = Density | readonly Density[] | Readonly<Record<string, Density>>;

function checkDensity(name: string, density: Density): Density {
  checkFields(name, density, ['pdf', 'cdf', 'quantile', 'basis']);
  return density;
}

/** One fit alone has no name. */
function namedFits(fits: Fits): [string | undefined, Density][] {
  if (Array.isArray(fits)) {
    const sizes = fits.map((fit, i) => checkDensity(`density[${i}]`, fit).basis.size);
    const isTelling = new Set(sizes).size === sizes.length;
    return namedEntries(
      Object.fromEntries(fits.map((fit, i) => [isTelling ? `${sizes[i]} moments` : `Fit ${i + 1}`, fit])),
    );
  }
  if (!isRecord(fits) || !Object.values(fits).some((fit) => Object(fit).pdf))
    return [[undefined, checkDensity('density', fits as Density)]];
  return namedEntries(fits as Record<string, Density>).map(([name, fit]) => [name, checkDensity(name, fit)]);
}

function noteOn({ basis, mass }: Density): string {
  return (
    `Moments: ${basis.size}, ${basis.family}${basis.log ? ', of the logarithm' : ''}. ` +
    `Probability of the domain: ${formatLabel(mass, 4)}.`
  );
}

export function densityFigure(density: Fits, options: DensityPlotOptions = {}): Figure {
  const fits = namedFits(density);
  checkPlotOptions(options, ['exact', 'label']);
  const isOverlay = fits[0][0] !== undefined;
  const {
    title = `Maximum-entropy ${fits.length > 1 ? 'densities' : 'density'}`,
    exact,
    label = 'x',
  } = options;
  if (exact !== undefined) checkType('exact', exact, 'function');
  checkType('label', label, 'string');
  const places = fits.map(([, fit]) => placesOf(fit));
  const curves = (field: 'pdf' | 'cdf'): Series[] =>
    fits
      .map(([name, fit], i) => ({
        ...styleOf(i),
        name,
        points: places[i].map((x) => ({ x, y: fit[field](x) })),
      }))
      .reverse();
  const pdfs = curves('pdf').map((series) => ({ ...series, name: series.name ?? (exact && 'Fitted') }));
  const exactPdf = exact
    ? places
        .flat()
        .sort((a, b) => a - b)
        .map((x) => ({ x, y: exactAt(exact, x) }))
    : [];
  const highest = Math.max(...pdfs.map(({ points }) => peakOf(points)));
  const peak = Math.max(highest, Math.min(peakOf(exactPdf), MAX_PEAK_RATIO * highest));
  const known: Series = {
    name: 'Exact',
    colour: isOverlay ? COLOURS.grey : COLOURS.orange,
    line: 'dashed',
    points: exactPdf,
  };
  const ends = fits.flatMap(([, { basis }]) => basis.domain);
  const kind = fits.every(([, { basis }]) => basis.log) ? 'log' : 'linear';
  const x: ChartAxis = { kind, label, domain: [Math.min(...ends), Math.max(...ends)] };
  const panel = (title: string, top: number, series: Series[]): Panel => ({
    ...{ title, x, series, wrapsLegend: isOverlay },
    y: { kind: 'linear', domain: [0, HEADROOM * top] },
  });
  return {
    title,
    notes: [
      isOverlay
        ? `Probability of each domain: ${fits.map(([, { mass }]) => formatLabel(mass, 4)).join(', ')}.`
        : noteOn(fits[0][1]),
    ],
    panels: [panel('Density', peak, [...pdfs, known]), panel('Distribution function', 1, curves('cdf'))],
    columns: 2,
    panelWidth: 450,
    panelHeight: 340 + (isOverlay ? 12 * fits.length : 0),
  };
}

/**
 * Returns an SVG plot of a fitted density and its distribution function. Up to 12 fits in a list or a
 * record are overlaid, and a record's keys are their legend. Throws if a fit did not converge.
 */
export function plotDensity(
  density: Density | readonly Density[] | Readonly<Record<string, Density>>,
  options: DensityPlotOptions = {},
): string {
  return drawFigure(densityFigure(density, options));
}
