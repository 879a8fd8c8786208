// A chart, as data. The drawing, the legend and the CSV file all come from it.
import type { Cell } from '../csv.js';
import { isoDateOf } from '../format.js';

export type Tone = 'primary' | 'secondary' | 'up' | 'down' | 'ink' | 'muted';
/** Null is a gap. */
type Values = (number | null)[];

export interface Axis {
  label: string;
  /** Time is in seconds since 1970. */
  scale?: 'time' | 'log';
  /** Whether ticks fall on whole numbers only. */
  isWhole?: boolean;
  tick?(value: number): string;
  /** Of the value under the pointer. */
  format?(value: number): string;
}

export interface Series {
  label: string;
  values: Values;
  tone: Tone;
  /** A line by default. An unseen series still sets the scale and shows under the pointer. */
  style?: 'dashed' | 'bars' | 'unseen';
}

/** Fills between two of the series, by their labels. */
interface Band {
  label: string;
  low: string;
  high: string;
  opacity: number;
}

export interface ChartSpec {
  title: string;
  note?: string;
  x: Axis & { values: number[] };
  y: Axis & { fromZero?: boolean };
  series: Series[];
  bands?: Band[];
  /** Upright lines. */
  marks?: { label: string; x: number; tone: Tone }[];
  /** Faint lines behind the rest. They may leave the chart. */
  paths?: { x: number[]; lines: number[][] };
  candles?: Record<'open' | 'high' | 'low' | 'close', number[]>;
}

export interface LegendEntry {
  label: string;
  tone: Tone;
  style: 'line' | 'dashed' | 'area';
  opacity?: number;
}

export function withGaps(values: readonly (number | null | undefined)[]): Values {
  return values.map((value) => (Number.isFinite(value) ? value! : null));
}

export function legendOf({ series, bands = [], marks = [], paths }: ChartSpec): LegendEntry[] {
  const styles = { dashed: 'dashed', bars: 'area', line: 'line' } as const;
  const entries: LegendEntry[] = [
    ...series.flatMap(({ label, tone, style = 'line' as const }) =>
      style === 'unseen' ? [] : { label, tone, style: styles[style], opacity: style === 'bars' ? 0.6 : 1 },
    ),
    ...bands.map(
      ({ label, opacity }) => ({ label, tone: 'primary', style: 'area', opacity: 1.5 * opacity }) as const,
    ),
    ...marks.map(({ label, tone }) => ({ label, tone, style: 'dashed' }) as const),
    ...(paths ? [{ label: 'Sample paths', tone: 'muted', style: 'line', opacity: 0.5 } as const] : []),
  ];
  return entries.length > 1 ? entries : [];
}

export function rowsOf({ x, series }: ChartSpec): Cell[][] {
  return [
    [x.label, ...series.map(({ label }) => label)],
    ...x.values.map((value, i) => [
      x.scale === 'time' ? isoDateOf(value) : value,
      ...series.map(({ values }) => values[i]),
    ]),
  ];
}

/** Half a step beyond each end, and at least a few pixels, so that the outer bars and candles are whole. */
export function paddedRange(
  { x: { values }, series, candles }: ChartSpec,
  min: number,
  max: number,
): [number, number] {
  if (!(min < max)) return [min - 1, max + 1];
  const hasWidth = candles !== undefined || series.some(({ style }) => style === 'bars');
  const pad = hasWidth && values.length > 1 ? Math.max((values[1] - values[0]) / 2, 0.008 * (max - min)) : 0;
  return [min - pad, max + pad];
}
