// What uPlot has no series for.
import type uPlot from 'uplot';
import { colour } from './palette.js';
import type { ChartSpec } from './spec.js';

type Place = (value: number) => number;
type Painter = (context: CanvasRenderingContext2D, x: Place, y: Place, plot: uPlot) => void;

function clipped(paint: Painter): (plot: uPlot) => void {
  return (plot) => {
    const { ctx: context, bbox } = plot;
    context.save();
    context.beginPath();
    context.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    context.clip();
    context.setLineDash([]);
    paint(
      context,
      (value) => plot.valToPos(value, 'x', true),
      (value) => plot.valToPos(value, 'y', true),
      plot,
    );
    context.restore();
  };
}

export function paintPaths({ paths }: ChartSpec): (plot: uPlot) => void {
  return clipped((context, x, y) => {
    if (!paths) return;
    context.strokeStyle = colour('muted', Math.min(0.5, 2.2 / Math.sqrt(paths.lines.length)));
    // Browsers draw a line of at most one pixel many times faster than a wider one.
    context.lineWidth = 1;
    const across = paths.x.map(x);
    for (const line of paths.lines) {
      context.beginPath();
      line.forEach((value, i) => context.lineTo(across[i], y(value)));
      context.stroke();
    }
  });
}

export function paintCandles({ candles, x: { values: times } }: ChartSpec): (plot: uPlot) => void {
  return clipped((context, x, y) => {
    if (!candles) return;
    const { open, high, low, close } = candles;
    const gap = times.slice(1).reduce((least, time, i) => Math.min(least, time - times[i]), Infinity);
    const wick = Math.max(1, Math.round(devicePixelRatio));
    const reach = Math.floor(0.4 * (x(times[0] + gap) - x(times[0])));
    const [up, down] = [colour('up'), colour('down')];
    const bar = (centre: number, half: number, from: number, to: number): void =>
      context.fillRect(
        centre - half,
        Math.min(from, to),
        2 * half + wick,
        Math.max(wick, Math.abs(to - from)),
      );
    times.forEach((time, i) => {
      const centre = Math.round(x(time));
      context.fillStyle = close[i] < open[i] ? down : up;
      bar(centre, 0, y(high[i]), y(low[i]));
      bar(centre, reach, y(Number.isFinite(open[i]) ? open[i] : close[i]), y(close[i]));
    });
  });
}

export function paintMarks({ marks = [] }: ChartSpec): (plot: uPlot) => void {
  return clipped((context, x, _, { bbox }) => {
    context.setLineDash([4 * devicePixelRatio, 3 * devicePixelRatio]);
    context.lineWidth = 1.25 * devicePixelRatio;
    for (const mark of marks) {
      context.strokeStyle = colour(mark.tone);
      context.beginPath();
      context.moveTo(x(mark.x), bbox.top);
      context.lineTo(x(mark.x), bbox.top + bbox.height);
      context.stroke();
    }
  });
}
