// How far each input moves a mean, as bars across a common line.
import type { Axis } from '../../charts/scale.js';
import { COLOURS, type Series } from '../../charts/series.js';
import { type Content, chart } from '../html.js';
import { referenceLine, rowAxis, rowsHeight } from '../range-chart.js';

interface Bar {
  name: string;
  /** The mean with the input at its 10th percentile, and at its 90th. */
  ends: [atLow: number, atHigh: number];
}

const HALF_BAR = 0.34;
const SIDES = [
  { name: '10th percentile', colour: COLOURS.blue },
  { name: '90th percentile', colour: COLOURS.orange },
];

/** The rows are drawn in the order given. `base` is the mean with every input free. */
export function tornadoChart(title: string, axis: Partial<Axis>, base: number, bars: Bar[]): Content {
  // A point without a y parts one row from the next.
  const gap = { x: base, y: NaN };
  const sides = SIDES.flatMap(({ name, colour }, side): Series[] => {
    const areas = bars.flatMap(({ ends }, i) => {
      // A bar is as long as its swing. It misses the line if both ends move the mean the same way.
      const middle = Math.max(Math.min(...ends), Math.min(Math.max(...ends), base));
      return [
        ...[middle, ends[side]].map((x) => ({ x, y: -i, low: -i - HALF_BAR, high: -i + HALF_BAR })),
        gap,
      ];
    });
    // These show where a bar lies that has no length.
    const caps = bars.flatMap(({ ends }, i) => [
      ...[-HALF_BAR, HALF_BAR].map((dy) => ({ x: ends[side], y: dy - i })),
      gap,
    ]);
    return [
      { name, colour, opacity: 0.8, points: areas },
      { colour, line: 'solid', points: caps },
    ];
  });
  const series = [...sides.reverse(), referenceLine(base, bars)];
  return chart(
    { title, x: { kind: 'linear', ...axis }, y: rowAxis(bars), series },
    undefined,
    rowsHeight(bars),
  );
}
