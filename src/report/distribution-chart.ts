// The histogram of one output.
import type { Markup } from '../charts/markup.js';
import type { Panel } from '../charts/panel.js';
import { COLOURS, type Series } from '../charts/series.js';
import type { OutputResult } from '../core/result/output-result.js';
import type { Histogram } from '../stats/histogram.js';
import { chart } from './html.js';
import { figure, percent } from './numbers.js';

type Output = OutputResult<unknown>;

const MAX_BINS = 60;
const TAIL_PERCENT = 0.5;
const PROBES = 200;

/** Far tails are left out, or they would squeeze everything else into a few bins. */
function rangeOf(output: Output, [min, max]: number[]): [number, number] {
  const [low, high] = [output.percentile(TAIL_PERCENT), output.percentile(100 - TAIL_PERCENT)];
  const reach = (high - low) / 4;
  if (!(reach > 0 && reach < Infinity)) return [min, max];
  return [low - min < reach ? min : low, max - high < reach ? max : high];
}

/** Some distinct outcomes, in order. Without the samples they are percentiles at whole ranks, which need no interpolation. */
function someOutcomes(output: Output, size: number): number[] {
  const atRank = (_: unknown, i: number): number =>
    output.percentile((100 * Math.floor(((i + 0.5) / PROBES) * (size - 1))) / Math.max(1, size - 1));
  const found =
    output.results.length > 0 && output.nullCount === 0
      ? output.results.subarray(0, 2000)
      : Array.from({ length: PROBES }, atRank).map((value) => Number(value.toPrecision(14)));
  return [...new Set(found)].filter(Number.isFinite).sort((a, b) => a - b);
}

/** The spacing of outcomes that lie on a lattice, as counts and shares do. Other bins would beat against it. */
function spacingOf(values: number[]): number | undefined {
  if (values.length < 2) return undefined;
  const spacing = Math.min(...values.slice(1).map((value, i) => value - values[i]));
  const steps = values.map((value) => (value - values[0]) / spacing);
  return steps.every((step) => Math.abs(step - Math.round(step)) < 1e-6) ? spacing : undefined;
}

function binsOf(output: Output, size: number, [low, high]: [number, number]): Histogram {
  const wanted = Math.max(8, Math.min(MAX_BINS, Math.ceil(Math.sqrt(size))));
  const outcomes = someOutcomes(output, size);
  const spacing = spacingOf(outcomes);
  if (spacing !== undefined) {
    const [anchor] = outcomes;
    const start = anchor + spacing * (Math.floor((low - anchor) / spacing + 1e-6) - 0.5);
    const width = spacing * Math.ceil((high - start) / spacing / wanted);
    const bins = Math.ceil((high - start) / width);
    const end = start + bins * width;
    if (start < low && end > high && end < Infinity) return output.histogram({ bins, range: [start, end] });
  }
  return output.histogram({ bins: wanted, range: [low, high] });
}

function captionOf({ below, above, nanCount }: Histogram, size: number): string | undefined {
  const hidden = Object.entries({ 'further left': below, 'further right': above, 'that are NaN': nanCount })
    .filter(([, count]) => count > 0)
    .map(([where, count]) => `${percent(count / size, 2)} ${where}`);
  return hidden.length > 0 ? `Not drawn: ${hidden.join(', ')}.` : undefined;
}

/** A sentence instead, if there is no spread to draw. */
export function distributionChart(output: Output, title: string): Markup | string {
  const whole = output.histogram({ bins: 1 });
  const size = whole.counts[0] + whole.below + whole.above + whole.nanCount;
  if (size === 0 && output.nullCount > 0) return `Every sample of ${output.name} is null.`;
  if (whole.counts[0] === 0) return `No sample of ${output.name} is finite.`;
  const least = output.percentile(0);
  if (least === output.percentile(100)) return `Every sample of ${output.name} is ${figure(least, 15)}.`;
  const histogram = binsOf(output, size, rangeOf(output, whole.edges));
  const { edges, counts } = histogram;
  const shares = counts.map((count) => count / size);
  const top = 1.06 * Math.max(...shares);
  const bars = shares.flatMap((y, i) => {
    const inset = 0.06 * edges[i + 1] - 0.06 * edges[i];
    const sides = [edges[i] + inset, edges[i + 1] - inset].map((x) => ({ x, y, low: 0, high: y }));
    // A point without an interval parts one bar from the next.
    return y > 0 ? [...sides, { x: edges[i + 1], y: NaN }] : [];
  });
  const domain = [edges[0], edges[counts.length]] as const;
  const mark = (name: string, x: number, style: Pick<Series, 'colour' | 'line'>): Series[] =>
    x >= domain[0] && x <= domain[1] ? [{ name, ...style, points: [0, top].map((y) => ({ x, y })) }] : [];
  const areCounts = domain.every((end) => Math.abs(end % 1) === 0.5) && edges[1] - edges[0] > 0.99;
  const panel: Panel = {
    title,
    x: { kind: areCounts ? 'index' : 'linear', label: output.name, domain },
    y: { kind: 'linear', domain: [0, top], write: percent },
    series: [
      { colour: COLOURS.blue, opacity: 0.7, points: bars },
      ...mark('Median', output.percentile(50), { colour: COLOURS.grey, line: 'dashed' }),
      ...mark('Mean', output.mean, { colour: COLOURS.orange, line: 'solid' }),
    ],
  };
  return chart(panel, captionOf(histogram, size));
}
