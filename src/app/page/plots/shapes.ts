// The charts that several views draw.
import type { Histogram, PercentileBands, TracePoint } from 'ulam';
import { level, percent, whole } from '../format.js';
import { type Axis, type ChartSpec, type Series, withGaps } from './spec.js';

export const SHARE_AXIS = {
  label: 'Share of samples',
  fromZero: true,
  tick: level,
  format: (share: number): string => percent(share, 2),
};

const totalOf = ({ counts, below, above }: Histogram): number =>
  counts.reduce((sum, count) => sum + count, below + above);

export function centresOf({ edges }: Histogram): number[] {
  return edges.slice(1).map((edge, i) => (edges[i] + edge) / 2);
}

export function sharesOf(histogram: Histogram): number[] {
  const total = totalOf(histogram);
  return histogram.counts.map((count) => (total > 0 ? count / total : 0));
}

export function histogramChart(
  title: string,
  histogram: Histogram,
  x: Axis,
  marks?: ChartSpec['marks'],
): ChartSpec {
  const outside = histogram.below + histogram.above;
  return {
    title,
    note:
      outside > 0
        ? `${percent(outside / totalOf(histogram))} of the samples lie beyond the ends.`
        : undefined,
    x: { ...x, values: centresOf(histogram) },
    y: SHARE_AXIS,
    series: [{ label: SHARE_AXIS.label, values: sharesOf(histogram), tone: 'primary', style: 'bars' }],
    marks,
  };
}

/** `gap` points are left empty before the fan starts. */
export function fan(
  { mean, percentiles }: Pick<PercentileBands, 'mean' | 'percentiles'>,
  gap = 0,
): Required<Pick<ChartSpec, 'series' | 'bands'>> {
  const shifted = (values: number[]): Series['values'] =>
    withGaps([...Array<null>(gap).fill(null), ...values]);
  const edge = (rank: number): Series => ({
    label: `${rank}th percentile`,
    values: shifted(percentiles[rank]),
    tone: 'primary',
    style: 'unseen',
  });
  return {
    series: [
      ...[95, 75, 25, 5].map(edge),
      { label: 'Median', values: shifted(percentiles[50]), tone: 'primary' },
      { label: 'Mean', values: shifted(mean), tone: 'secondary', style: 'dashed' },
    ],
    bands: [
      { label: '25–75%', low: '25th percentile', high: '75th percentile', opacity: 0.22 },
      { label: '5–95%', low: '5th percentile', high: '95th percentile', opacity: 0.13 },
    ],
  };
}

/** A line, in the band of its interval. */
export function lineWithInterval(
  label: string,
  points: { value: number; low: number; high: number }[],
  confidence: number,
): Required<Pick<ChartSpec, 'series' | 'bands'>> {
  const column = (field: 'value' | 'low' | 'high'): (number | null)[] =>
    withGaps(points.map((point) => point[field]));
  return {
    series: [
      { label: 'Upper end', values: column('high'), tone: 'primary', style: 'unseen' },
      { label: 'Lower end', values: column('low'), tone: 'primary', style: 'unseen' },
      { label, values: column('value'), tone: 'primary' },
    ],
    bands: [{ label: `${level(confidence)} interval`, low: 'Lower end', high: 'Upper end', opacity: 0.16 }],
  };
}

export function samplesAxis(trace: TracePoint[]): ChartSpec['x'] {
  return { label: 'Samples', scale: 'log', format: whole, values: trace.map(({ n }) => n) };
}

export function traceChart(
  title: string,
  trace: TracePoint[],
  confidence: number,
  exact?: number,
): ChartSpec {
  const points = trace.map((point) => ({ ...point, value: point.mean }));
  const { series, bands } = lineWithInterval('Running mean', points, confidence);
  if (exact !== undefined)
    series.push({ label: 'Exact mean', values: trace.map(() => exact), tone: 'secondary', style: 'dashed' });
  return { title, x: samplesAxis(trace), y: { label: 'Mean' }, series, bands };
}
