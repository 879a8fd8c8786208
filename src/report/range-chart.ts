import { FONT_SIZE, type Panel } from '../charts/panel.js';
import type { Axis } from '../charts/scale.js';
import { COLOURS, type Series } from '../charts/series.js';
import { shorten, textWidth } from '../charts/text.js';
import type { OutputSummary } from '../core/result/output-result.js';
import { type Content, chart } from './html.js';

interface Range {
  name: string;
  value: number;
  low?: number;
  high?: number;
}

const NAME_WIDTH = 150;
const END_LENGTH = 6;
const ROW_HEIGHT = 26;

/** Long names often differ only at the end, so that stays. */
function shortName(name: string): string {
  if (textWidth(name, FONT_SIZE) <= NAME_WIDTH) return name;
  const end = [...name].slice(-END_LENGTH).join('');
  return shorten(name, FONT_SIZE, NAME_WIDTH - textWidth(end, FONT_SIZE)) + end;
}

/** Row i is at -i. */
export function rowAxis(rows: readonly { name: string }[]): Axis & Required<Pick<Axis, 'domain'>> {
  const ticks = rows.map(({ name }, i) => ({ value: -i, label: shortName(name) }));
  return { kind: 'linear', domain: [0.4 - rows.length, 0.6], ticks };
}

export const rowsHeight = (rows: readonly unknown[]): number => 110 + ROW_HEIGHT * rows.length;

/** An upright line through all the rows. */
export function referenceLine(x: number, rows: readonly { name: string }[]): Series {
  return { colour: COLOURS.grey, line: 'solid', points: rowAxis(rows).domain.map((y) => ({ x, y })) };
}

/** A row for each name, with a dot on a line. */
export function rangeChart(
  title: string,
  ranges: Range[],
  axis: Partial<Panel['x']> = {},
  reference?: number,
): Content {
  if (!ranges.some(({ value }) => Number.isFinite(value))) return false;
  const series = ranges.flatMap(({ value, low, high }, i): Series[] => {
    const at = (...xs: (number | undefined)[]): Series['points'] =>
      xs.flatMap((x) => (x !== undefined && Number.isFinite(x) ? [{ x, y: -i }] : []));
    return [
      { colour: COLOURS.blue, line: 'solid', points: at(low, high) },
      { colour: COLOURS.blue, marker: 'circle', points: at(value) },
    ];
  });
  if (reference !== undefined) series.unshift(referenceLine(reference, ranges));
  return chart(
    { title, x: { kind: 'linear', ...axis }, y: rowAxis(ranges), series },
    undefined,
    rowsHeight(ranges),
  );
}

export function spreadChart(
  outputs: { name: string; result: Pick<OutputSummary, 'percentiles'> }[],
): Content {
  const ranges = outputs.map(({ name, result: { percentiles } }) => ({
    name,
    value: percentiles[50],
    low: percentiles[5],
    high: percentiles[95],
  }));
  return rangeChart('Median, 5th to 95th percentile', ranges);
}
