// Draws one set of points, and its sample in a legend.
import { type Attributes, type Markup, element, pixels } from './markup.js';
import type { Scale } from './scale.js';

/** From Okabe and Ito's palette, which stays distinct under colour blindness. */
export const COLOURS = { blue: '#0072b2', orange: '#d55e00', green: '#007f5f', grey: '#555555' };

/** Of all that is not data. A page can restyle these by selecting on the attribute. */
export const NEUTRALS = { text: '#222222', frame: '#999999', grid: '#e6e6e6', paper: 'white' };

export interface Point {
  x: number;
  y: number;
  /** An interval of y: a bar on a marker, or a band around a curve. */
  low?: number;
  high?: number;
}

export interface Series {
  /** For the legend. */
  name?: string;
  colour: string;
  /** Without one, the series is a curve. */
  marker?: 'circle' | 'square';
  line?: 'solid' | 'dashed';
  /** Of a band. With this, the legend shows the band. */
  opacity?: number;
  /** The points are the outline of a shape, which is filled. */
  isClosed?: boolean;
  points: readonly Point[];
}

/** A panel's plotting area, in pixels. */
export interface Frame {
  left: number;
  top: number;
  width: number;
  height: number;
  x: Scale;
  y: Scale;
}

const RADIUS = 3;

const isOnAxis = (share: number): boolean => share >= 0 && share <= 1;
const clamp = (share: number): number => Math.max(0, Math.min(1, share));
export const across = ({ left, width, x }: Frame, value: number): number =>
  left + width * clamp(x.share(value));
export const down = ({ top, height, y }: Frame, value: number): number =>
  top + height * (1 - clamp(y.share(value)));
const place = (frame: Frame, x: number, y: number): string =>
  `${pixels(across(frame, x))} ${pixels(down(frame, y))}`;

const hasInterval = (point: Point): point is Required<Point> => (point.low ?? NaN) <= (point.high ?? NaN);

/** The stretches of neighbours that all pass the test. */
function runsOf<Kept extends Point>(
  points: readonly Point[],
  isKept: (point: Point) => point is Kept,
): Kept[][] {
  const runs: Kept[][] = [[]];
  for (const point of points) {
    if (isKept(point)) runs[runs.length - 1].push(point);
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 1);
}

export function strokeOf({ colour, line }: Pick<Series, 'colour' | 'line'>): Attributes {
  return {
    fill: 'none',
    stroke: colour,
    'stroke-width': 1.5,
    'stroke-dasharray': line === 'dashed' ? '5 3' : undefined,
  };
}

function drawMarker({ marker, colour }: Series, x: number, y: number): Markup {
  if (marker === 'circle') return element('circle', { cx: x, cy: y, r: RADIUS, fill: colour });
  return element('rect', {
    x: x - RADIUS,
    y: y - RADIUS,
    width: 2 * RADIUS,
    height: 2 * RADIUS,
    fill: colour,
  });
}

/** A value beyond the axis, such as 0 on a log one, is a hollow arrowhead on the edge. */
function drawPoint(frame: Frame, series: Series, point: Point): Markup[] {
  const share = frame.y.share(point.y);
  if (Number.isNaN(share)) return [];
  if (isOnAxis(share)) return [drawMarker(series, across(frame, point.x), down(frame, point.y))];
  const rise = share > 1 ? 7 : -7;
  const d = `M${place(frame, point.x, point.y)}l4 ${rise}h-8z`;
  return [element('path', { class: 'off-axis', d, fill: NEUTRALS.paper, stroke: series.colour })];
}

/** An end beyond the axis has no cap. */
function drawBar(frame: Frame, { colour }: Series, { x, low, high }: Required<Point>): Markup {
  const caps = [low, high]
    .filter((end) => isOnAxis(frame.y.share(end)))
    .map((end) => `M${place(frame, x, end)}m-3 0h6`);
  const d = `M${place(frame, x, low)}L${place(frame, x, high)}${caps.join('')}`;
  return element('path', { class: 'bar', d, fill: 'none', stroke: colour });
}

function drawBand(frame: Frame, { colour, opacity = 0.18 }: Series, run: Required<Point>[]): Markup {
  const upper = run.map(({ x, high }) => place(frame, x, high));
  const lower = run.map(({ x, low }) => place(frame, x, low)).reverse();
  const d = `M${[...upper, ...lower].join('L')}z`;
  return element('path', { class: 'band', d, fill: colour, 'fill-opacity': String(opacity) });
}

export function drawSeries(frame: Frame, series: Series): Markup {
  const points = series.points.filter(({ x }) => isOnAxis(frame.x.share(x)));
  const isShown = (point: Point): point is Point => isOnAxis(frame.y.share(point.y));
  const drawLine = (run: Point[]): Markup => {
    const d = `M${run.map(({ x, y }) => place(frame, x, y)).join('L')}`;
    return element('path', { class: 'line', d, ...strokeOf(series) });
  };
  if (series.isClosed) {
    const d = `M${points.map(({ x, y }) => place(frame, x, y)).join('L')}z`;
    const fill = { fill: series.colour, 'fill-opacity': String(series.opacity ?? 1) };
    return element(
      'g',
      { class: 'series' },
      element('path', { class: 'shape', d, ...strokeOf(series), ...fill }),
    );
  }
  const intervals = series.marker
    ? points.filter(hasInterval).map((point) => drawBar(frame, series, point))
    : runsOf(points, hasInterval).map((run) => drawBand(frame, series, run));
  return element(
    'g',
    { class: 'series' },
    ...intervals,
    ...(series.line ? runsOf(points, isShown).map(drawLine) : []),
    ...(series.marker ? points.flatMap((point) => drawPoint(frame, series, point)) : []),
  );
}

/** `x` and `y` are its left end. */
export function drawSwatch(series: Series, x: number, y: number, width: number): Markup[] {
  const { colour: fill, opacity } = series;
  const patch = { x, y: y - 5, width, height: 10, fill, 'fill-opacity': String(opacity) };
  return [
    ...(opacity ? [element('rect', patch)] : []),
    ...(series.line ? [element('line', { x1: x, y1: y, x2: x + width, y2: y, ...strokeOf(series) })] : []),
    ...(series.marker ? [drawMarker(series, x + width / 2, y)] : []),
  ];
}
