// One pair of axes, with its heading, legend and series.
import { type Markup, element } from './markup.js';
import { type Axis, makeScale } from './scale.js';
import {
  COLOURS,
  type Frame,
  NEUTRALS,
  type Series,
  across,
  down,
  drawSeries,
  drawSwatch,
  strokeOf,
} from './series.js';
import { shorten, textWidth } from './text.js';

export interface Panel {
  title: string;
  x: Axis;
  y: Axis;
  /** Later ones are drawn on top. */
  series: readonly Series[];
  /** A horizontal line, which the axis always includes. */
  limit?: { name: string; value: number };
  /** Other values that the y axis must include. */
  includes?: readonly number[];
  /** For names that users choose: a legend that is too wide takes further lines from the plot's height. */
  wrapsLegend?: boolean;
}

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export const FONT_SIZE = 12;
const INSET = { left: 54, right: 18, top: 44, bottom: 50 };
const SWATCH_WIDTH = 18;
const LEGEND_LINE = 16;
const LIMIT_STYLE = { colour: COLOURS.orange, line: 'dashed' } as const;

function frameOf(panel: Panel, box: Box): Frame {
  const points = panel.series.flatMap((series) => series.points);
  // An interval that all but reaches 0 would take over a log axis.
  const lowOf = (y: number, low: number): number => (panel.y.kind === 'log' ? Math.max(low, y / 10) : low);
  const ys = points.flatMap(({ y, low = y, high = y }) => [y, lowOf(y, low), high]);
  const y = makeScale(panel.y, [...ys, panel.limit?.value ?? NaN, ...(panel.includes ?? [])]);
  const left = Math.max(INSET.left, ...y.ticks.map(({ label }) => textWidth(label, FONT_SIZE) + 6));
  return {
    left: box.left + left,
    top: box.top + INSET.top,
    width: box.width - left - INSET.right,
    height: box.height - INSET.top - INSET.bottom,
    x: makeScale(
      panel.x,
      points.map(({ x }) => x),
    ),
    y,
  };
}

function drawYAxis(frame: Frame): Markup {
  const { left, width } = frame;
  const ticks = frame.y.ticks.flatMap(({ value, label }) => {
    const y = down(frame, value);
    return [
      element('line', { x1: left, y1: y, x2: left + width, y2: y, stroke: NEUTRALS.grid }),
      element('text', { x: left - 6, y, dy: '0.35em' }, label),
    ];
  });
  return element('g', { class: 'y-axis', 'text-anchor': 'end' }, ...ticks);
}

function drawXAxis(frame: Frame): Markup {
  const bottom = frame.top + frame.height;
  let taken = -Infinity;
  const ticks = frame.x.ticks.flatMap(({ value, label }) => {
    const [x, half] = [across(frame, value), textWidth(label, FONT_SIZE) / 2];
    const line = element('line', { x1: x, y1: frame.top, x2: x, y2: bottom, stroke: NEUTRALS.grid });
    if (x - half < taken || x + half > frame.left + frame.width + INSET.right) return [line];
    taken = x + half + 6;
    return [line, element('text', { x, y: bottom + 16 }, label)];
  });
  return element('g', { class: 'x-axis', 'text-anchor': 'middle' }, ...ticks);
}

/** `extra` is the height of its lines after the first. */
function drawLegend(
  entries: readonly Series[],
  { left, top }: Frame,
  room: number,
): { markup: Markup; extra: number } {
  let [x, extra] = [left, 0];
  const parts = entries.flatMap((series) => {
    if (!series.name) return [];
    const name = shorten(series.name, FONT_SIZE, room - SWATCH_WIDTH - 12);
    const width = SWATCH_WIDTH + 12 + textWidth(name, FONT_SIZE);
    if (x > left && x + width > left + room) [x, extra] = [left, extra + LEGEND_LINE];
    const start = x;
    x += width;
    return [
      ...drawSwatch(series, start, top + extra - 12, SWATCH_WIDTH),
      element('text', { x: start + SWATCH_WIDTH + 4, y: top + extra - 8 }, name),
    ];
  });
  return { markup: element('g', { class: 'legend' }, ...parts), extra };
}

export function drawPanel(panel: Panel, box: Box): Markup {
  const { limit } = panel;
  const series = panel.series.filter(({ points }) => points.some(({ y }) => !Number.isNaN(y)));
  const whole = frameOf(panel, box);
  const entries = [...series.toReversed(), ...(limit ? [{ ...limit, ...LIMIT_STYLE, points: [] }] : [])];
  const legend = drawLegend(entries, whole, panel.wrapsLegend ? whole.width : Infinity);
  const frame = { ...whole, top: whole.top + legend.extra, height: whole.height - legend.extra };
  const { left, top, width, height } = frame;
  const centred = (text: string, y: number): Markup =>
    element('text', { x: left + width / 2, y, 'text-anchor': 'middle' }, shorten(text, FONT_SIZE, width));
  const drawLimit = (y: number): Markup =>
    element('line', { class: 'limit', x1: left, y1: y, x2: left + width, y2: y, ...strokeOf(LIMIT_STYLE) });
  const contents = (): Markup[] => [
    drawYAxis(frame),
    drawXAxis(frame),
    legend.markup,
    centred(panel.x.label ?? '', top + height + 33),
    ...(limit ? [drawLimit(down(frame, limit.value))] : []),
    ...series.map((each) => drawSeries(frame, each)),
  ];
  return element(
    'g',
    { class: 'panel' },
    element(
      'text',
      { x: left, y: box.top + 16, 'font-size': 13, 'font-weight': 'bold' },
      shorten(panel.title, 14, width),
    ),
    element('rect', { class: 'frame', x: left, y: top, width, height, fill: 'none', stroke: NEUTRALS.frame }),
    ...(series.length > 0 ? contents() : [centred('Nothing to show', top + height / 2)]),
  );
}
