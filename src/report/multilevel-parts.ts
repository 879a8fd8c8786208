// The report of a multilevel run.
import { thinOut } from '../charts/thin-out.js';
import { levelsFigure } from '../mlmc/plots/plot-levels.js';
import type { LevelReport, MultilevelSummary } from '../mlmc/result.js';
import { type Content, factList, plot, remark, section, table, warningList } from './html.js';
import { figure, within } from './numbers.js';

const MAX_ROWS = 60;

const short = (value: number): string => figure(value, 3);

export const samplesIn = ({ levels }: MultilevelSummary): number => levels.reduce((sum, { n }) => sum + n, 0);

export const warningsOfMultilevel = ({ warnings, converged, stopReason }: MultilevelSummary): string[] =>
  converged === false && stopReason ? [...warnings, stopReason] : warnings;

function levelTable(levels: LevelReport[]): Content {
  const count = (level: LevelReport, field: 'failed' | 'unfinished'): string =>
    levels.some((each) => each[field] > 0) ? figure(level[field]) : '';
  return table(
    ['Level', 'Step', 'Samples', 'Failed', 'Unfinished', 'Mean', 'Variance', 'Kurtosis', 'Check', 'Cost'],
    levels.map((level) => [
      String(level.index),
      short(level.step),
      figure(level.n),
      count(level, 'failed'),
      count(level, 'unfinished'),
      ...[level.mean, level.variance, level.kurtosis, level.telescoping, level.cost].map(short),
    ]),
  );
}

function componentsSection({ components }: MultilevelSummary): Content {
  if (components.length < 2) return false;
  const listed = thinOut(components, MAX_ROWS);
  return section(
    'All components',
    table(
      ['Component', 'Mean', 'Standard error', 'Estimated bias', 'Estimated rmse'],
      listed.map(({ name, mean, stdError, bias, rmse }) => [
        name,
        within(mean, stdError),
        ...[stdError, bias, rmse].map(short),
      ]),
    ),
    listed.length < components.length &&
      remark(`The table has ${listed.length} of the ${figure(components.length)} components.`),
  );
}

export function multilevelParts(result: MultilevelSummary): { lead: Content; body: Content } {
  const { name, mean, stdError, bias, rmse, cost, levels, components } = result;
  const of = components.length > 1 ? ` of ${name}` : '';
  return {
    lead: [
      factList(
        [
          [`Mean${of}`, within(mean, stdError)],
          ['Standard error', short(stdError)],
          ['Estimated bias', short(bias)],
          ['Estimated rmse', short(rmse)],
          ['Samples', figure(samplesIn(result))],
        ],
        'figures',
      ),
      warningList(warningsOfMultilevel(result)),
      result.converged && remark(result.stopReason ?? ''),
    ],
    body: [
      section(
        `Levels${of}`,
        levelTable(levels),
        remark(
          'Above level 0, the mean, variance and kurtosis are of fine − coarse. A check above 1 means that neighbouring levels disagree.',
        ),
        plot(levelsFigure(result)),
        remark(
          `With the step h, a level's mean goes as h^α, its variance as h^β and its cost as h^−γ. Total cost: ${figure(cost)}.`,
        ),
      ),
      componentsSection(result),
    ],
  };
}
