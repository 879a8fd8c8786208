// A chart's description to a uPlot.
import uPlot from 'uplot';
import { SECONDS_PER_DAY, compact, isoDateOf, shortened, significant } from '../format.js';
import { paintCandles, paintMarks, paintPaths } from './painters.js';
import { FONT_FAMILY, colour } from './palette.js';
import { type Axis, type ChartSpec, type Series, paddedRange } from './spec.js';

const FONT = `11px ${FONT_FAMILY}`;
const DIGIT_WIDTH = 6.8;
const MAX_LABEL = 40;
const WHOLE_STEPS = Array.from({ length: 48 }, (_, i) => [1, 2, 5][i % 3] * 10 ** Math.floor(i / 3));

function dateTicks(times: number[], step: number): string[] {
  const days = step / SECONDS_PER_DAY;
  const parts: Intl.DateTimeFormatOptions =
    days >= 360
      ? { year: 'numeric' }
      : { month: 'short', ...(days >= 28 ? { year: 'numeric' } : { day: 'numeric' }) };
  const format = new Intl.DateTimeFormat('en-US', { ...parts, timeZone: 'UTC' });
  return times.map((time) => (time % SECONDS_PER_DAY === 0 ? format.format(1000 * time) : ''));
}

/** Of a logarithmic axis's ticks, only the powers of ten, unless there are few. */
function decades(_: uPlot, splits: number[]): (number | null)[] {
  return splits.map((value) =>
    value.toExponential(3).startsWith('1.000') || splits.length < 12 ? value : null,
  );
}

function axisOf({ label, scale, isWhole, tick = compact }: Axis): uPlot.Axis {
  const thinning = scale === 'log' && { filter: decades };
  return {
    label: scale === 'time' ? undefined : shortened(label, MAX_LABEL),
    font: FONT,
    labelFont: FONT,
    labelSize: 16,
    stroke: colour('muted'),
    grid: { stroke: colour('grid'), width: 1, ...thinning },
    ticks: { show: false },
    ...thinning,
    ...(isWhole && { incrs: WHOLE_STEPS }),
    values: (_, splits, __, ___, step) =>
      scale === 'time' ? dateTicks(splits, step) : splits.map((value) => (value === null ? '' : tick(value))),
  };
}

function seriesOf({ label, tone, style }: Series): uPlot.Series {
  const common = { label, points: { show: false }, stroke: colour(tone), width: 1.75, pxAlign: 0 };
  switch (style) {
    case 'dashed':
      return { ...common, width: 1.25, dash: [5 * devicePixelRatio, 4 * devicePixelRatio] };
    case 'bars':
      return {
        ...common,
        width: 0,
        pxAlign: 1,
        fill: colour(tone, 0.6),
        paths: uPlot.paths.bars!({ size: [0.9, Infinity] }),
      };
    case 'unseen':
      return { ...common, stroke: 'transparent' };
    default:
      return common;
  }
}

/** Reads out each series under the pointer. */
function tooltip({ x, y, series }: ChartSpec): uPlot.Plugin {
  const box = Object.assign(document.createElement('div'), { className: 'tooltip', hidden: true });
  const formatX = x.scale === 'time' ? isoDateOf : (x.format ?? significant);
  const formatY = y.format ?? significant;
  const setCursor = ({ cursor: { idx: index, left = 0 }, over }: uPlot): void => {
    box.hidden = typeof index !== 'number';
    if (typeof index !== 'number') return;
    const lines = series.flatMap(({ label, values }) =>
      values[index] === null ? [] : `${label}: ${formatY(values[index])}`,
    );
    box.textContent = [formatX(x.values[index]), ...lines].join('\n');
    box.style.left = `${left > over.clientWidth / 2 ? left - box.offsetWidth - 12 : left + 12}px`;
  };
  return { hooks: { init: ({ over }) => over.append(box), setCursor } };
}

export function drawChart(spec: ChartSpec, host: HTMLElement): uPlot {
  const { x, y, series, bands = [] } = spec;
  const indexOf = (label: string): number => 1 + series.findIndex((each) => each.label === label);
  const widest = (labels: string[] | null): number =>
    Math.max(3, ...(labels ?? []).map(({ length }) => length));
  const options: uPlot.Options = {
    width: host.clientWidth,
    height: host.clientHeight,
    // Half of a date's label may stand beyond the right end.
    padding: [10, 26, 0, 0],
    tzDate: (time) => uPlot.tzDate(new Date(1000 * time), 'Etc/UTC'),
    legend: { show: false },
    cursor: { y: false, points: { show: false } },
    scales: {
      x: {
        time: x.scale === 'time',
        ...(x.scale === 'log'
          ? { distr: 3, range: (_, min, max) => [min, max] }
          : { range: (_, min, max) => paddedRange(spec, min, max) }),
      },
      y: {
        ...(y.scale === 'log' && { distr: 3 }),
        ...(y.fromZero && { range: (_, __, max) => [0, max > 0 ? 1.06 * max : 1] }),
      },
    },
    axes: [
      { ...axisOf(x), size: 26, space: x.scale === 'log' ? 10 : 60 },
      { ...axisOf(y), size: (_, labels) => 14 + Math.ceil(DIGIT_WIDTH * widest(labels)), space: 32 },
    ],
    series: [{}, ...series.map(seriesOf)],
    bands: bands.map(({ low, high, opacity }) => ({
      series: [indexOf(high), indexOf(low)],
      fill: colour('primary', opacity),
    })),
    hooks: { drawAxes: [paintPaths(spec)], draw: [paintCandles(spec), paintMarks(spec)] },
    plugins: [tooltip(spec)],
  };
  return new uPlot(options, [x.values, ...series.map(({ values }) => values)], host);
}
