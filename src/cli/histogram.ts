// A histogram in text, with round bin edges.
import type { Distribution } from '../stats/distribution.js';
import { digitsFor, formatNumber, formatTable } from '../support/text.js';

const BINS = 20;
const BAR_WIDTH = 44;
const EIGHTHS = ' ▏▎▍▌▋▊▉';

/** 1, 2 or 5 times a power of ten, and at least `width`. */
function roundWidth(width: number): number {
  const power = Number(`1e${Math.floor(Math.log10(width))}`);
  return power * ([1, 2, 5].find((factor) => factor * power >= width) ?? 10);
}

function bar(share: number): string {
  const eighths = Math.round(8 * BAR_WIDTH * share);
  return '█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}

export function formatHistogram(outcomes: Distribution): string[] {
  const [min, max] = outcomes.histogram({ bins: 1 }).edges;
  // Far tails get a row each, or they would squeeze everything else into a few bins.
  let [low, high] = [outcomes.percentile(0.2), outcomes.percentile(99.5)];
  if (!(low < high && Number.isFinite(high - low))) [low, high] = [min, max];
  const areWhole = [10, 30, 50, 70, 90].every((percent) => Number.isInteger(outcomes.percentile(percent)));
  const isCount = areWhole && Number.isInteger(min) && Number.isInteger(max) && max - min > 1;
  const rough = (high - low) / (1.4 * BINS);
  const width = roundWidth(isCount ? Math.max(1, rough) : rough);
  const first = Math.floor(low / width);
  const bins = Math.floor(high / width) + 1 - first;
  const range = [first * width, (first + bins) * width] as const;
  if (!(range[0] < range[1] && Number.isFinite(range[1] - range[0]))) return [];
  // The upper edge of the last bin belongs to it, so one more bin is counted and joins the upper tail.
  const counted = outcomes.histogram({ bins: bins + 1, range: [range[0], range[1] + width] });
  const label = (bin: number): string => formatNumber((first + bin) * width, digitsFor(range[1], width));
  const rows = counted.counts
    .slice(0, bins)
    .map((count, bin): [string, number] => [
      isCount && width === 1 ? label(bin) : `${label(bin)} to ${label(bin + 1)}`,
      count,
    ]);
  const above = counted.counts[bins] + counted.above;
  if (counted.below > 0) rows.unshift([`below ${label(0)}`, counted.below]);
  if (above > 0) rows.push([`${label(bins)} and up`, above]);
  const total = rows.reduce((sum, [, count]) => sum + count, 0);
  if (total === 0) return [];
  const tallest = Math.max(...rows.map(([, count]) => count));
  const table = formatTable(
    rows.map(([name, count]) => ['', name, `${((100 * count) / total).toFixed(1)}%`]),
    true,
  );
  return table.map((line, i) => `${line.slice(2)}  ${bar(rows[i][1] / tallest)}`.trimEnd());
}
