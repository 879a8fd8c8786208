// The report of several results, side by side.
import { describeNulls } from '../core/result/format-categories.js';
import { isText } from '../core/result/output-result.js';
import { categoryParts } from './categories.js';
import { type Content, grid, remark, section, table, tag, warningList } from './html.js';
import { conditionNotice, inputLists } from './inputs.js';
import { samplesIn, warningsOfMultilevel } from './multilevel-parts.js';
import { figure, percent, span, within } from './numbers.js';
import { rangeChart, spreadChart } from './range-chart.js';
import { warningsOfRun } from './run-parts.js';
import { SPREAD_HEADER, meanInterval, spreadCells } from './statistics.js';
import { type Entry, columnsOf, isRun } from './subject.js';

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
  const allRuns = entries.flatMap(({ name, result }) => (isRun(result) ? [{ name, result }] : []));
  const runs = allRuns.filter(({ result }) => !isText(result));
  const withMeans = entries.filter(({ result }) => !(isRun(result) && isText(result)));
  const warnings = entries.flatMap(({ name, result }) =>
    (isRun(result) ? warningsOfRun(result) : warningsOfMultilevel(result)).map((text) => `${name}: ${text}`),
  );
  const means = withMeans.map(({ name, result: { mean, stdError } }) => ({
    name,
    value: mean,
    low: mean - 2 * stdError,
    high: mean + 2 * stdError,
  }));
  const hasOthers = allRuns.some(({ result }) => columnsOf(result).length > 1);
  return {
    lead: [
      allRuns.map(({ name, result }) => conditionNotice(result.metadata, name)),
      warningList(warnings),
      notRun.length > 0 && remark(`Not run yet: ${notRun.join(', ')}.`),
    ],
    body: section(
      'Statistics',
      meansTable(withMeans),
      grid(rangeChart('Mean ± 2 standard errors', means), spreadChart(runs)),
      table(
        ['Result', ...SPREAD_HEADER],
        runs.map(({ name, result }) => [name, ...spreadCells(result)]),
      ),
      allRuns.map(({ name, result }) => {
        if (isText(result)) return [tag('h3', name), categoryParts(result, result.nSimulations)];
        const nulls = describeNulls(result, result.nSimulations);
        return nulls && remark(`${name}: ${nulls}`);
      }),
      hasOthers && remark('A model with several outputs is compared by its first.'),
    ),
    inputs: entries.map(({ name, result }) => [tag('h3', name), inputLists(result)]),
  };
}
