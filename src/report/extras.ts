// The sections that a report's options add.
import { dateAxis, dayOf } from '../charts/date-axis.js';
import { drawImage } from '../charts/figure.js';
import { COLOURS, type Point } from '../charts/series.js';
import { SURFACE_SIZE, type Surface, drawSurface } from '../charts/surface.js';
import { thinOut } from '../charts/thin-out.js';
import { formatSeed } from '../core/result/format.js';
import type { Density } from '../mlmc/density/density.js';
import { densityFigure } from '../mlmc/plots/plot-density.js';
import type { Greeks, SimulatedGreeks } from '../simulations/options/greeks.js';
import { fanChart } from './fan-chart.js';
import {
  type Content,
  chart,
  factList,
  grid,
  plot,
  remark,
  section,
  table,
  tag,
  warningList,
} from './html.js';
import { figure, percentsOf, within } from './numbers.js';
import type { ReportOptions } from './options.js';

const GREEKS: Greeks<string> = {
  price: 'Price',
  delta: 'Delta',
  gamma: 'Gamma',
  vega: 'Vega',
  theta: 'Theta',
  rho: 'Rho',
};
const DENSITY_PERCENTS = [1, 5, 25, 50, 75, 95, 99];
const BAND_ROWS = 11;
const PRICE_STRETCHES = 400;

function greeksSection({ greeks, closedForm }: ReportOptions): Content {
  if (!greeks && !closedForm) return false;
  const rows = Object.entries(GREEKS).map(([key, name]) => {
    const [simulated, exact] = [greeks?.[key as keyof Greeks], closedForm?.[key as keyof Greeks]];
    if (!simulated) return [name, '', '', figure(exact)];
    const { value, stdError } = simulated;
    if (exact === undefined) return [name, within(value, stdError), figure(stdError, 3)];
    const gap = stdError > 0 ? ((value - exact) / stdError).toFixed(2).replace('-', '−') : '–';
    return [name, within(value, stdError), figure(stdError, 3), within(exact, stdError), gap];
  });
  const { seed, warnings = [] } = (greeks as Partial<SimulatedGreeks> | undefined)?.metadata ?? {};
  return section(
    'Price and Greeks',
    warningList(warnings),
    table(['', 'Simulated', 'Standard error', 'Closed form', 'Gap in errors'], rows),
    remark(
      'Delta and gamma are per unit of spot, vega per 0.01 of volatility, theta per calendar day and rho per 0.01 of the rate.' +
        (seed ? ` ${formatSeed(seed)}.` : ''),
    ),
  );
}

function bandsSection(bands: NonNullable<ReportOptions['bands']>): Content {
  const { name = 'Wealth', times, mean, percentiles } = bands;
  const percents = percentsOf(percentiles);
  const rows = thinOut([...times.keys()], BAND_ROWS).map((i) => [
    figure(times[i], 4),
    ...[mean, ...percents.map((at) => percentiles[at])].map((values) => figure(values[i], 5)),
  ]);
  return section(
    'Percentiles over time',
    grid(fanChart(name, { kind: 'linear', label: 'Years' }, bands)),
    table(['Years', 'Mean', ...percents.map((at) => `${at}%`)], rows),
  );
}

/** The lowest and highest point of each stretch, so that a long history keeps its peaks. */
function outline(points: Point[]): Point[] {
  const length = Math.ceil(points.length / PRICE_STRETCHES);
  const kept = new Set([points[0], points[points.length - 1]]);
  for (let start = 0; start < points.length; start += length) {
    const stretch = points.slice(start, start + length).sort((a, b) => a.y - b.y);
    kept.add(stretch[0]).add(stretch[stretch.length - 1]);
  }
  return [...kept].sort((a, b) => a.x - b.x);
}

function historySection({
  name,
  dates,
  closes,
  adjusted,
  skipped,
}: NonNullable<ReportOptions['history']>): Content {
  const points = outline(dates.map((date, i) => ({ x: dayOf(date), y: closes[i] })));
  const prices = points.map(({ y }) => y);
  const marker = points.length === 1 ? 'circle' : undefined;
  return section(
    name ? `Price history: ${name}` : 'Price history',
    grid(
      chart({
        title: adjusted ? 'Adjusted close' : 'Close',
        x: dateAxis(points[0].x, points[points.length - 1].x),
        y: { kind: 'linear' },
        series: [{ colour: COLOURS.blue, line: 'solid', marker, points }],
      }),
      factList([
        ['From', dates[0]],
        ['To', dates[dates.length - 1]],
        ['Closes', figure(closes.length)],
        skipped ? ['Skipped rows', figure(skipped)] : false,
        ['Last close', figure(closes[closes.length - 1])],
        ['Lowest close', figure(Math.min(...prices))],
        ['Highest close', figure(Math.max(...prices))],
      ]),
    ),
  );
}

function densitySection(density: Density): Content {
  if (!density.converged) return section('Density', warningList([`No density was found. ${density.reason}`]));
  return section(
    'Density',
    plot(densityFigure(density, { label: 'Value' })),
    table(
      ['Percentile', ...DENSITY_PERCENTS.map(String)],
      [['Value', ...DENSITY_PERCENTS.map((at) => figure(density.quantile(at / 100), 4))]],
    ),
  );
}

const surfaceFigure = (surface: Surface): Content =>
  tag('figure', drawImage(surface.title, SURFACE_SIZE, drawSurface(surface)));

export function extraSections(options: ReportOptions): Content {
  const { density, bands, surfaces = [], history } = options;
  return [
    density && densitySection(density),
    greeksSection(options),
    bands && bandsSection(bands),
    section('Surfaces', grid(surfaces.map(surfaceFigure))),
    history && historySection(history),
  ];
}
