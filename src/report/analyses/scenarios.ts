// Scenarios, and their paired differences.
import type { Comparison } from '../../analysis/index.js';
import { factList, grid, table } from '../html.js';
import { factsOf } from '../inputs.js';
import { rangeChart, spreadChart } from '../range-chart.js';
import { SPREAD_HEADER, spreadCells } from '../statistics.js';
import { type Run, outputNamed } from '../subject.js';
import { type Answer, drawable, estimateCells, intervalName, nameOfOutput } from './answer.js';

export function scenariosAnswer(analysis: Comparison): Answer {
  const { baseline, scenarios, means, differences, output } = analysis;
  const [names, interval] = [Object.keys(means), intervalName(analysis)];
  const others = names.filter((name) => name !== baseline);
  const outputs = names.map((name) => {
    const run = analysis.results[name] as unknown as Run;
    return { name, result: outputNamed(run, output), isChance: run.metadata.probabilities?.includes(output) };
  });
  const spreads = outputs.every(({ isChance }) => isChance) ? [] : outputs;
  const changesIn = (name: string): string =>
    factsOf(scenarios[name])
      .map((fact) => fact.join(' = '))
      .join(', ') || 'No change';
  const axis = { label: `With its ${interval}` };
  return {
    heading: `The mean of ${nameOfOutput(analysis)} in each scenario`,
    body: [
      table(
        ['Scenario', 'Mean', 'Standard error', 'Difference', 'Its standard error', `Its ${interval}`],
        names.map((name) => [
          name,
          ...estimateCells(means[name]).slice(0, 2),
          ...(name === baseline ? [] : estimateCells(differences[name])),
        ]),
      ),
      grid(
        rangeChart(
          'Mean',
          names.map((name) => ({ name, ...drawable(means[name]) })),
          axis,
        ),
        rangeChart(
          `Difference from ${baseline}`,
          others.map((name) => ({ name, ...drawable(differences[name]) })),
          axis,
          0,
        ),
        spreadChart(spreads),
        factList(names.map((name) => [name, changesIn(name)])),
      ),
      table(
        ['Scenario', ...SPREAD_HEADER],
        spreads.map(({ name, result }) => [name, ...spreadCells(result)]),
      ),
    ],
    method:
      `Every scenario ran on the same random numbers, and each difference from ${baseline} is the mean over pairs of samples. ` +
      'So judge a difference by its own interval, and not by whether those of two means overlap.',
  };
}
