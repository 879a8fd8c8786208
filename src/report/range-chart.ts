import { FONT_SIZE, type Panel } from '../charts/panel.js';
import { COLOURS, type Series } from '../charts/series.js';
import { shorten } from '../charts/text.js';
import { type Content, chart } from './html.js';

interface Range {
  name: string;
  value: number;
  low?: number;
  high?: number;
}

const NAME_WIDTH = 150;
const ROW_HEIGHT = 26;

/** A row for each name, with a dot on a line. */
export function rangeChart(title: string, ranges: Range[], axis: Partial<Panel['x']> = {}): Content {
  if (!ranges.some(({ value }) => Number.isFinite(value))) return false;
  const series = ranges.flatMap(({ value, low, high }, i): Series[] => {
    const at = (...xs: (number | undefined)[]): Series['points'] =>
      xs.flatMap((x) => (x !== undefined && Number.isFinite(x) ? [{ x, y: -i }] : []));
    return [
      { colour: COLOURS.blue, line: 'solid', points: at(low, high) },
      { colour: COLOURS.blue, marker: 'circle', points: at(value) },
    ];
  });
  const ticks = ranges.map(({ name }, i) => ({ value: -i, label: shorten(name, FONT_SIZE, NAME_WIDTH) }));
  const y = { kind: 'linear', domain: [0.4 - ranges.length, 0.6], ticks } as const;
  return chart(
    { title, x: { kind: 'linear', ...axis }, y, series },
    undefined,
    110 + ROW_HEIGHT * ranges.length,
  );
}
