// The shares of a text output, as a table and a chart.
import { categoryRows, describeNulls, formatLabel } from '../core/result/format-categories.js';
import type { OutputSummary } from '../core/result/output-result.js';
import { type Content, grid, remark, table } from './html.js';
import { figure, percent } from './numbers.js';
import { rangeChart } from './range-chart.js';

const MAX_ROWS = 40;
const MAX_DRAWN = 12;

export function categoryParts(output: OutputSummary<unknown>, total: number): Content {
  const { name, categories = [] } = output;
  const interval = `${percent(categories[0].confidence)} interval`;
  const rows = categoryRows(categories.slice(0, MAX_ROWS));
  const ranges = categories
    .slice(0, MAX_DRAWN)
    .map(({ label, share, low, high }) => ({ name: formatLabel(label), value: share, low, high }));
  const top = Math.min(1, 1.1 * Math.max(...ranges.map(({ high }) => high)));
  const nulls = describeNulls(output, total);
  return [
    grid(
      table([name, 'Samples', 'Share', interval], rows),
      rangeChart(
        ranges.length < categories.length
          ? `The ${MAX_DRAWN} largest shares of ${name}`
          : `Shares of ${name}`,
        ranges,
        { domain: [0, top], write: percent },
      ),
    ),
    rows.length < categories.length &&
      remark(`The table has the ${MAX_ROWS} most frequent of ${figure(categories.length)} categories.`),
    nulls && remark(nulls),
  ];
}
