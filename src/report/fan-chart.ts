// Percentiles along an axis, as nested bands around the median.
import type { Panel } from '../charts/panel.js';
import type { Axis } from '../charts/scale.js';
import { COLOURS, type Point, type Series } from '../charts/series.js';
import { type Content, chart } from './html.js';
import { percentsOf } from './numbers.js';

/** As `percentileBands` gives them. */
export interface Bands {
  times: number[];
  mean: number[];
  percentiles: Record<number, number[]>;
}

export function fanChart(
  title: string,
  axis: Axis,
  { times, mean, percentiles }: Bands,
  { y = { kind: 'linear' }, caption }: { y?: Axis; caption?: string } = {},
): Content {
  const curve = (values: number[]): Point[] => times.map((x, i) => ({ x, y: values[i] ?? NaN }));
  const percents = percentsOf(percentiles);
  const [lower, upper] = [percents.filter((at) => at < 50), percents.filter((at) => at > 50).reverse()];
  const pairs = lower.slice(0, upper.length).map((low, i) => [low, upper[i]]);
  // The legend has room for two.
  const bands = pairs
    .filter((_, i) => i === 0 || i === pairs.length - 1)
    .map(([low, high], i): Series => ({
      name: `${low}–${high}%`,
      colour: COLOURS.blue,
      opacity: i === 0 ? 0.16 : 0.3,
      points: curve(percentiles[low]).map(({ x, y }, at) => ({ x, y, low: y, high: percentiles[high][at] })),
    }));
  const [first, last] = [times[0], times[times.length - 1]];
  const marker = times.length === 1 ? 'circle' : undefined;
  const panel: Panel = {
    title,
    x: { ...axis, domain: first < last ? [first, last] : undefined },
    y,
    series: [
      ...bands,
      { name: 'Median', colour: COLOURS.blue, line: 'solid', marker, points: curve(percentiles[50] ?? []) },
      { name: 'Mean', colour: COLOURS.orange, line: 'dashed', marker, points: curve(mean) },
    ],
  };
  return chart(panel, caption);
}
