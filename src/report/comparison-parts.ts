// The report of several results, side by side.
import { FONT_SIZE } from '../charts/panel.js';
import { COLOURS, type Series } from '../charts/series.js';
import { shorten } from '../charts/text.js';
import { type Content, chart, grid, remark, section, table, tag, warningList } from './html.js';
import { inputLists } from './inputs.js';
import { samplesIn, warningsOfMultilevel } from './multilevel-parts.js';
import { figure, percent, span, within } from './numbers.js';
import { warningsOfRun } from './run-parts.js';
import { SPREAD_HEADER, meanInterval, spreadCells } from './statistics.js';
import { type Entry, columnsOf, isRun } from './subject.js';

interface Range {
  name: string;
  value: number;
  low?: number;
  high?: number;
}

const NAME_WIDTH = 150;
const ROW_HEIGHT = 26;

/** A row for each name, with a dot on a line. */
function rangeChart(title: string, ranges: Range[]): Content {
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
  return chart({ title, x: { kind: 'linear' }, y, series }, undefined, 110 + ROW_HEIGHT * ranges.length);
}

export function valuesBody(values: [string, number][]): Content {
  return section(
    'Values',
    grid(
      table(
        ['Name', 'Value'],
        values.map(([name, value]) => [name, figure(value)]),
      ),
      rangeChart(
        'Values',
        values.map(([name, value]) => ({ name, value })),
      ),
    ),
  );
}

function meansTable(entries: Entry[]): Content {
  const rows = entries.map(({ name, result }) => {
    const { mean, stdError } = result;
    const interval = isRun(result) && meanInterval(result);
    return [
      name,
      figure(isRun(result) ? result.nSimulations : samplesIn(result)),
      within(mean, stdError),
      figure(stdError, 3),
      isRun(result) ? '' : figure(result.bias, 3),
      interval ? `${span(interval, stdError)} (${percent(interval.confidence)})` : '',
    ];
  });
  return table(
    ['Result', 'Samples', 'Mean', 'Standard error', 'Estimated bias', 'Interval of the mean'],
    rows,
  );
}

export function comparisonParts(
  entries: Entry[],
  notRun: string[],
): { lead: Content; body: Content; inputs: Content } {
  const runs = entries.flatMap(({ name, result }) => (isRun(result) ? [{ name, result }] : []));
  const warnings = entries.flatMap(({ name, result }) =>
    (isRun(result) ? warningsOfRun(result) : warningsOfMultilevel(result)).map((text) => `${name}: ${text}`),
  );
  const means = entries.map(({ name, result: { mean, stdError } }) => ({
    name,
    value: mean,
    low: mean - 2 * stdError,
    high: mean + 2 * stdError,
  }));
  const outcomes = runs.map(({ name, result: { percentiles } }) => ({
    name,
    value: percentiles[50],
    low: percentiles[5],
    high: percentiles[95],
  }));
  const hasOthers = runs.some(({ result }) => columnsOf(result).length > 1);
  return {
    lead: [warningList(warnings), notRun.length > 0 && remark(`Not run yet: ${notRun.join(', ')}.`)],
    body: section(
      'Statistics',
      meansTable(entries),
      grid(
        rangeChart('Mean ± 2 standard errors', means),
        rangeChart('Median, 5th to 95th percentile', outcomes),
      ),
      table(
        ['Result', ...SPREAD_HEADER],
        runs.map(({ name, result }) => [name, ...spreadCells(result)]),
      ),
      hasOthers && remark('A model with several outputs is compared by its first.'),
    ),
    inputs: entries.map(({ name, result }) => [tag('h3', name), inputLists(result)]),
  };
}
