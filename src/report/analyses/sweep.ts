// A statistic over a grid of parameters.
import type { Sweep, SweepRow } from '../../analysis/index.js';
import { thinOut } from '../../charts/thin-out.js';
import { isRecord } from '../../support/check.js';
import { remark, table } from '../html.js';
import { figure } from '../numbers.js';
import { SPREAD_HEADER, spreadCells } from '../statistics.js';
import { type Answer, capitalised, estimateCells, intervalName } from './answer.js';
import { type SweptPoint, sweepCharts, writeSetting } from './sweep-charts.js';

const MAX_ROWS = 60;

/** A sweep of one field of a record, as in `{ fees: [{ flat: 1 }, { flat: 2 }] }`, is one of `fees.flat`. */
function axisOf(name: string, values: unknown[]): [name: string, values: unknown[]] {
  const keys = values.map((value) => (isRecord(value) ? Object.keys(value) : []));
  const [[key]] = keys;
  if (!keys.every((each) => each.length === 1 && each[0] === key)) return [name, values];
  return axisOf(
    `${name}.${key}`,
    values.map((value) => (value as SweepRow['params'])[key]),
  );
}

export function sweepAnswer(analysis: Sweep): Answer {
  const { over, rows, statistic, output, metadata } = analysis;
  const axes = over.map((name) =>
    axisOf(
      name,
      rows.map(({ params }) => params[name]),
    ),
  );
  const names = axes.map(([name]) => name);
  const points = rows.map((row, i): SweptPoint => ({
    ...row,
    settings: axes.map(([, values]) => values[i]),
  }));
  // The metadata are those of one point, and an amount may be all 0 at one.
  const isChance =
    metadata.probabilities?.includes(output) &&
    rows.every(({ mean, std }) => mean >= 0 && mean <= 1 && std < 1);
  const listed = thinOut(points, MAX_ROWS);
  return {
    heading: `${capitalised(statistic)}, by ${names.join(' and ')}`,
    body: [
      sweepCharts(analysis, names, points, !isChance),
      table(
        [...names, 'Value', 'Standard error', intervalName(analysis), ...SPREAD_HEADER],
        listed.map((point) => [
          ...point.settings.map(writeSetting),
          ...estimateCells(point),
          ...(isChance ? [] : spreadCells(point)),
        ]),
      ),
      listed.length < rows.length &&
        remark(`The table has ${listed.length} of the ${figure(rows.length)} points.`),
    ],
    method:
      'Every point ran on the same random numbers, so neighbouring points tend to err the same way. ' +
      'A smooth curve is therefore no sign of a small error.',
  };
}
