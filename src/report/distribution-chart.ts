// The histogram of one output.
import { COLOURS, type Series } from '../charts/series.js';
import type { OutputResult } from '../core/output-result.js';
import type { Histogram } from '../stats/histogram.js';
import { type Content, chart, remark } from './html.js';
import { figure, percent } from './numbers.js';

type Output = OutputResult<unknown>;

const MAX_BINS = 60;
const TAIL_PERCENT = 0.5;

/** Far tails are left out, or they would squeeze everything else into a few bins. */
function rangeOf(output: Output, [min, max]: number[]): [number, number] {
  const [low, high] = [output.percentile(TAIL_PERCENT), output.percentile(100 - TAIL_PERCENT)];
  const reach = (high - low) / 4;
  if (!(reach > 0 && reach < Infinity)) return [min, max];
  return [low - min < reach ? min : low, max - high < reach ? max : high];
}

/** The spacing of outcomes that lie on a lattice, as counts and shares do. Other bins would beat against it. */
function spacingOf(output: Output): number | undefined {
  const seen =
    output.results.length > 0
      ? output.results.subarray(0, 2000)
      : [10, 20, 30, 40, 50, 60, 70, 80, 90].map((at) => output.percentile(at));
  const values = [...new Set(seen)].filter(Number.isFinite).sort((a, b) => a - b);
  if (values.length < 2) return undefined;
  const least = Math.min(...values.slice(1).map((value, i) => value - values[i]));
  const spacing = output.results.length === 0 || (values.length < 3 && least > 1) ? 1 : least;
  const isOnLattice = (value: number): boolean =>
    Math.abs((value - values[0]) / spacing - Math.round((value - values[0]) / spacing)) < 1e-6;
  return values.every(isOnLattice) ? spacing : undefined;
}

function binsOf(output: Output, size: number, [low, high]: [number, number]): Histogram {
  const wanted = Math.max(8, Math.min(MAX_BINS, Math.ceil(Math.sqrt(size))));
  const spacing = spacingOf(output);
  if (spacing !== undefined) {
    const anchor = output.results.find(Number.isFinite) ?? 0;
    const start = anchor + spacing * (Math.floor((low - anchor) / spacing + 1e-6) - 0.5);
    const width = spacing * Math.ceil((high - start) / spacing / wanted);
    const bins = Math.ceil((high - start) / width);
    const end = start + bins * width;
    if (start < low && end > high && end < Infinity) return output.histogram({ bins, range: [start, end] });
  }
  return output.histogram({ bins: wanted, range: [low, high] });
}

export function distributionChart(output: Output, title: string): Content {
  const {
    edges: ends,
    counts: [finite],
    below,
    above,
    nanCount,
  } = output.histogram({ bins: 1 });
  const size = finite + below + above + nanCount;
  if (finite === 0) return remark(`No sample of ${output.name} is finite.`);
  if (output.std === 0 || size === 1)
    return remark(`Every sample of ${output.name} is ${figure(output.percentile(50), 15)}.`);
  const { edges, counts, ...left } = binsOf(output, size, rangeOf(output, ends));
  const shares = counts.map((count) => (100 * count) / size);
  const top = 1.06 * Math.max(...shares);
  const bars: Series = {
    colour: COLOURS.blue,
    opacity: 0.7,
    points: shares.flatMap((y, i) => {
      const inset = 0.06 * edges[i + 1] - 0.06 * edges[i];
      const sides = [edges[i] + inset, edges[i + 1] - inset].map((x) => ({ x, y, low: 0, high: y }));
      return y > 0 ? [...sides, { x: edges[i + 1], y: NaN }] : [];
    }),
  };
  const domain = [edges[0], edges[counts.length]] as const;
  const mark = (name: string, x: number, style: Pick<Series, 'colour' | 'line'>): Series[] =>
    x >= domain[0] && x <= domain[1] ? [{ name, ...style, points: [0, top].map((y) => ({ x, y })) }] : [];
  const hidden = Object.entries({
    'lie below the axis': left.below,
    'lie above it': left.above,
    'are NaN': left.nanCount,
  })
    .filter(([, count]) => count > 0)
    .map(
      ([where, count], i) =>
        `${percent(count / size, 2)} ${i === 0 ? `of the samples ${where.replace(/ it$/, ' the axis')}` : where}`,
    );
  return chart(
    {
      title,
      x: { kind: 'linear', label: output.name, domain },
      y: { kind: 'linear', domain: [0, top], suffix: '%' },
      series: [
        bars,
        ...mark('Median', output.percentile(50), { colour: COLOURS.grey, line: 'dashed' }),
        ...mark('Mean', output.mean, { colour: COLOURS.orange, line: 'solid' }),
      ],
    },
    hidden.length > 0 ? `${hidden.join(', and ')}.` : undefined,
  );
}
