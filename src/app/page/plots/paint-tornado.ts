import { compact, shortened } from '../format.js';
import { FONT_FAMILY, colour } from './palette.js';
import { scaleOf } from './scale.js';
import type { Axis } from './spec.js';

export interface TornadoSpec {
  title: string;
  note?: string;
  x: Axis;
  /** The mean with every input free. */
  base: number;
  /** From the top. `ends` are the means with the input at its 10th percentile, and at its 90th. */
  rows: { name: string; ends: [atLow: number, atHigh: number] }[];
}

const ROW = 24;
const BAR = 16;
const AXIS_HEIGHT = 40;
const RIGHT_MARGIN = 26;
const GAP = 10;
/** Of the width, at most. */
const NAMES_SHARE = 0.35;

export const tornadoHeight = ({ rows }: TornadoSpec): number => ROW * rows.length + AXIS_HEIGHT;

export function paintTornado({ x, base, rows }: TornadoSpec, canvas: HTMLCanvasElement): void {
  const { clientWidth: width, clientHeight: height } = canvas;
  Object.assign(canvas, { width: devicePixelRatio * width, height: devicePixelRatio * height });
  const context = canvas.getContext('2d')!;
  context.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(context, { font: `11px ${FONT_FAMILY}`, textBaseline: 'middle' });
  const widthOf = (text: string): number => context.measureText(text).width;
  const write = (text: string, left: number, top: number, textAlign: CanvasTextAlign, room: number): void => {
    let length = Math.min(200, text.length);
    while (length > 1 && widthOf(shortened(text, length)) > room) length--;
    Object.assign(context, { textAlign, fillStyle: colour(textAlign === 'right' ? 'ink' : 'muted') });
    context.fillText(shortened(text, length), left, top);
  };
  const fill = (style: string, ...box: [number, number, number, number]): void => {
    context.fillStyle = style;
    context.fillRect(...box);
  };

  const namesWidth = Math.min(NAMES_SHARE * width, Math.max(...rows.map(({ name }) => widthOf(name))));
  const [left, bottom] = [namesWidth + GAP, ROW * rows.length];
  const room = width - left - RIGHT_MARGIN;
  const scale = scaleOf(x.label, [base, ...rows.flatMap(({ ends }) => ends)]);
  const across = (value: number): number => left + (room * (1 + 0.96 * scale.place(value))) / 2;

  let taken = -Infinity;
  for (const tick of scale.ticks) {
    const [at, label] = [Math.round(across(tick)), (x.tick ?? compact)(tick)];
    fill(colour('grid'), at, 0, 1, bottom);
    if (at - widthOf(label) / 2 < taken) continue;
    write(label, at, bottom + 11, 'center', width);
    taken = at + widthOf(label) / 2 + GAP;
  }
  write(x.label, left + room / 2, bottom + 30, 'center', room);

  rows.forEach(({ name, ends }, i) => {
    const middle = ROW * (i + 0.5);
    write(name, namesWidth, middle, 'right', namesWidth);
    // A bar is as long as its swing. It misses the line if both ends move the mean the same way.
    const start = across(Math.max(Math.min(...ends), Math.min(Math.max(...ends), base)));
    ends.forEach((end, side) => {
      const tone = colour(side === 0 ? 'primary' : 'secondary');
      fill(tone, start, middle - BAR / 2, across(end) - start, BAR);
      // This shows where a bar lies that has no length.
      fill(tone, across(end) - 0.5, middle - BAR / 2, 1, BAR);
    });
  });
  fill(colour('ink'), Math.round(across(base)), 0, 1, bottom);
}
