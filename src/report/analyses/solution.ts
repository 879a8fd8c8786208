// The value at which a statistic meets its target.
import type { Solution } from '../../analysis/index.js';
import { COLOURS } from '../../charts/series.js';
import { chart, grid } from '../html.js';
import { figure } from '../numbers.js';
import type { Run } from '../subject.js';
import { type Answer, capitalised, drawable, estimateCells, intervalName } from './answer.js';

export function solutionAnswer(analysis: Solution): Answer {
  const { parameter, statistic, target, evaluations } = analysis;
  const [value, stdError, interval] = estimateCells(analysis);
  const points = evaluations.map((trial) => {
    const { value: y, low, high } = drawable(trial);
    return { x: trial.at, y, low, high };
  });
  const trials = chart({
    title: capitalised(statistic),
    x: { kind: 'linear', label: parameter },
    y: { kind: 'linear' },
    series: [
      { name: 'Values tried', colour: COLOURS.blue, line: 'solid', marker: 'circle', points },
      {
        name: 'Solution',
        colour: COLOURS.orange,
        marker: 'square',
        points: [{ x: analysis.value, y: target }],
      },
    ],
    limit: { name: 'Target', value: target },
  });
  const [from, to] = [points[0], points[points.length - 1]].map(({ x }) => figure(x));
  return {
    heading: `The ${parameter} at which ${statistic} is ${figure(target)}`,
    figures: [
      [parameter, value],
      ['Standard error', stdError],
      [intervalName(analysis), interval],
    ],
    body: grid(trials),
    method:
      `The search tried ${points.length} values from ${from} to ${to}, all on the same random numbers. ` +
      "The solution's interval has the values at which the statistic's own interval holds the target.",
    run: { heading: 'Spread at the solution', result: analysis.result as unknown as Run },
  };
}
