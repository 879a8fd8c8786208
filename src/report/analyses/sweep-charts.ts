// The plots of a sweep: along one parameter, with a line for each setting of the others.
import type { Sweep, SweepRow } from '../../analysis/index.js';
import { FONT_SIZE } from '../../charts/panel.js';
import type { Axis } from '../../charts/scale.js';
import { COLOURS, type Series } from '../../charts/series.js';
import { shorten, textWidth } from '../../charts/text.js';
import { thinOut } from '../../charts/thin-out.js';
import { fanChart } from '../fan-chart.js';
import { type Content, chart, grid, remark } from '../html.js';
import { figure, percentsOf } from '../numbers.js';
import { rangeChart } from '../range-chart.js';
import { writeValue } from '../write-value.js';
import { capitalised, drawable, intervalName, nameOfOutput } from './answer.js';

export interface SweptPoint extends SweepRow {
  /** A value for each name that was swept. */
  settings: unknown[];
}

const MAX_CHARTS = 6;
const MAX_RANGES = 40;
const MAX_POINTS = 200;
/** A longer line gets a band instead of markers and bars. */
const MAX_MARKERS = 25;
const PALETTE = Object.values(COLOURS);
/** In pixels: a legend's one row, and what an entry needs beside its name. */
const [LEGEND_ROOM, SWATCH_ROOM] = [360, 30];

export const writeSetting = (value: unknown): string =>
  typeof value === 'number' ? figure(value, 10) : writeValue(value);

/** Whether half of the values would be squeezed against the low end of a linear axis. */
function needsLog(values: number[]): boolean {
  const sorted = [...new Set(values.filter(Number.isFinite))].sort((a, b) => a - b);
  return sorted[0] > 0 && sorted[sorted.length - 1] > 20 * sorted[Math.floor((sorted.length - 1) / 2)];
}

/** The numeric parameter that has the most values, or -1. */
function bestAxis(names: string[], points: SweptPoint[]): number {
  const counts = names.map((_, i) => {
    const values = new Set(points.map(({ settings }) => settings[i]));
    return [...values].every(Number.isFinite) ? values.size : 0;
  });
  return Math.max(...counts) > 1 ? counts.indexOf(Math.max(...counts)) : -1;
}

function spreadFan(title: string, x: Axis, times: number[], line: SweptPoint[]): Content {
  const percents = percentsOf(line[0].percentiles);
  const percentiles = Object.fromEntries(
    percents.map((at) => [at, line.map((point) => point.percentiles[at])]),
  );
  return (
    percents.length > 0 && fanChart(title, x, { times, mean: line.map(({ mean }) => mean), percentiles })
  );
}

export function sweepCharts(
  sweep: Sweep,
  names: string[],
  points: SweptPoint[],
  hasSpread: boolean,
): Content {
  const [title, along] = [capitalised(sweep.statistic), bestAxis(names, points)];
  const labelOf = ({ settings }: SweptPoint): string =>
    names.flatMap((name, i) => (i === along ? [] : `${name} ${writeSetting(settings[i])}`)).join(', ');
  if (along < 0) {
    const ranges = points
      .slice(0, MAX_RANGES)
      .map((point) => ({ name: point.settings.map(writeSetting).join(', '), ...drawable(point) }));
    return [
      grid(rangeChart(title, ranges, { label: `With its ${intervalName(sweep)}` })),
      points.length > MAX_RANGES && remark(`Only the first ${MAX_RANGES} points are drawn.`),
    ];
  }

  const xOf = ({ settings }: SweptPoint): number => settings[along] as number;
  const byLabel = new Map(points.map((point) => [labelOf(point), [] as SweptPoint[]]));
  for (const point of points.toSorted((a, b) => xOf(a) - xOf(b))) byLabel.get(labelOf(point))?.push(point);
  const lines = [...byLabel].map(([label, line]) => ({ label, line: thinOut(line, MAX_POINTS) }));
  const x: Axis = { kind: needsLog(points.map(xOf)) ? 'log' : 'linear', label: names[along] };
  const y: Axis = { kind: needsLog(points.map(({ value }) => value)) ? 'log' : 'linear' };
  const widest = lines.reduce((width, { label }) => Math.max(width, textWidth(label, FONT_SIZE)), 0);
  const most = Math.max(1, Math.min(PALETTE.length, Math.floor(LEGEND_ROOM / (widest + SWATCH_ROOM))));
  const drawn = thinOut(lines, MAX_CHARTS * most);
  const perChart = Math.ceil(drawn.length / Math.ceil(drawn.length / most));
  const seriesOf = ({ label, line }: (typeof lines)[number], i: number): Series => ({
    name: shorten(label || `With its ${intervalName(sweep)}`, FONT_SIZE, LEGEND_ROOM - SWATCH_ROOM),
    colour: PALETTE[i],
    line: 'solid',
    marker: line.length > MAX_MARKERS ? undefined : 'circle',
    points: line.map((point) => {
      const { value, low, high } = drawable(point);
      return { x: xOf(point), y: value, low, high };
    }),
  });
  // Charts that are read together share their axis.
  const includes = drawn.flatMap(({ line }) => line.map((point) => drawable(point).value));
  const charts = Array.from({ length: Math.ceil(drawn.length / perChart) }, (_, i) =>
    chart({ title, x, y, includes, series: drawn.slice(i * perChart, (i + 1) * perChart).map(seriesOf) }),
  );
  const [{ line }] = lines;
  return [
    grid(
      charts,
      hasSpread &&
        lines.length === 1 &&
        spreadFan(`Spread of ${nameOfOutput(sweep)}`, x, line.map(xOf), line),
    ),
    drawn.length < lines.length &&
      remark(`The charts have ${drawn.length} of the ${figure(lines.length)} lines.`),
  ];
}
