import { drawFigure } from '../../charts/figure.js';
import { type Basis, checkBasis } from '../bases/basis.js';
import { type PlotOptions, checkPlotOptions, styleOf } from './common.js';

/** More curves in one panel cannot be told apart. */
const PER_PANEL = 6;
const STEPS = 400;

/** A basis's functions over its domain, six to a panel, as an SVG document. */
export function plotBasis(basis: Basis, options: PlotOptions = {}): string {
  const { axis, size, family, log, domain, weights } = checkBasis('basis', basis);
  checkPlotOptions(options);
  const places = Array.from({ length: STEPS + 1 }, (_, i) => axis.fromReference((2 * i) / STEPS - 1));
  const table = places.map((x) => basis.evaluate(x));
  const panels = Array.from({ length: Math.ceil(size / PER_PANEL) }, (_, panel) => {
    const first = panel * PER_PANEL;
    const length = Math.min(PER_PANEL, size - first);
    const series = Array.from({ length }, (_, k) => ({
      ...styleOf(k),
      name: String(first + k),
      points: places.map((x, i) => ({ x, y: table[i][first + k] })),
    }));
    return {
      title: length > 1 ? `Functions ${first} to ${first + length - 1}` : `Function ${first}`,
      x: { kind: log ? 'log' : 'linear', label: 'x', domain } as const,
      y: { kind: 'linear' } as const,
      series: series.reverse(),
    };
  });
  return drawFigure({
    title: options.title ?? 'Moment functions',
    notes: [
      `Functions: ${size}, ${weights ? 'combinations of ' : ''}${family}${log ? ', of the logarithm' : ''}.`,
    ],
    panels,
    columns: Math.min(2, panels.length),
    panelWidth: 450,
    panelHeight: 320,
  });
}
