// A function of two variables, in a fixed oblique view.
import { type Markup, element, pixels } from './markup.js';
import { FONT_SIZE } from './panel.js';
import { type Scale, makeScale } from './scale.js';
import { NEUTRALS } from './series.js';
import { shorten, textWidth } from './text.js';
import { thinOut } from './thin-out.js';

/** A grid of numbers that a report draws as a 3D surface, on up to 31 × 31 of its points. */
export interface Surface {
  /** The chart's title. */
  title: string;
  /** The first floor axis. */
  x: {
    /** The axis's label. */
    label: string;
    /** Its grid values: two or more finite numbers. */
    values: ArrayLike<number>;
  };
  /** The second floor axis. */
  y: {
    /** The axis's label. */
    label: string;
    /** Its grid values: two or more finite numbers. */
    values: ArrayLike<number>;
  };
  /** The height. */
  z: {
    /** The axis's label. */
    label: string;
    /** A row for each y, with a number for each x. One that is not finite leaves a hole. */
    values: ArrayLike<ArrayLike<number>>;
  };
}

type Place = [x: number, y: number];

export const SURFACE_SIZE = { width: 440, height: 350 };
const MAX_LINES = 31;
const HEIGHT = 135;
/** Five stops of viridis, whose lightness rises evenly. */
const STOPS = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];

/** From shares of the two floor axes and of the height. The corner (0, 0) is nearest. */
const project = (right: number, left: number, up: number): Place => [
  212 + 195 * right - 145 * left,
  305 - 58 * right - 72 * left - HEIGHT * up,
];
const pathOf = (places: Place[]): string =>
  `M${places.map((place) => place.map(pixels).join(' ')).join('L')}`;

function colourAt(share: number): string {
  const stop = Math.min(STOPS.length - 2, Math.floor(share * (STOPS.length - 1)));
  const part = share * (STOPS.length - 1) - stop;
  const channels = STOPS[stop].map((low, i) => Math.round(low + part * (STOPS[stop + 1][i] - low)));
  return `#${channels.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
}

function scaleOf(values: number[]): Scale {
  const finite = values.filter(Number.isFinite);
  const [low, high] = [Math.min(...finite), Math.max(...finite)];
  return makeScale({ kind: 'linear', domain: low < high ? [low, high] : undefined }, finite);
}

/** The indices of the grid lines that are drawn, by increasing value. */
function linesOf(values: ArrayLike<number>): number[] {
  const order = Array.from(values, (_, i) => i).sort((a, b) => values[a] - values[b]);
  return thinOut(order, MAX_LINES);
}

/** A floor axis runs backwards where that puts the high end of the surface behind. */
function towardsHigh(scale: Scale, first: number[], last: number[]): Scale {
  const total = (values: number[]): number => values.filter(Number.isFinite).reduce((a, b) => a + b, 0);
  return total(first) > total(last) ? { ...scale, share: (value) => 1 - scale.share(value) } : scale;
}

function drawAxis(
  { ticks, share }: Scale,
  lineAt: (share: number) => Place[],
  [dx, dy]: Place,
  anchor: 'start' | 'end',
): Markup[] {
  let last: Place = [-Infinity, -Infinity];
  return ticks.flatMap(({ value, label }) => {
    const places = lineAt(share(value));
    const [x, y] = places[0];
    const line = element('path', { d: pathOf(places), fill: 'none', stroke: NEUTRALS.grid });
    if (Math.abs(y - last[1]) < FONT_SIZE && Math.abs(x - last[0]) < textWidth(label, FONT_SIZE) + 8)
      return [line];
    last = places[0];
    return [line, element('text', { x: x + dx, y: y + dy, 'text-anchor': anchor }, label)];
  });
}

export function drawSurface({ title, x, y, z }: Surface): Markup {
  const [columns, rows] = [linesOf(x.values), linesOf(y.values)];
  const [xs, ys] = [columns.map((i) => x.values[i]), rows.map((j) => y.values[j])];
  const grid = rows.map((j) => columns.map((i) => z.values[j][i]));
  const column = (i: number): number[] => grid.map((row) => row[i]);
  const right = towardsHigh(scaleOf(xs), column(0), column(xs.length - 1));
  const left = towardsHigh(scaleOf(ys), grid[0], grid[ys.length - 1]);
  const up = scaleOf(grid.flat());
  const cornerAt = (i: number, j: number): [number, number, number] => [
    right.share(xs[i]),
    left.share(ys[j]),
    up.share(grid[j][i]),
  ];
  const tiles = ys
    .slice(1)
    .flatMap((_, j) =>
      xs
        .slice(1)
        .map((_, i) => [cornerAt(i, j), cornerAt(i + 1, j), cornerAt(i + 1, j + 1), cornerAt(i, j + 1)]),
    )
    .filter((corners) => corners.flat().every(Number.isFinite))
    .map((corners) => ({
      corners,
      centre: [0, 1, 2].map((k) => corners.reduce((sum, each) => sum + each[k] / 4, 0)),
    }))
    .sort((a, b) => b.centre[0] + b.centre[1] - a.centre[0] - a.centre[1])
    .map(({ corners, centre }) =>
      element('path', {
        d: `${pathOf(corners.map((corner) => project(...corner)))}z`,
        fill: colourAt(centre[2]),
      }),
    );
  const label = (text: string, [across, down]: Place, anchor: string, room: number): Markup =>
    element('text', { x: across, y: down, 'text-anchor': anchor }, shorten(text, FONT_SIZE, room));
  const edges = [project(1, 0, 0), project(0, 0, 0), project(0, 1, 0), project(0, 1, 1)];
  return element(
    'g',
    { class: 'surface' },
    element('text', { x: 54, y: 16, 'font-size': 13, 'font-weight': 'bold' }, shorten(title, 14, 370)),
    ...drawAxis(right, (at) => [project(at, 0, 0), project(at, 1, 0), project(at, 1, 1)], [3, 14], 'start'),
    ...drawAxis(left, (at) => [project(0, at, 0), project(1, at, 0), project(1, at, 1)], [-3, 15], 'end'),
    ...drawAxis(up, (at) => [project(0, 1, at), project(1, 1, at), project(1, 0, at)], [-6, 3], 'end'),
    element('path', { d: pathOf(edges), fill: 'none', stroke: NEUTRALS.frame }),
    element('g', { class: 'tiles', stroke: 'black', 'stroke-opacity': '0.2', 'stroke-width': 0.5 }, ...tiles),
    label(x.label, [345, 326], 'middle', 180),
    label(y.label, [92, 318], 'middle', 170),
    label(z.label, [20, 72], 'start', 130),
  );
}
